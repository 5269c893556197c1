"""Ranges, ticks, axes, sample buffers, and drawing finer than a cell."""
