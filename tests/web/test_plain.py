import json

from dash import dcc, html, remount
from plotly.io.json import to_json_plotly

from kenyadash.web.components import Cell, choices, data_table, plain


def test_components_are_sent_as_dash_would_send_them():
    table = data_table("<b>", ["Place", "People"], [["Lamu", Cell("1", 1, "0 to 2", "/county")]])
    picker = choices("Show", {"field": "show"}, {"a": "A"}, "a")
    content = [remount(html.Div([table, None, picker, dcc.Store("kept", data={"a": [1]})])), "text"]
    assert json.loads(json.dumps(plain(content))) == json.loads(to_json_plotly(content))
