"""What the browser sends when a file is chosen on the Your data page."""

import base64

from tests.support.count_files import HEADER, csv_bytes


def uploading(contents, names, choices=None, model="three-waves"):
    outputs = [("upload-result", "children"), ("upload-status", "children")]
    return {
        "output": f"..{'...'.join(map('.'.join, outputs))}..",
        "outputs": [{"id": name, "property": part} for name, part in outputs],
        "inputs": [
            {"id": "upload", "property": "contents", "value": contents},
            {"id": "upload-choices", "property": "data", "value": choices or {}},
        ],
        "state": [
            {"id": "upload", "property": "filename", "value": names},
            {"id": "model", "property": "data", "value": model},
        ],
        "changedPropIds": ["upload.contents"],
    }


def as_contents(content):
    return [f"data:text/csv;base64,{base64.b64encode(content).decode()}"]


def as_upload(rows):
    return as_contents(csv_bytes([HEADER, *rows]))
