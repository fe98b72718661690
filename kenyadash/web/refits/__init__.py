"""Visitors' own refits: the queue, the child process, and pages that are shown on one."""
