"""Widgets beside the traces."""
