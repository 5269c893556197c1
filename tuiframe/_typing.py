"""`Generic` and `TypeVar`, for classes whose type parameter may be left out."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from typing import Generic

    from typing_extensions import TypeVar
else:
    import types
    import typing

    class Generic:
        """Not typing's own, which a subclass could then no longer list as its first base."""

        __slots__ = ()
        __class_getitem__ = classmethod(types.GenericAlias)

    def TypeVar(name, *, default=None, **options):
        """Only type checkers need the default, which Python takes from 3.13 on."""
        return typing.TypeVar(name, **options)


__all__ = ["Generic", "TypeVar"]
