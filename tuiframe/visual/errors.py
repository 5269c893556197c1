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
