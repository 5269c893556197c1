"""A POSIX tty: termios, signals, job control, and the capture of output."""
