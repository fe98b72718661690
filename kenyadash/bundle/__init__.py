"""Fitted results on disk: read, write and verify."""
