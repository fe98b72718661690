"""Summaries as figures and tables, in one theme."""
