"""What the actions do. A public method here answers the action of the same name."""
