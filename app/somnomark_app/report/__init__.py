"""The sleep report, as PDF, CSV or JSON."""
