"""Charts of the other studies, and of every estimate together."""
