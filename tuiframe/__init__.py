"""An asyncio TUI framework with planes, alpha, images and video."""

__version__ = "0.1.0"
