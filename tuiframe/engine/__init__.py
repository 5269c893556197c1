"""Colours, cells, text, planes, piles, the compositor, the rasterizer and `Engine`."""
