"""How a server talks to a refit in a child process: one request in, lines of progress out."""

import base64
import json
import sys
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from kenyadash.core.counties import County, find_county
from kenyadash.data.counts.observations import COUNT_COLUMNS, SPAN_COLUMNS, Observations

COMMAND = (sys.executable, "-m", "kenyadash.cli.refit_child")


class Job(NamedTuple):
    returns: Observations
    county: County
    bundle: Path
    data: Path | None


class Progress(NamedTuple):
    """The last has an `error`, or as its `result` the bytes of a `CountyRefit`."""

    share: float
    stage: str
    error: str | None = None
    result: bytes | None = None


def job_request(returns: Observations, county: County, bundle: Path, data: Path | None) -> bytes:
    """For the child's standard input. Of the `returns`, it holds that county's counts only."""
    rows = returns.table[returns.table["county"] == county.name]
    counts = {column: rows[column].tolist() for column in (*COUNT_COLUMNS, *SPAN_COLUMNS)}
    request = {
        "county": county.name,
        "bundle": str(bundle),
        "data": None if data is None else str(data),
        "counts": {"date": rows["date"].dt.strftime("%Y-%m-%d").tolist(), **counts},
    }
    return json.dumps(request).encode()


def read_request(content: bytes) -> Job:
    request = json.loads(content)
    table = pd.DataFrame(request["counts"])
    return Job(
        Observations(table.assign(date=pd.to_datetime(table["date"]), county=request["county"])),
        find_county(request["county"]),
        Path(request["bundle"]),
        None if request["data"] is None else Path(request["data"]),
    )


def progress_line(progress: Progress) -> str:
    result = progress.result and base64.b64encode(progress.result).decode()
    return json.dumps({**progress._asdict(), "result": result})


def read_progress(line: bytes | str) -> Progress | None:
    """None for a line that is cut short, or that something else wrote."""
    try:
        progress = Progress(**json.loads(line))
        return progress._replace(result=progress.result and base64.b64decode(progress.result))
    except (ValueError, TypeError):
        return None
