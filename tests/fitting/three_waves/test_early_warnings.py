import io
from datetime import date

import pytest
from rich.console import Console

from kenyadash.fitting.request import FitRequest
from kenyadash.fitting.three_waves import pipeline
from tests.support.count_files import RETURNS


@pytest.mark.parametrize("until", [None, date(2021, 6, 1)])
def test_late_dates_are_named_before_any_sampling(tmp_path, monkeypatch, until):
    def stop(*_):
        raise InterruptedError

    monkeypatch.setattr(pipeline, "run_tasks", stop)
    said = io.StringIO()
    console = Console(file=said, width=500)
    request = FitRequest(RETURNS / "late-data.xlsx", tmp_path, until=until, console=console)
    with pytest.raises(InterruptedError):
        pipeline.fit(request, pipeline.Assumptions())
    for words in (
        "cannot explain dates after 1 June 2021",
        "--until 2021-06-01",
        "--model pandemic",
    ):
        assert (words in said.getvalue()) == (until is None)
