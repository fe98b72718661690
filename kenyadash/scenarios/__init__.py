"""The scenario object, its presets, and the service that simulates and summarises."""
