"""Painting that the window and the PDF report share."""
