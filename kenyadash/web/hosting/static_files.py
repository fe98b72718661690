"""The files that make up the page: which they are, their types, and how long to keep them."""

import re
from pathlib import PurePosixPath

import dash
import plotly
from flask import request
from werkzeug.routing import Rule

LIBRARIES = "/_dash-component-suites/"
_STATIC_RULES = ("/assets/", "/_dash-", "/_favicon", "/_boundaries")
# Flask and Dash would ask `mimetypes`, which on Windows reads the registry. A script is often
# text/plain there, and a browser that is told not to sniff then refuses to run it.
_MEDIA_TYPES = {
    ".css": "text/css",
    ".ico": "image/x-icon",
    ".js": "text/javascript",
    ".json": "application/json",
    ".map": "application/json",
    ".svg": "image/svg+xml",
}
# The first folder that fits gives a library's version.
_VERSIONS = {
    "dash/dcc/": dash.dcc.__version__,
    "dash/html/": dash.html.__version__,
    "dash/dash_table/": dash.dash_table.__version__,  # type: ignore[attr-defined]
    "dash/": dash.__version__,
    "plotly/": plotly.__version__,
}
VERSION_LENGTH = 12


def is_static(method: str, rule: Rule | None) -> bool:
    """Whether the answer is the same for every visitor, and takes no work."""
    return method in ("GET", "HEAD") and str(rule).startswith(_STATIC_RULES)


def media_type(path: str) -> str | None:
    return _MEDIA_TYPES.get(PurePosixPath(path).suffix)


def names_this_version(checksum: str) -> bool:
    """Whether the request's address belongs to the file that this server has, and to no other.

    During a rolling upgrade, a page from one replica asks another for its files.
    """
    if not request.path.startswith(LIBRARIES):
        return request.args.get("v") == checksum[:VERSION_LENGTH]
    path = request.path.removeprefix(LIBRARIES)
    version = next((_VERSIONS[folder] for folder in _VERSIONS if path.startswith(folder)), "")
    # After the "m" comes the time of installation, in which equal replicas may differ.
    return f".v{re.sub(r'[^A-Za-z0-9-]', '_', version)}m" in path
