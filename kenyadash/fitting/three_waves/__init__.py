"""Fits the two-group county model and writes the main bundle."""
