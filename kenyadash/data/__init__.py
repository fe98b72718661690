"""Users' files and boundaries, turned into checked tables."""
