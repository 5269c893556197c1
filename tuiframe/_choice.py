"""The base of every enum that an argument may also give by name."""

from enum import StrEnum
from typing import Self

from tuiframe._messages import quote


class Choice(StrEnum):
    """An enum whose constructor takes a member or its name, and lists the choices on failure."""

    @classmethod
    def _missing_(cls, value: object) -> Self:
        if isinstance(value, str):
            name = value.upper().replace("-", "_")
            if name in cls.__members__:
                return cls[name]
        choices = ", ".join(repr(member.value) for member in cls)
        raise ValueError(f"{quote(value)} is not a valid {cls.__name__}; choose from {choices}")
