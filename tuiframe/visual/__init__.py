"""Pixels: decoding, scaling, cell blitters, and the sixel and kitty encoders."""
