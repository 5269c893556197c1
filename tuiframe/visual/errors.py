"""The error that unreadable media raise."""

from tuiframe._messages import PrintableError


class MediaError(PrintableError):
    """A picture or video cannot be read. The message names the file and the cause.

    Control characters in the name are spelled out, so the message is safe to print.

    Example:
        ```python
        try:
            photo = tf.Visual.from_file("missing.jpg")
        except tf.MediaError as error:
            print(error)
        ```
    """


class TooManyPixelsError(Exception):
    """A decoder met a picture over the limit."""


class UnsupportedError(Exception):
    """A decoder met a sound file that it cannot read. The message names such files."""


def needs_extra(verb: str) -> str:
    """How to get FFmpeg."""
    return (
        f'to {verb} it, install tuiframe\'s "video" extra: '
        'run pip install ".[video]" in your clone of tuiframe'
    )
