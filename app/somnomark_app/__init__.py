"""The `somnomark` command and its window."""
