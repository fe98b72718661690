"""Refit and outlook: the offer below an upload, and the panel that follows the visitor's refit."""

from dash import Dash

from kenyadash.web.context import Context
from kenyadash.web.pages.your_data.refit.offer import register_offer, section
from kenyadash.web.pages.your_data.refit.panel import panel, register_panel
from kenyadash.web.pages.your_data.refit.result import register_files

__all__ = ["panel", "register", "section"]


def register(app: Dash, context: Context) -> None:
    register_offer(app)
    register_panel(app)
    register_files(app)
