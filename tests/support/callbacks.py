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


def changing(callbacks, control, value, *states):
    """The callback that `control` sets off. `callbacks` is the answer of /_dash-dependencies."""
    (callback,) = (
        each
        for each in callbacks
        if not each["clientside_function"] and control in (part["id"] for part in each["inputs"])
    )
    output = callback["output"]
    outputs = [
        dict(zip(("id", "property"), part.rsplit(".", 1), strict=True))
        for part in output.strip(".").split("...")
    ]
    inputs = [x | {"value": value if x["id"] == control else None} for x in callback["inputs"]]
    return {
        "output": output,
        "outputs": outputs if output.startswith("..") else outputs[0],
        "inputs": inputs,
        "state": [x | {"value": y} for x, y in zip(callback["state"], states, strict=True)],
        "changedPropIds": [f"{x['id']}.{x['property']}" for x in inputs if x["id"] == control],
    }
