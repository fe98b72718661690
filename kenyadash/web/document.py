"""The HTML document that loads the dashboard, with no inline script, and the files it names."""

import json
from collections.abc import Sequence
from html import escape
from urllib.parse import quote

import plotly
from dash.fingerprint import build_fingerprint
from flask import Flask, Response

from kenyadash.core.files import ASSETS_DIR, sha256
from kenyadash.web.context import Context
from kenyadash.web.hosting.static_files import VERSION_LENGTH, media_type
from kenyadash.web.page import Page, href

SITE_NAME = "COVID-19 in Kenya"

_BOUNDARIES_ROUTE = "/_boundaries.json"
_TEMPLATE = """<!DOCTYPE html>
<html lang="en-GB" data-site="{settings}">
  <head>
    {{%metas%}}
    <meta name="description" content="How far COVID-19 spread in Kenya's 47 counties.">
    <title>{{%title%}}</title>
    <link rel="icon" type="image/svg+xml" href="{icon}">
    {{%css%}}
    {styles}
  </head>
  <body>
    <noscript>This dashboard needs JavaScript.</noscript>
    {{%app_entry%}}
    <div id="working" role="status"></div>
    {{%config%}}
    {scripts}
    {{%scripts%}}
    <script id="_dash-renderer" src="{start}"></script>
  </body>
</html>"""


def _versioned(context: Context, path: str, content: bytes) -> str:
    """An address that changes with the content, so that browsers can keep it for good."""
    return href(context, path, v=sha256(content)[:VERSION_LENGTH])


def _joined(folder: str, suffix: str) -> bytes:
    """A folder's scripts or styles as one file, which spares a weak connection forty requests."""
    paths = sorted((ASSETS_DIR / folder).glob(f"*.{suffix}"))
    return b"\n".join(path.read_bytes() for path in paths)


def _tags(context: Context, suffix: str, tag: str) -> str:
    addresses = (
        _versioned(context, f"assets/{folder}/_all.{suffix}", _joined(folder, suffix))
        for folder in ("core", "pages")
    )
    return "\n    ".join(tag.format(escape(address)) for address in addresses)


def serve_document_files(server: Flask, context: Context) -> None:
    @server.get("/assets/<any(core, pages):folder>/_all.<any(css, js):suffix>")
    def joined_assets(folder: str, suffix: str) -> Response:
        return Response(_joined(folder, suffix), mimetype=media_type(f"_all.{suffix}"))

    @server.get(_BOUNDARIES_ROUTE)
    def boundaries() -> Response:
        return Response(context.boundaries, mimetype="application/json")


def index_template(context: Context, pages: Sequence[Page]) -> str:
    plotly_js = build_fingerprint("package_data/plotly.min.js", plotly.__version__, 0)
    settings = {
        "name": SITE_NAME,
        "prefix": context.prefix,
        "titles": {page.path: page.title for page in pages},
        "refitPages": [page.path for page in pages if page.shows_refits],
        "plotly": href(context, f"_dash-component-suites/plotly/{plotly_js}"),
        "boundaries": _versioned(context, _BOUNDARIES_ROUTE, context.boundaries),
        "boundariesCredit": context.boundaries_credit,
    }
    start = (ASSETS_DIR / "start.js").read_bytes()
    return _TEMPLATE.format(
        settings=escape(json.dumps(settings)),
        # Inline, because browsers fetch an icon again whenever a control changes the address.
        icon=f"data:image/svg+xml,{quote((ASSETS_DIR / 'icon.svg').read_bytes())}",
        styles=_tags(context, "css", '<link rel="stylesheet" href="{}">'),
        scripts=_tags(context, "js", '<script src="{}"></script>'),
        start=escape(_versioned(context, "assets/start.js", start)),
    )
