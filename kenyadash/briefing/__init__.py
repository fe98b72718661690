"""Summaries as sentences, slides and workbooks."""
