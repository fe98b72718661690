"""The verdict on the fit, and the data over what the model predicts."""

from typing import Any, cast

from dash import Dash, Input, Output, State, html

from kenyadash.bundle.fit_check import NATIONAL_STREAMS, Period
from kenyadash.charts.fit import fit_chart
from kenyadash.core.counties import Place, find_place
from kenyadash.core.memo import cache_per_owner
from kenyadash.text.fit_verdict import FitVerdict, fit_verdict
from kenyadash.web.components import (
    address_output,
    address_store,
    chart_card,
    chart_grid,
    choices,
    controls,
    fold,
)
from kenyadash.web.context import Context
from kenyadash.web.fit_tables import PERIOD_LABELS, fit_table, periods_for
from kenyadash.web.model_choice import MODEL
from kenyadash.web.page import Query, checked_choice, href

_SAME_DATA = "Agreement with data that the model was fitted to does not prove it right."


def fit_fold(context: Context, name: str, place: Place, query: Query) -> html.Details:
    periods = periods_for(context, place)
    period = cast(Period, query.choice("by", periods, periods[0]))
    offered: dict[str, str] = {
        value: label for value, label in PERIOD_LABELS.items() if value in periods
    }
    picker = controls(choices("Count by", f"{name}-period", offered, period))
    verdict = _verdict(context, place)
    if verdict.details:
        details = [html.Ul([html.Li(line) for line in verdict.details]), html.P(_SAME_DATA)]
    else:
        upload = html.A("Upload some", href=href(context, "/your-data"))
        details = [html.P([upload, " to make the check."])]
    return fold(
        "How well the model fits",
        html.Div(details),
        picker if len(periods) > 1 else None,
        chart_grid(*_cards(context, place, period), id=f"{name}-fit"),
        address_store(f"{name}-fit"),
        gist=verdict.headline,
        is_open="by" in query,
    )


@cache_per_owner(4)
def _verdict(context: Context, place: Place) -> FitVerdict:
    return fit_verdict(fit_table(context, place, "month"), place)


@cache_per_owner(4)
def _cards(context: Context, place: Place, period: Period) -> list[html.Figure]:
    table = fit_table(context, place, period)
    source = context.model.account.source
    charts = [fit_chart(table, place, name, period, source) for name in ("pcr_positive", "deaths")]
    monthly = context.service.bundle.fit_check
    charts += [fit_chart(monthly, place, name, "month", source) for name in NATIONAL_STREAMS]
    return [chart_card(chart) for chart in charts if chart]


def register_fit(app: Dash, context: Context, name: str, place: State) -> None:
    @app.callback(
        Output(f"{name}-fit", "children"),
        address_output(f"{name}-fit"),
        Input(f"{name}-period", "value"),
        place,
        MODEL,
        prevent_initial_call=True,
    )
    def change_period(value: object, place_name: object, model: object) -> tuple[Any, ...]:
        in_view, where = context.on(model), find_place(str(place_name))
        periods = periods_for(in_view, where)
        period = cast(Period, checked_choice(value, periods))
        return _cards(in_view, where, period), {"by": None if period == periods[0] else period}
