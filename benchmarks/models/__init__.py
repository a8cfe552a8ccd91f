"""The scripts that rebuild the shipped models."""
