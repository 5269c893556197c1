"""Buttons, choices and menus."""
