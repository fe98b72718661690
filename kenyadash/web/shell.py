"""The frame around every page: the Dash app, its menu, and the choice of page from the address."""

from collections.abc import Sequence
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, dcc, html, remount, set_props
from flask import Flask, Response, request

from kenyadash.core.errors import InputError
from kenyadash.core.files import ASSETS_DIR
from kenyadash.web.components import notice, page_header, plain
from kenyadash.web.components.address import ADDRESS
from kenyadash.web.context import Context
from kenyadash.web.document import SITE_NAME, index_template, serve_document_files
from kenyadash.web.frame import site_footer, site_header
from kenyadash.web.model_choice import chosen_model, model_choice
from kenyadash.web.page import Page, Query, href
from kenyadash.web.pages import discover_pages
from kenyadash.web.refits.banner import refit_banner, without_the_refit
from kenyadash.web.refits.own import PARAMETER, NoSuchRefit, on_refit, serve_refits

_MOST_PARAMETERS = 200


def mount_dashboard(server: Flask, context: Context) -> Dash:
    pages = discover_pages()
    app = Dash(
        __name__,
        server=server,  # type: ignore[arg-type]
        assets_folder=str(ASSETS_DIR),
        include_assets_files=False,
        routes_pathname_prefix="/",
        requests_pathname_prefix=context.prefix,
        index_string=index_template(context, pages),
        title=SITE_NAME,
        update_title=None,
        include_pages_meta=False,
        suppress_callback_exceptions=True,
        compress=False,
        on_error=_show_refusal,
    )
    app.layout = html.Div(
        [
            site_header(context, pages),
            html.Main(html.P("Loading…", className="loading"), id="page", tabIndex=-1),
            html.Div(id="refusal", className="toast"),
            site_footer(context),
            dcc.Store(id="route"),
        ],
        id="site",
    )
    serve_document_files(server, context)
    serve_refits(server, context)
    _answer_unknown_pages(server, pages)
    _register_routing(app, context, pages)
    for page in pages:
        page.register(app, context)
        page.warm_up(context)
    return app


def _answer_unknown_pages(server: Flask, pages: Sequence[Page]) -> None:
    """Dash sends the site, as a success, for any address at all."""
    paths = {page.path.strip("/") for page in pages}

    @server.after_request
    def mark_not_found(response: Response) -> Response:
        is_catch_all = str(request.url_rule) == "/<path:path>"
        if is_catch_all and response.status_code == 200 and request.path.strip("/") not in paths:
            response.status_code = 404
        return response


def _show_refusal(error: Exception) -> None:
    """The last resort for an `InputError` that a callback did not show beside its own form."""
    if not isinstance(error, InputError):
        raise error
    close = html.Button("Close", type="button", className="button close-toast")
    set_props("refusal", {"children": notice([html.P(str(error)), close], "error")})


def _register_routing(app: Dash, context: Context, pages: Sequence[Page]) -> None:
    # assets/core/address.js sets the route again on each link and on the back button.
    app.clientside_callback(
        ClientsideFunction("address", "read"), Output("route", "data"), Input("site", "id")
    )
    app.clientside_callback(
        ClientsideFunction("address", "write"),
        Input({"type": ADDRESS, "name": ALL}, "data"),
        prevent_initial_call=True,
    )

    @app.callback(Output("page", "children"), Input("route", "data"), prevent_initial_call=True)
    def open_page(route: Any) -> Any:
        path, query = _checked_route(route)
        page = next((page for page in pages if page.path == path), None)
        content = _page_content(context, page, query) if page else _not_found(context)
        # Controls must not keep the state that they had on the page before.
        return plain(remount(html.Div(content, className="page")))


def _checked_route(route: Any) -> tuple[str, Query]:
    if isinstance(route, dict):
        path, parameters = route.get("path"), route.get("parameters")
        if isinstance(path, str) and isinstance(parameters, dict):
            texts = {name: value for name, value in parameters.items() if isinstance(value, str)}
            if len(texts) <= _MOST_PARAMETERS:
                return path, Query(texts)
    raise InputError(f"The address must have a path and at most {_MOST_PARAMETERS} parameters.")


def _page_content(context: Context, page: Page, query: Query) -> list[Any]:
    try:
        tag = query.get(PARAMETER) if page.shows_refits else None
        in_view = chosen_model(on_refit(tag) if tag else context, query)
        content = page.layout(in_view, query)
    except NoSuchRefit:
        return without_the_refit(context, page.path, query)
    except InputError as error:
        afresh = html.A(
            f"Open the {page.title} page afresh", href=href(context, page.path), className="afresh"
        )
        return [page_header("This link cannot be opened"), notice([f"{error} ", afresh], "error")]
    problems = [notice(problem, "warning") for problem in query.problems]
    choice = model_choice(in_view, page.path, query) if page.shows_one_model else []
    banner = [refit_banner(in_view, page.path, query)] if in_view.refitted else []
    return [*banner, *problems, *choice, *(content if isinstance(content, list) else [content])]


def _not_found(context: Context) -> list[Any]:
    overview = html.A("Go to the overview", href=href(context, "/"))
    return [page_header("There is no such page", ["Check the address. ", overview, "."])]
