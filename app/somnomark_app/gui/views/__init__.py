"""Widgets that draw the recording."""
