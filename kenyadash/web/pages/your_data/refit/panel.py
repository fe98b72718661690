"""The visitor's refit as it waits, runs and ends. It is still there when they come back."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html, no_update, set_props
from dash.exceptions import PreventUpdate
from flask import has_request_context

from kenyadash.web.components import attributes, button, notice
from kenyadash.web.context import Context
from kenyadash.web.pages.your_data.refit.result import TAG, result
from kenyadash.web.refits.jobs import Status, Ticket
from kenyadash.web.refits.own import (
    NoSuchRefit,
    hand_ticket,
    own_ticket,
    refittable,
    site_refits,
    tagged_ticket,
)

_POLL_MS = 1000
# Values of an Interval's `max_intervals`.
_POLLING, _AT_REST = -1, 0


def panel(context: Context) -> html.Div:
    ticket = own_ticket() if has_request_context() and refittable(context) else None
    is_kept = ticket is not None and site_refits().jobs.is_kept(ticket)
    content, state, polls = shown(ticket) if ticket and is_kept else _at_rest(None)
    parts = [
        html.Section(content, id="refit-panel", tabIndex=-1, **attributes(aria_label="Your refit")),
        dcc.Store(id="refit-shown", data=state),
        dcc.Store(id="refit-focused"),
        dcc.Interval(id="refit-poll", interval=_POLL_MS, max_intervals=polls),
    ]
    return html.Div(parts)


def panel_outputs() -> list[Output]:
    parts = {"refit-panel": "children", "refit-shown": "data", "refit-poll": "max_intervals"}
    return [Output(*part, allow_duplicate=True) for part in parts.items()]


def shown(ticket: Ticket, *, asked: bool = False) -> tuple[Any, dict[str, bool], int]:
    """The values of `panel_outputs`. What the visitor has just `asked` for is brought into view."""
    try:
        if (status := site_refits().jobs.status(ticket)) is None:
            raise NoSuchRefit
        if status.state == "failed":
            title = f"The refit of {status.county} was not finished"
            return _at_rest(notice(status.words, "error", title=title), asked)
        parts = _progress(status) if status.is_under_way else result(ticket)
    except NoSuchRefit as error:
        return _at_rest(notice(str(error)), asked)
    content = [*parts, dcc.Store(id=TAG, data=ticket.tag)]
    return content, {"asked": asked}, _POLLING if status.is_under_way else _AT_REST


def _at_rest(content: Any, asked: bool = False) -> tuple[Any, dict[str, bool], int]:
    return content, {"asked": asked}, _AT_REST


def _stage(status: Status) -> str:
    if status.state == "running":
        return status.words
    if not status.ahead:
        return "Yours is next."
    others = "1 refit is" if status.ahead == 1 else f"{status.ahead} refits are"
    return f"Waiting: {others} ahead of yours. Each takes up to a minute."


def _percent(status: Status) -> str:
    return str(int(100 * status.share))


def _progress(status: Status) -> list[Any]:
    label = attributes(aria_label="Progress of the refit")
    parts = [
        html.P(_stage(status), id="refit-stage", role="status"),
        html.Progress(id="refit-bar", value=_percent(status), max="100", **label),
        html.Div(
            [
                button("Cancel", id="refit-delete"),
                html.P("Keep this page open, or the refit makes way for others.", className="hint"),
            ],
            className="refit-go",
        ),
    ]
    return [html.H2(f"Refitting {status.county}"), html.Div(parts, className="card refit-card")]


def register_panel(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("refit", "shown"),
        # Dash starts a callback on a new page only if it has an output there.
        Output("refit-focused", "data"),
        Input("refit-shown", "data"),
    )

    @app.callback(
        *panel_outputs(),
        Input("refit-poll", "n_intervals"),
        State(TAG, "data", allow_optional=True),
        # Dash drops an answer once it has asked again, so on a slow line none would ever be shown.
        running=[(Output("refit-poll", "disabled"), True, False)],
        prevent_initial_call=True,
    )
    def poll(_: Any, tag: Any) -> Any:
        if tag is None:
            raise PreventUpdate
        try:
            ticket = tagged_ticket(tag)
        except NoSuchRefit as error:
            return _at_rest(notice(str(error)))
        if (status := site_refits().jobs.status(ticket)) is None or not status.is_under_way:
            return shown(ticket)
        # Only these, so that the Cancel button keeps the focus.
        set_props("refit-stage", {"children": _stage(status)})
        set_props("refit-bar", {"value": _percent(status)})
        return [no_update] * 3

    @app.callback(
        *panel_outputs(),
        Input("refit-delete", "n_clicks"),
        State(TAG, "data"),
        prevent_initial_call=True,
    )
    def delete(clicks: Any, tag: Any) -> Any:
        if not clicks:
            raise PreventUpdate
        try:
            site_refits().delete(tagged_ticket(tag))
        except NoSuchRefit as error:
            return _at_rest(notice(str(error)), asked=True)
        hand_ticket(None)
        gone = "The refit is gone, and the server keeps nothing of your counts."
        return _at_rest(notice(gone, "good"), asked=True)
