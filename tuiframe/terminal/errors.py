"""The error of the terminal layer."""

from tuiframe._messages import PrintableError


class TerminalError(PrintableError):
    """There is no usable terminal, or it went away.

    Example:
        ```python
        try:
            tf.App(Label("Hello")).run()
        except tf.TerminalError as error:
            print(error)
        ```
    """
