"""The HTML document that loads the dashboard. It holds no inline script."""

import json
from collections.abc import Sequence
from html import escape

import plotly
from dash.fingerprint import build_fingerprint

from kenyadash.files import ASSETS_DIR, sha256
from kenyadash.web.context import Context
from kenyadash.web.page import Page, href

SITE_NAME = "COVID-19 in Kenya"
BOUNDARIES_ROUTE = "/_boundaries.json"

_TEMPLATE = """<!DOCTYPE html>
<html lang="en-GB" data-site="{settings}">
  <head>
    {{%metas%}}
    <meta name="description" content="How far COVID-19 spread in Kenya's 47 counties.">
    <title>{{%title%}}</title>
    <link rel="icon" type="image/svg+xml" href="{icon}">
    {{%css%}}
  </head>
  <body>
    <noscript>This dashboard needs JavaScript.</noscript>
    {{%app_entry%}}
    <div id="working" role="status"></div>
    {{%config%}}
    {{%scripts%}}
    <script id="_dash-renderer" src="{start}"></script>
  </body>
</html>"""


def _versioned(context: Context, path: str, content: bytes) -> str:
    """An address that changes with the content, so that browsers can keep it for good."""
    return href(context, path, v=sha256(content)[:12])


def _asset(context: Context, name: str) -> str:
    return escape(_versioned(context, f"assets/{name}", (ASSETS_DIR / name).read_bytes()))


def index_template(context: Context, pages: Sequence[Page]) -> str:
    plotly_js = build_fingerprint("package_data/plotly.min.js", plotly.__version__, 0)
    settings = {
        "name": SITE_NAME,
        "prefix": context.prefix,
        "titles": {page.path: page.title for page in pages},
        "plotly": href(context, f"_dash-component-suites/plotly/{plotly_js}"),
        "boundaries": _versioned(context, BOUNDARIES_ROUTE, context.boundaries),
        "boundariesCredit": context.boundaries_credit,
    }
    return _TEMPLATE.format(
        settings=escape(json.dumps(settings)),
        icon=_asset(context, "icon.svg"),
        start=_asset(context, "start.js"),
    )
