"""The Overview page: Kenya as a whole, and the way in to each county."""

from typing import Any

from dash import Dash

from kenyadash.core.counties import KENYA
from kenyadash.web import place_view
from kenyadash.web.components import fold, section
from kenyadash.web.context import Context
from kenyadash.web.page import Page, Query

_NAME = "overview"


def _layout(context: Context, query: Query) -> list[Any]:
    words = place_view.opening_words(context, KENYA, query)
    table = place_view.county_table(context, KENYA, words.when)
    return [
        *place_view.timeline(context, _NAME, KENYA, words.when),
        place_view.opening(context, _NAME, KENYA, query, words),
        fold("All 47 counties", table, gist="A table that sorts, on the date shown."),
        place_view.course_section(context, _NAME, KENYA, query, words),
        section(
            "More detail",
            place_view.hospitals_fold(context, KENYA),
            place_view.antibodies_fold(context, _NAME, KENYA, query),
            place_view.fit_fold(context, _NAME, KENYA, query),
            place_view.limits_fold(context, KENYA),
        ),
        place_view.place_store(_NAME, KENYA),
    ]


def _register(app: Dash, context: Context) -> None:
    place_view.register_place_view(app, context, _NAME)


def _warm_up(context: Context) -> None:
    _layout(context, Query())


PAGE = Page(
    "/", "Overview", 10, _layout, _register, _warm_up, shows_one_model=True, is_same_for_all=True
)
