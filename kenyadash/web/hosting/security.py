"""Security headers and the optional shared password."""

import hashlib
import hmac
from collections.abc import Sequence

from flask import Flask, Response, request
from werkzeug.datastructures import WWWAuthenticate
from werkzeug.exceptions import Unauthorized

HEALTH_PATH = "/healthz"


def add_security_headers(server: Flask, script_hashes: Sequence[str]) -> None:
    """`script_hashes` are those of the inline scripts that Dash writes into the page."""
    policy = (
        "default-src 'self'",
        " ".join(["script-src 'self'", *script_hashes]),
        # Plotly and Dash's controls write style elements, and image export draws through a blob.
        "style-src 'self' 'unsafe-inline'",
        "img-src 'self' data: blob:",
        "font-src 'self' data:",
        "object-src 'none'",
        "base-uri 'none'",
        "form-action 'self'",
        "frame-ancestors 'none'",
    )
    headers = {
        "Content-Security-Policy": "; ".join(policy),
        "Permissions-Policy": "camera=(), geolocation=(), microphone=()",
        "Referrer-Policy": "no-referrer",
        "X-Content-Type-Options": "nosniff",
        "X-Frame-Options": "DENY",
    }

    @server.after_request
    def add(response: Response) -> Response:
        response.headers.update(headers)
        return response


class _Challenge(WWWAuthenticate):
    def to_header(self) -> str:
        # Werkzeug leaves a plain word unquoted, but the realm must be quoted (RFC 9110, 11.5).
        return 'Basic realm="kenyadash", charset="UTF-8"'


def require_password(server: Flask, password: str) -> None:
    """HTTP Basic, with any user name. It keeps no session, so replicas need share nothing."""
    expected = _digest(password)

    @server.before_request
    def check() -> None:
        if request.path == HEALTH_PATH:
            return
        given = request.authorization
        offered = given.password if given and given.type == "basic" else None
        if not hmac.compare_digest(_digest(offered or ""), expected):
            raise Unauthorized(
                "This dashboard needs its password. Any user name will do.",
                www_authenticate=_Challenge("basic"),
            )


def _digest(password: str) -> bytes:
    """Digests have one length, so the time taken to compare them tells nothing."""
    return hashlib.sha256(password.encode(errors="surrogateescape")).digest()
