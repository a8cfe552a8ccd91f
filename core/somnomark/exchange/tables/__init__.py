"""Lists and tables of any layout: finding their rows and columns, and reading them as entries."""
