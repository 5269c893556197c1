"""The programs that the benchmarks run on a pty, each as a whole process."""
