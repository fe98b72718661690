"""Components as the JSON that Dash sends, which it would take several times as long to make."""

from typing import Any

from dash.development.base_component import Component

_NOT_PROPERTIES = ("_", "available_")
_REMOUNT = "_dashprivate_remount"


def plain(content: Any) -> Any:
    """For what a callback returns. Anything but components and lists of them is left as it is."""
    if isinstance(content, list | tuple):
        return [plain(each) for each in content]
    if not isinstance(content, Component):
        return content
    held = vars(content)
    props = {name: value for name, value in held.items() if not name.startswith(_NOT_PROPERTIES)}
    if "children" in props:
        props["children"] = plain(props["children"])
    sent = {"props": props, "type": content._type, "namespace": content._namespace}
    return sent | {_REMOUNT: True} if held.get(_REMOUNT) else sent
