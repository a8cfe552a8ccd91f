"""One module for each kind of scoring file."""
