"""Whole jobs that join recordings, methods, scorings and files, shared by the window and the commands."""
