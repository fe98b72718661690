"""What surrounds every page and route: limits, safety, compression, logs and the server itself."""
