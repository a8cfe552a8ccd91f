"""Scorings and recordings in and out of other programs' formats."""
