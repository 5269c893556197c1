"""Turns frames into the bytes that a terminal needs. Nothing here does I/O or reads a clock."""
