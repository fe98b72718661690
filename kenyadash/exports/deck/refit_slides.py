"""For a county that was refitted to its own returns: the next four weeks, and what moved."""

from pathlib import Path

from kenyadash.bundle.refit import Refit, refits_of
from kenyadash.bundle.scores import read_scores
from kenyadash.charts.outlook import outlook_charts
from kenyadash.exports.deck.briefing import Briefing
from kenyadash.exports.deck.chart import add_chart
from kenyadash.exports.deck.geometry import BODY, Box
from kenyadash.exports.deck.slides import Deck, Slide
from kenyadash.exports.deck.table import add_table
from kenyadash.exports.deck.text import Paragraph
from kenyadash.text import refit as words

_ROW_HEIGHT = 19


def add_refit(deck: Deck, briefing: Briefing, bundle_dir: Path) -> None:
    if refit := refits_of(briefing.bundle).get(briefing.place.name):
        model = briefing.bundle.model
        record = words.backtest_record(read_scores(bundle_dir, model.version))
        _add_outlook(deck, refit, record, model.account.source)
        _add_moved(deck, refit)


def _add_outlook(deck: Deck, refit: Refit, record: str, source: str) -> None:
    if not (charts := outlook_charts(refit, source)):
        return
    headline, table = words.outlook_headline(refit), words.outlook_table(refit)
    slide = deck.slide(headline.removesuffix("."), body=False)
    body = slide.caution(BODY, [" ".join([*words.outlook_notes(refit), record])], 11)
    body, below = body.above(body.height - _ROW_HEIGHT * (len(table.rows) + 1) - 4, gap=4)
    for box, chart in zip(body.halves(), charts.values(), strict=False):
        add_chart(slide, box, chart, headline)
    _add_table(slide, below, "The outlook", table, 10.5)


def _add_moved(deck: Deck, refit: Refit) -> None:
    slide = deck.slide(words.moved_headline(refit).removesuffix("."))
    top, rest = BODY.above(190, gap=16)
    _add_table(slide, top, "What moved", words.moved_table(refit), 15)
    said = [words.basis(refit.plan), *words.moved_notes(refit)]
    slide.text(rest, [Paragraph(sentence) for sentence in said], 14)


def _add_table(slide: Slide, box: Box, name: str, table: words.Table, largest: float) -> None:
    rows = [[[Paragraph(cell)] for cell in row] for row in table.rows]
    shares = [max(map(len, column)) for column in zip(table.headings, *table.rows, strict=True)]
    add_table(slide, box, name, table.headings, rows, shares, largest=largest)
