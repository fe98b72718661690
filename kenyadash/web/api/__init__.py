"""The JSON API. Every module here that has `routes(context) -> list[Route]` is served."""

import importlib
import pkgutil

from flask import Flask

from kenyadash.web.api.description import description_route
from kenyadash.web.api.route import API_ROOT, Route
from kenyadash.web.context import Context


def discover_routes(context: Context) -> list[Route]:
    routes: list[Route] = []
    for found in pkgutil.iter_modules(__path__):
        module = importlib.import_module(f"{__name__}.{found.name}")
        if hasattr(module, "routes"):
            routes += module.routes(context)
    return routes


def mount_api(server: Flask, context: Context, has_password: bool) -> None:
    routes = discover_routes(context)
    for route in [*routes, description_route(routes, context.prefix, has_password)]:
        server.add_url_rule(
            API_ROOT + route.path,
            endpoint=f"api {route.method} {route.path}",
            view_func=route.answer,
            methods=[route.method],
        )
