"""Data that ships with Somnomark: models and their cards, icons and translations."""
