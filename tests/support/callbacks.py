"""Bodies that the browser sends to Dash."""

CALLBACK = "/_dash-update-component"


def opening(path, **parameters):
    """The callback that opens a page."""
    route = {"path": path, "parameters": parameters}
    return {
        "output": "page.children",
        "outputs": {"id": "page", "property": "children"},
        "inputs": [{"id": "route", "property": "data", "value": route}],
        "changedPropIds": ["route.data"],
    }
