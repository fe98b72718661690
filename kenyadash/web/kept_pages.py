"""Pages that are the same for every visitor are built, written and compressed only once."""

import secrets
from collections.abc import Iterable

from flask import Flask, Response, g, request

from kenyadash.cache import Cache, cache_key
from kenyadash.core.files import sha256
from kenyadash.web.hosting.compression import choose_encoding, encode, set_encoded
from kenyadash.web.hosting.limits import CALLBACK_PATH
from kenyadash.web.page import Page
from kenyadash.web.refits.own import HEADER, PARAMETER

_KEPT_SECONDS = 24 * 3600


def keep_pages(server: Flask, cache: Cache, pages: Iterable[Page]) -> None:
    """Call this after the password and the limits are set up, since it answers before Dash does."""
    paths = [page.path for page in pages if page.is_same_for_all]
    # A page also depends on the data folder, the map and the settings, so no later start reuses it.
    this_start = secrets.token_hex(16)

    @server.before_request
    def answer_if_kept() -> Response | None:
        if request.method != "POST" or request.path != CALLBACK_PATH or not _opens_one_of(paths):
            return None
        encoding = choose_encoding(is_large=False)
        key = cache_key("page", this_start, sha256(request.get_data()), encoding)
        if (content := cache.get(key)) is None:
            g.page_to_keep = key, encoding
            return None
        return _finished(Response(mimetype="application/json"), content, encoding)

    @server.after_request
    def keep(response: Response) -> Response:
        if "page_to_keep" not in g or response.status_code != 200:
            return response
        key, encoding = g.page_to_keep
        content = encode(response.get_data(), encoding)
        cache.set(key, content, _KEPT_SECONDS)
        return _finished(response, content, encoding)


def _opens_one_of(paths: list[str]) -> bool:
    """On the published fit, and not on a visitor's own."""
    match request.get_json():
        case {
            "output": "page.children",
            "inputs": [{"value": {"path": path, "parameters": dict() as parameters}}],
        }:
            return path in paths and PARAMETER not in parameters and HEADER not in request.headers
    return False


def _finished(response: Response, content: bytes, encoding: str | None) -> Response:
    response.headers["Cache-Control"] = "no-store"
    return set_encoded(response, content, encoding)
