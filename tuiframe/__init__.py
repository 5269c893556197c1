"""An asyncio TUI framework with planes, alpha, images and video."""

from importlib import import_module
from typing import TYPE_CHECKING

from tuiframe.engine.blocks import Blitter
from tuiframe.engine.cell import Cell
from tuiframe.engine.color import Alpha, Color, ColorLike
from tuiframe.engine.frame import Frame
from tuiframe.engine.geometry import Align, Rect
from tuiframe.engine.pile import Pile
from tuiframe.engine.plane import Plane
from tuiframe.engine.style import Style
from tuiframe.terminal.capabilities import Capabilities
from tuiframe.terminal.events import Event, Focus, Key, Mouse, Paste, Resize

__version__ = "0.1.0"

__all__ = [
    "Align",
    "Alpha",
    "Blitter",
    "Capabilities",
    "Cell",
    "Color",
    "ColorLike",
    "Event",
    "Focus",
    "Frame",
    "Key",
    "Mouse",
    "Paste",
    "Pile",
    "Plane",
    "Rect",
    "Resize",
    "Style",
]

# Names that most programs never use are imported on first use, to keep start-up short.
_LAZY: dict[str, str] = {}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module 'tuiframe' has no attribute {name!r}")
        module = import_module(_LAZY[name])
        globals()[name] = module if module.__name__.endswith(f".{name}") else getattr(module, name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *_LAZY})
