"""Limits on the size and shape of requests, for the API and for Dash callbacks alike."""

from collections.abc import Container, Iterator
from typing import Any

from flask import Flask, request
from werkzeug.exceptions import BadRequest, RequestEntityTooLarge

CALLBACK_PATH = "/_dash-update-component"
MOST_BODY_BYTES = 256_000
# A 20 MB file in base64, with room for the rest of the callback.
MOST_UPLOAD_BODY_BYTES = 28_500_000
_TOO_LARGE = "The body is too large. The most allowed is 256 kB, or 20 MB for an uploaded file."


def enforce_limits(server: Flask, callbacks: Container[str]) -> None:
    """`callbacks` holds the outputs of the dashboard's callbacks."""

    @server.before_request
    def check() -> None:
        if request.method != "POST":
            return
        if request.path != CALLBACK_PATH:
            _read_at_most(MOST_BODY_BYTES)
            return
        size = _read_at_most(MOST_UPLOAD_BODY_BYTES)
        try:
            body = request.get_json(silent=True)
        except RecursionError:
            body = None
        if size > MOST_BODY_BYTES + sum(map(len, _uploads(body))):
            raise RequestEntityTooLarge(_TOO_LARGE)
        output = body.get("output") if isinstance(body, dict) else None
        if not (isinstance(output, str) and output in callbacks):
            raise BadRequest("The dashboard has no such callback. Reload the page.")


def _read_at_most(most: int) -> int:
    # A chunked body states no length and is cut off silently at the limit, so read one byte more.
    request.max_content_length = most + 1
    if (request.content_length or 0) > most or len(request.get_data()) > most:
        raise RequestEntityTooLarge(_TOO_LARGE)
    return len(request.get_data())


def _uploads(body: Any) -> Iterator[str]:
    """The contents of each dcc.Upload among a callback's arguments."""
    if not isinstance(body, dict):
        return
    for group in ("inputs", "state"):
        for argument in _flat(body.get(group)):
            if isinstance(argument, dict) and argument.get("property") == "contents":
                yield from (text for text in _flat(argument.get("value")) if isinstance(text, str))


def _flat(value: Any) -> Iterator[Any]:
    """Pattern-matching arguments and multiple uploads come as a list within a list."""
    for item in value if isinstance(value, list) else [value]:
        yield from item if isinstance(item, list) else [item]
