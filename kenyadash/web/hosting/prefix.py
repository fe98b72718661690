"""Serving under a URL prefix, whether or not the proxy in front removes it."""

from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.utils import redirect


def under_prefix(app: WSGIApplication, prefix: str) -> WSGIApplication:
    root = prefix.rstrip("/")

    def serve(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if path == root:
            query = environ.get("QUERY_STRING")
            return redirect(f"{prefix}?{query}" if query else prefix, 308)(environ, start_response)
        environ["SCRIPT_NAME"] = root
        if path.startswith(prefix):
            environ["PATH_INFO"] = path.removeprefix(root)
        return app(environ, start_response)

    return serve if root else app
