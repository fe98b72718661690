"""What a page says when it is on a visitor's refit, or when its link was."""

from typing import Any
from urllib.parse import urlencode

from dash import html

from kenyadash.web.components import notice, page_header
from kenyadash.web.context import Context
from kenyadash.web.page import Query, href
from kenyadash.web.refits.own import PARAMETER, NoSuchRefit


def _to_published(context: Context, path: str, query: Query, words: str) -> html.A:
    """assets/pages/refit.js keeps its address in step with the page's settings."""
    kept = {name: value for name, value in query.items() if name != PARAMETER}
    address = href(context, path) + (f"?{urlencode(kept)}" if kept else "")
    return html.A(words, href=address, className="button to-published")


def refit_banner(context: Context, path: str, query: Query) -> html.Div:
    words = html.P(
        [
            html.Strong(f"Your refit of {context.refitted}, not the published fit. "),
            "Other counties are as published. Briefings, workbooks and charts hold its results; "
            "links and saved scenarios hold only settings.",
        ]
    )
    links = [
        html.A("Your outlook", href=href(context, "/your-data#refit-panel"), className="button"),
        _to_published(context, path, query, "Back to the published fit"),
    ]
    actions = html.Div(links, className="actions no-print")
    return html.Div([words, actions], className="notice warning refit-banner", role="note")


def without_the_refit(context: Context, path: str, query: Query) -> list[Any]:
    said = html.P(
        f"{NoSuchRefit()} The link holds the page's settings, and none of the refit's counts or "
        "results. On the published fit the numbers will differ."
    )
    link = _to_published(context, path, query, "Open these settings on the published fit")
    return [page_header("This link was made on a private refit"), notice([said, link], "warning")]
