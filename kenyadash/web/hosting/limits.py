"""Limits on the size and shape of requests, for the API and for Dash callbacks alike."""

from collections.abc import Iterator, Mapping
from typing import Any

from flask import Flask, request
from werkzeug.exceptions import BadRequest, RequestEntityTooLarge

CALLBACK_PATH = "/_dash-update-component"
MOST_BODY_BYTES = 256_000
# A 20 MB file in base64, with room for the rest of the callback.
MOST_UPLOAD_BODY_BYTES = 28_500_000
_MOST_DISCARDED_MEGABYTES = 100
_TOO_LARGE = "The body is too large. The most allowed is 256 kB, or 20 MB for an uploaded file."


def enforce_limits(server: Flask, callbacks: Mapping[str, Mapping[str, Any]]) -> None:
    """`callbacks` is the dashboard's `callback_map`."""

    @server.before_request
    def check() -> None:
        if request.method != "POST":
            return
        if request.path == CALLBACK_PATH:
            _check_callback(callbacks)
        else:
            _read_at_most(MOST_BODY_BYTES)


def _read_at_most(most: int) -> bytes:
    # A chunked body states no length and is cut off silently at the limit, so read one byte more.
    request.max_content_length = most + 1
    if (request.content_length or 0) > most or len(request.get_data()) > most:
        discard_body()
        raise RequestEntityTooLarge(_TOO_LARGE)
    return request.get_data()


def discard_body() -> None:
    """A client that is cut off while still sending sees a broken connection, not the refusal."""
    if request.environ.get("wsgi.input_terminated"):
        for _ in range(_MOST_DISCARDED_MEGABYTES):
            if not request.environ["wsgi.input"].read(1_000_000):
                break


def _check_callback(callbacks: Mapping[str, Mapping[str, Any]]) -> None:
    content = _read_at_most(MOST_UPLOAD_BODY_BYTES)
    # Millions of tiny values would take a gigabyte to parse. A file's base64 has no such marks.
    if len(content) > MOST_BODY_BYTES and sum(map(content.count, b",[{")) > MOST_BODY_BYTES:
        raise RequestEntityTooLarge(_TOO_LARGE)
    try:
        body = request.get_json(silent=True)
    except RecursionError:
        body = None
    body = body if isinstance(body, dict) else {}
    arguments = [*_flat(body.get("inputs", [])), *_flat(body.get("state", []))]
    if len(content) > MOST_BODY_BYTES + sum(map(_uploaded_size, arguments)):
        raise RequestEntityTooLarge(_TOO_LARGE)
    output = body.get("output")
    callback = callbacks.get(output) if isinstance(output, str) else None
    is_known = (
        callback is not None
        and "callback" in callback
        and all(_has_length(body.get(key, []), len(callback[key])) for key in ("inputs", "state"))
        and all(isinstance(item, dict) and item.keys() >= {"id", "property"} for item in arguments)
    )
    if not is_known:
        raise BadRequest("The dashboard has no such callback. Reload the page.")


def _has_length(value: Any, length: int) -> bool:
    return isinstance(value, list) and len(value) == length


def _uploaded_size(argument: Any) -> int:
    """The length of a callback's argument if it is the contents of a dcc.Upload, or else 0."""
    if not (isinstance(argument, dict) and argument.get("property") == "contents"):
        return 0
    return sum(len(text) for text in _flat(argument.get("value")) if isinstance(text, str))


def _flat(value: Any) -> Iterator[Any]:
    """Pattern-matching arguments and multiple uploads come as a list within a list."""
    for item in value if isinstance(value, list) else [value]:
        yield from item if isinstance(item, list) else [item]
