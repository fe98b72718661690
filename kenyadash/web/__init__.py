"""Pages, callbacks and the JSON API: parse, call, return."""
