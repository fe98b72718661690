"""Keeps the address bar in step with a page's controls.

The address is read once, to build the page, and only written after that, so it cannot loop.
"""

from dash import Output, dcc

ADDRESS = "address"


def address_store(name: str) -> dcc.Store:
    """Goes in the page's layout, once for each callback that writes to the address."""
    return dcc.Store(id={"type": ADDRESS, "name": name})


def address_output(name: str) -> Output:
    """Takes a dict of parameters to set. None removes one, and the others are left alone."""
    return Output({"type": ADDRESS, "name": name}, "data")
