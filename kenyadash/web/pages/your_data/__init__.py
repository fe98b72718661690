"""Your data: upload counts, see what was understood, and set them against the model."""

import base64
from contextlib import nullcontext
from typing import Any, cast

from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html, remount
from dash.exceptions import PreventUpdate

from kenyadash.bundle.fit_check import Period
from kenyadash.core.dates import FIRST_DATE
from kenyadash.core.errors import InputError
from kenyadash.core.wording import period as period_words
from kenyadash.data import limits
from kenyadash.data.counts.contents import Reading
from kenyadash.data.counts.reader import read_several
from kenyadash.data.counts.template import COLUMN_MEANINGS, RULES, template_csv, template_xlsx
from kenyadash.data.decoding import quoted
from kenyadash.web.api.answers import attachment
from kenyadash.web.components import button, choices, controls, field, notice, page_header, section
from kenyadash.web.context import Context
from kenyadash.web.model_choice import MODEL
from kenyadash.web.page import Page, Query, checked_choice, href
from kenyadash.web.pages.your_data.check import checked_against_model
from kenyadash.web.pages.your_data.held import CHOSEN, MOST_BYTES, pack, size_of, unpack
from kenyadash.web.pages.your_data.understood import refusal, understood

_TEMPLATE = "/_template"
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_PERIODS = {"day": "Day", "week": "Week", "month": "Month"}
_LATE_DAYS = {"out": "Leave out", "in": "Include"}
_ALL = "all"
_MOST_FILES = 50
_MOST_COUNTIES_UNQUEUED = 5


def _layout(context: Context, query: Query) -> list[Any]:
    return [
        page_header(
            "Check your own data against the model",
            "Upload daily counts of tests, blood samples or deaths, and see whether they lie where "
            "the model expects. Only you see them: the server keeps nothing, and they are gone "
            "when you leave this page.",
        ),
        html.Div([_prepare_card(context), _upload_card()], className="columns no-print"),
        html.Div(id="upload-result"),
    ]


def _prepare_card(context: Context) -> html.Div:
    meanings = [
        part
        for column, meaning in COLUMN_MEANINGS.items()
        for part in (html.Dt(html.Code(column)), html.Dd(meaning))
    ]
    links = [
        html.A(label, href=href(context, _TEMPLATE + suffix), download="", className="button")
        for suffix, label in ((".xlsx", "Excel template"), (".csv", "CSV template"))
    ]
    return html.Div(
        [
            html.H2("1. Prepare a file"),
            html.Ul([html.Li(rule) for rule in RULES]),
            html.Details([html.Summary("The columns"), html.Dl(meanings, className="meanings")]),
            html.Div(links, className="actions"),
        ],
        className="card upload-step",
    )


def _upload_card() -> html.Div:
    target = [
        button("Choose a file", primary=True),
        html.Span("or drop it here. Several files are read together."),
    ]
    return html.Div(
        [
            html.H2("2. Upload it"),
            dcc.Upload(
                target,
                id="upload",
                multiple=True,
                className="drop-zone",
                className_active="drop-zone over",
                style_active={},
            ),
            html.P(
                f"Excel (.xlsx), CSV or TSV, up to {limits.MOST_BYTES >> 20} MB. Titles, totals "
                "and extra columns can stay. Leave out names and other details of patients.",
                className="hint",
            ),
            html.P(id="upload-status", role="status", className="upload-status"),
        ],
        className="card upload-step",
        # assets/pages/your_data.js stops larger files, which the server would not take.
        **cast(Any, {"data-most-bytes": limits.MOST_BYTES}),
    )


def _read_upload(contents: Any, names: Any) -> Reading:
    try:
        files = [
            (quoted(name, 80)[1:-1], base64.b64decode(content.partition(",")[2], validate=True))
            for content, name in zip(contents, names, strict=True)
        ]
    except (AttributeError, TypeError, ValueError):
        raise InputError("The file did not arrive whole.") from None
    if len(files) > _MOST_FILES:
        raise InputError(f"Choose at most {_MOST_FILES} files at a time.")
    limits.check_size(sum(len(content) for _, content in files), "The upload")
    return read_several(files)


def _results(context: Context, reading: Reading) -> list[Any]:
    return [
        understood(reading),
        _comparison(context, reading),
    ]


def _comparison(context: Context, reading: Reading) -> html.Section:
    title, held = "Your counts against the model", pack(reading)
    counties = held["counties"]
    if reading.observations.table["date"].min().date() > context.model.last_date:
        covered = period_words(FIRST_DATE, context.model.last_date)
        return section(title, notice(f"None of the dates is in the model's period, {covered}."))
    options: Any = [{"value": name, "label": name} for name in counties]
    if len(counties) > 1 and size_of(held) <= MOST_BYTES:
        options.insert(0, {"value": _ALL, "label": f"All {len(counties)} counties together"})
    # The county that packs largest has the most to show, and one county is quick.
    first = max(counties, key=lambda name: len(counties[name]))
    opening = {**held, "counties": {first: counties[first]}, "period": "day", "late": "out"}
    late_days = choices("Incomplete last days", "upload-late", _LATE_DAYS, "out")
    return section(
        title,
        dcc.Store(id="upload-held", data=held),
        dcc.Store(id=CHOSEN, data=opening),
        controls(
            field("Place", dcc.Dropdown(options, first, id="upload-place", clearable=False)),
            choices("Count by", "upload-period", _PERIODS, "day"),
            html.Div(late_days, hidden=not reading.cut_offs),
        ),
        html.Div(_check(context, opening), id="upload-check", className="upload-check"),
        lead="If the model describes these counts well, about 95% of them fall inside its "
        "predictive interval.",
    )


def _check(context: Context, request: Any) -> list[Any]:
    reading = unpack(request)
    period = cast(Period, checked_choice(request.get("period"), _PERIODS))
    with_late_days = checked_choice(request.get("late"), _LATE_DAYS) == "in"
    observations = reading.observations if with_late_days else reading.complete
    # Many counties take seconds, so one such check runs at a time and the site stays quick.
    is_heavy = len(observations.counties) > _MOST_COUNTIES_UNQUEUED
    with context.cache.lease("your-data-check") if is_heavy else nullcontext(True) as is_free:
        if not is_free:
            raise InputError(
                "The server is busy with another check of many counties. Look at one county, "
                "and try again in a few seconds."
            )
        return checked_against_model(context.service.bundle, observations, period)


def _register(app: Dash, context: Context) -> None:
    name = "kenyadash template"
    app.server.add_url_rule(
        f"{_TEMPLATE}.csv",
        "csv template",
        lambda: attachment(template_csv(), "text/csv", name, ".csv"),
    )
    app.server.add_url_rule(
        f"{_TEMPLATE}.xlsx",
        "xlsx template",
        lambda: attachment(template_xlsx(), _XLSX, name, ".xlsx"),
    )

    @app.callback(
        Output("upload-result", "children"),
        Output("upload-status", "children"),
        # Emptied, so that the same file can be chosen again.
        Output("upload", "contents"),
        Input("upload", "contents"),
        State("upload", "filename"),
        MODEL,
        prevent_initial_call=True,
    )
    def read(contents: Any, names: Any, model: object) -> tuple[Any, str, None]:
        if not contents:
            raise PreventUpdate
        try:
            reading = _read_upload(contents, names)
        except InputError as error:
            return refusal(str(error)), "Not read. The reasons are below.", None
        result = html.Div(_results(context.on(model), reading))
        return remount(result), "Read. The results are below.", None

    app.clientside_callback(
        ClientsideFunction("yourData", "request"),
        Output(CHOSEN, "data"),
        Input("upload-place", "value"),
        Input("upload-period", "value"),
        Input("upload-late", "value"),
        State("upload-held", "data"),
        prevent_initial_call=True,
    )

    @app.callback(
        Output("upload-check", "children"),
        Input(CHOSEN, "data"),
        MODEL,
        prevent_initial_call=True,
    )
    def check(request: Any, model: object) -> Any:
        try:
            return _check(context.on(model), request)
        except InputError as error:
            return notice(str(error), "error")


PAGE = Page("/your-data", "Your data", 60, _layout, _register, shows_one_model=True)
