"""A model's scores as the Evidence and methods pages share them, with whose they are."""

import re
from collections.abc import Iterable
from functools import lru_cache

from dash import html

from kenyadash.evidence.scores import Scored, load_scores
from kenyadash.web.components import notice
from kenyadash.web.context import Context

_NAMED_TEST = re.compile(r" --test \S+")


@lru_cache(maxsize=8)
def scores_of(context: Context) -> Scored | None:
    return load_scores(context.bundle_dir, context.service.bundle)


def not_own_notice(scored: Scored) -> html.Div | None:
    if scored.is_own:
        return None
    return notice(
        "They test the same method as it was shipped, on the open data. This site's own estimates "
        "have not been tested.",
        "warning",
        title="These results are not of this site's fit",
    )


def missing_notice(what: str) -> html.Div:
    command = html.Code("kenyadash validate")
    return notice([f"There is no {what} for this version of the model. ", command, " makes it."])


def rerun(scored: Scored, tests: Iterable[str]) -> html.Div:
    """The commands that run these tests, naming each once."""
    commands: dict[tuple[str, bool], list[str]] = {}
    for test in tests:
        if ran := scored.scores.commands.get(test):
            command, named = _NAMED_TEST.subn("", ran)
            # One that named no test ran the usual ones, and stays as it is.
            words = commands.setdefault((command, bool(named)), [command])
            words += [f"--test {test}"] * bool(named)
    lines = [html.P(html.Code(" ".join(words))) for words in commands.values()]
    opening = html.P(["To rerun, after ", html.Code("kenyadash data fetch"), ":"])
    return html.Div([opening, *lines], className="rerun")
