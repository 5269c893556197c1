"""Widgets that show numbers."""
