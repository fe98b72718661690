"""A package, so that one browser can last through all of its tests and no longer."""
