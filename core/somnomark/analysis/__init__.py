"""Figures drawn from scorings: sleep statistics, event measures and agreement."""
