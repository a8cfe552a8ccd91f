"""Text as people and spreadsheets save it: encodings, cells, numbers and clock times."""
