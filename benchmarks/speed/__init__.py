"""Speed, side by side with the peers. Each measurement runs in a process of its own."""
