"""Scrolling lists."""
