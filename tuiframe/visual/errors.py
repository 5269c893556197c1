"""The error that unreadable media raise."""


class MediaError(Exception):
    """A picture or video cannot be read. The message names the file and the cause."""
