"""An asyncio TUI framework with planes, alpha, images and video."""

from typing import TYPE_CHECKING

from tuiframe._lazy import lazy_names
from tuiframe.app.app import App, RunOptions
from tuiframe.app.bindings import Binding, binding
from tuiframe.app.component import Handled
from tuiframe.app.containers import Column, ContainerOptions, Row
from tuiframe.app.grid import Grid
from tuiframe.app.jobs import Job
from tuiframe.app.overlay import Overlay
from tuiframe.app.sizing import Size
from tuiframe.app.state import state
from tuiframe.app.theme import Theme
from tuiframe.app.widget import Widget, WidgetOptions
from tuiframe.engine.blocks import Blitter
from tuiframe.engine.cell import Cell
from tuiframe.engine.color import Alpha, Color, ColorLike
from tuiframe.engine.engine import Engine
from tuiframe.engine.frame import Frame
from tuiframe.engine.geometry import Align, Rect, RectLike
from tuiframe.engine.pile import Pile
from tuiframe.engine.plane import Plane
from tuiframe.engine.stats import Stats, Timing
from tuiframe.engine.style import Style, StyleLike
from tuiframe.engine.text.styled import Text, TextLike
from tuiframe.terminal.capabilities import Capabilities
from tuiframe.terminal.errors import TerminalError
from tuiframe.terminal.events import Event, Focus, Key, Mouse, Paste, Resize
from tuiframe.terminal.terminal import Terminal

if TYPE_CHECKING:
    from tuiframe import animate, draw, kit, serve, testing, text, widgets
    from tuiframe.engine.cursor import Cursor
    from tuiframe.script.blocks import live
    from tuiframe.script.once import show
    from tuiframe.script.progress import track
    from tuiframe.visual.errors import MediaError
    from tuiframe.visual.fitting import BlitGeometry, Scale
    from tuiframe.visual.visual import Visual
else:
    __getattr__, __dir__ = lazy_names(
        globals(),
        {
            "animate": "animate",
            "draw": "draw",
            "engine.cursor": "Cursor",
            "kit": "kit",
            "script.blocks": "live",
            "script.once": "show",
            "script.progress": "track",
            "serve": "serve",
            "testing": "testing",
            "text": "text",
            "visual.errors": "MediaError",
            "visual.fitting": "BlitGeometry Scale",
            "visual.visual": "Visual",
            "widgets": "widgets",
        },
    )

__version__ = "0.2.0"

__all__ = [
    "Align",
    "Alpha",
    "App",
    "Binding",
    "BlitGeometry",
    "Blitter",
    "Capabilities",
    "Cell",
    "Color",
    "ColorLike",
    "Column",
    "ContainerOptions",
    "Cursor",
    "Engine",
    "Event",
    "Focus",
    "Frame",
    "Grid",
    "Handled",
    "Job",
    "Key",
    "MediaError",
    "Mouse",
    "Overlay",
    "Paste",
    "Pile",
    "Plane",
    "Rect",
    "RectLike",
    "Resize",
    "Row",
    "RunOptions",
    "Scale",
    "Size",
    "Stats",
    "Style",
    "StyleLike",
    "Terminal",
    "TerminalError",
    "Text",
    "TextLike",
    "Theme",
    "Timing",
    "Visual",
    "Widget",
    "WidgetOptions",
    "animate",
    "binding",
    "draw",
    "kit",
    "live",
    "serve",
    "show",
    "state",
    "testing",
    "text",
    "track",
    "widgets",
]
