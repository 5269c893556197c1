"""Markdown: the widget, and the steps from its source to its rows."""
