"""Widgets that hold others."""
