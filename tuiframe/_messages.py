"""Keeps a user's text from acting on the terminal when an error that holds it is printed."""


def printable(text: str) -> str:
    """Text on one line, with its controls spelled out as in a Python string."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def quote(value: object) -> str:
    """A value's `repr` for an error message, on one line and with no control character.

    `repr` alone is enough for a `str`, but that of a data frame holds its cells as they are.

    Args:
        value: Anything that the program was given.
    """
    return printable(repr(value))


class PrintableError(Exception):
    """An error whose message may hold a file's name, or words of a library or of the system."""

    def __str__(self) -> str:
        return printable(super().__str__())
