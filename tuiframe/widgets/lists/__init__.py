"""Widgets that show items or rows."""
