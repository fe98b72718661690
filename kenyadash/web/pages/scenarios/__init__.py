"""The Scenarios page.

The draft lives in the browser, in assets/pages/scenarios_state.js, so the server keeps nothing
between requests. The script writes to one store and is answered in another, and no store is both
read and written by the server, so callbacks cannot loop:

    action    -> edited   a button, link or file gives a new draft and a rebuilt form
    request   -> answer   the draft is checked, then simulated for its own place only
    to-map    -> mapped   once the settings have come to rest, all 47 counties
    to-sweep  -> swept    and likewise the sweep
    to-hospitals -> hospitals-shown   and the hospitals
    export    -> a file

Those that simulate are called by assets/core/direct.js, so their stores are names only, and are
not on the page. They must answer with `dash.html` components, which that script can show.
"""

from dash import ALL, ClientsideFunction, Dash, Input, Output, State

from kenyadash.scenarios.links import read_query
from kenyadash.web.context import Context
from kenyadash.web.page import Page
from kenyadash.web.pages.scenarios.controls import FORM
from kenyadash.web.pages.scenarios.editing import register_editing
from kenyadash.web.pages.scenarios.hospitals import register_hospitals
from kenyadash.web.pages.scenarios.layout import layout
from kenyadash.web.pages.scenarios.results import compare_for_view
from kenyadash.web.pages.scenarios.running import register_running

_PICKERS = ("scenario-view", "scenario-map-outcome", "scenario-sweep-outcome")


def _register(app: Dash, context: Context) -> None:
    register_editing(app, context)
    register_running(app, context)
    register_hospitals(app, context)
    app.clientside_callback(
        ClientsideFunction("scenarios", "start"),
        # Dash starts a callback on a new page only if it has an output there.
        Output("scenario-started", "data"),
        Input("scenario-page", "id"),
        *(State(picker, "value") for picker in _PICKERS),
    )
    in_browser: dict[str, list[Input]] = {
        "fieldsChanged": [
            Input("scenario-edited", "data"),
            Input({f"{FORM.name}-field": ALL}, "value"),
        ],
        "viewChanged": [Input(picker, "value") for picker in (*_PICKERS, "scenario-lever")],
        "countyPicked": [Input("scenario-picked", "data")],
    }
    for name, wiring in in_browser.items():
        function = ClientsideFunction("scenarios", name)
        app.clientside_callback(function, *wiring, prevent_initial_call=True)


def _warm_up(context: Context) -> None:
    compare_for_view(context.service, read_query({}, context.model), "infections")


PAGE = Page("/scenarios", "Scenarios", 30, layout, _register, _warm_up, shows_refits=True)
