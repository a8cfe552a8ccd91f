"""Stages and marks, the edits that change them, and the file that keeps them."""
