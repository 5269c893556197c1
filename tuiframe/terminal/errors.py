"""The error of the terminal layer."""


class TerminalError(Exception):
    """There is no usable terminal, or it went away."""
