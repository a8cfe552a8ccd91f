"""Read-only, lazy recordings: their channels, roles and derivations."""
