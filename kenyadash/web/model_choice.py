"""Which county model a page shows. assets/core/model.js carries the choice from page to page."""

from typing import Any

from dash import State, dcc, html

from kenyadash.core.counties import KENYA
from kenyadash.text.cautions import projection_note
from kenyadash.web.components import notice
from kenyadash.web.context import Context
from kenyadash.web.page import Query, href

# For callbacks, which give its value to `Context.on`.
MODEL = State("model", "data")
# Other parameters, such as a date or a measure, may mean nothing in the other model.
_KEPT = ("county", "place")


def chosen_model(context: Context, query: Query) -> Context:
    """Raises `InputError` for a model that is not here: another's figures could pass for its."""
    return context.with_model(query["model"]) if query.get("model") else context


def model_choice(context: Context, path: str, query: Query) -> list[Any]:
    store = dcc.Store("model", data=context.model.name)
    if len(context.services) == 1:
        return [store]
    newest, kept = context.services.newest, {name: query.get(name) for name in _KEPT}
    links = []
    for name, service in reversed(context.services.items()):
        state: dict[str, Any] = {"aria-current": str(service is context.service).lower()}
        address = href(context, path, **kept, model=None if service is newest else name)
        links.append(html.A(service.model.account.title, href=address, **state))
    label: dict[str, Any] = {"aria-label": "Model"}
    switch = html.Nav([html.Span("Model"), *links], className="model-choice no-print", **label)
    if context.service is newest:
        return [store, switch]
    paper = context.model.account.paper
    title = f"This is the model of the paper by {paper.citation}" if paper else ""
    warning = notice(projection_note(context.service.bundle, KENYA), "warning", title=title)
    return [store, switch, warning]
