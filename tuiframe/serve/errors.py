"""The error of a server that cannot start."""


class ServeError(Exception):
    """A server cannot start: its port is taken, an extra is missing, or a key cannot be read."""
