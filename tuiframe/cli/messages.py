"""What the command prints."""


def one_line(message: str) -> str:
    """A message with its controls spelled out, since a file's name or an argument may hold any."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in message)
