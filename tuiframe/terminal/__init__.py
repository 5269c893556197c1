"""The only code that touches a tty: modes, probe, input parser, writer and signals."""
