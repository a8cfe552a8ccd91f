"""Methods that propose stages and marks. They know nothing of files or Qt."""
