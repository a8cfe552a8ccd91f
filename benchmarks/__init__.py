"""Accuracy and speed, measured on the reference data. These scripts write the figures in docs/."""
