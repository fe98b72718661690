"""The verdict on the fit, and the data over what the model predicts."""

from functools import lru_cache
from typing import Any, cast

from dash import Dash, Input, Output, State, html

from kenyadash.briefing.fit_verdict import fit_verdict
from kenyadash.bundle.fit_check import Period
from kenyadash.charts.fit import fit_chart
from kenyadash.counties import Place, find_place
from kenyadash.web.components import (
    address_output,
    address_store,
    chart_card,
    chart_grid,
    choices,
    controls,
    notice,
    section,
)
from kenyadash.web.context import Context
from kenyadash.web.fit_tables import fit_table, periods_for
from kenyadash.web.page import Query, checked_choice

_PERIODS = {"day": "Day", "week": "Week", "month": "Month"}
_SAME_DATA = (
    "These are the data that the model was fitted to, so agreement is needed but proves little."
)


def fit_section(context: Context, name: str, place: Place, query: Query) -> html.Section:
    periods = periods_for(context, place)
    period = cast(Period, query.choice("by", periods, periods[0]))
    verdict = fit_verdict(fit_table(context, place, "month"), place)
    details = [html.Ul([html.Li(line) for line in verdict.details]), html.P(_SAME_DATA)]
    picker = controls(choices("Count by", f"{name}-period", _PERIODS, period))
    return section(
        "How well the model fits the data",
        notice(
            details if verdict.details else "Upload some on the Your data page to make the check.",
            "good"
            if verdict.grade == "close"
            else "warning"
            if verdict.grade == "poor"
            else "info",
            title=verdict.headline,
        ),
        picker if len(periods) > 1 else None,
        chart_grid(*_cards(context, place, period), id=f"{name}-fit"),
        address_store(f"{name}-fit"),
    )


@lru_cache(maxsize=48)
def _cards(context: Context, place: Place, period: Period) -> list[html.Figure]:
    table = fit_table(context, place, period)
    charts = (fit_chart(table, place, stream, period) for stream in ("pcr_positive", "deaths"))
    return [chart_card(chart) for chart in charts if chart]


def register_fit(app: Dash, context: Context, name: str, place: State) -> None:
    @app.callback(
        Output(f"{name}-fit", "children"),
        address_output(f"{name}-fit"),
        Input(f"{name}-period", "value"),
        place,
        prevent_initial_call=True,
    )
    def change_period(value: object, place_name: object) -> tuple[Any, ...]:
        where = find_place(str(place_name))
        periods = periods_for(context, where)
        period = cast(Period, checked_choice(value, periods))
        return _cards(context, where, period), {"by": None if period == periods[0] else period}
