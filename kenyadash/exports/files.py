"""The three files that results leave in: a deck, a workbook and a CSV."""

from typing import NamedTuple

from kenyadash.bundle.refit import refits_of
from kenyadash.core.errors import InputError
from kenyadash.core.waiting import keeping_its_place
from kenyadash.core.wording import file_stem, place_words
from kenyadash.exports.daily import write_csv
from kenyadash.exports.order import Order, Sources
from kenyadash.models.catalogue import FIRST_MODEL

_OFFICE = "application/vnd.openxmlformats-officedocument"
MEDIA_TYPES = {
    "pptx": f"{_OFFICE}.presentationml.presentation",
    "xlsx": f"{_OFFICE}.spreadsheetml.sheet",
    "csv": "text/csv",
}
# A sheet's last row, less the one for headings.
MOST_SHEET_ROWS = 1_048_575


class Download(NamedTuple):
    """`stem` is safe in any file system and HTTP header."""

    stem: str
    suffix: str
    content: bytes
    media_type: str

    @property
    def name(self) -> str:
        return self.stem + self.suffix


@keeping_its_place()
def export(sources: Sources, order: Order, kind: str) -> Download:
    """`kind` is one of `MEDIA_TYPES`."""
    # The writers are imported here to keep them out of the server's start-up time.
    if kind == "pptx":
        from kenyadash.exports.deck import write_deck

        content = write_deck(sources, order)
    elif kind == "xlsx":
        from kenyadash.exports.workbook import write_workbook

        check_rows(order, MOST_SHEET_ROWS, "A workbook")
        content = write_workbook(sources.service, order)
    elif kind == "csv":
        content = write_csv(sources.service, order)
    else:
        raise InputError(f"The kind of file must be one of {', '.join(MEDIA_TYPES)}.")
    # A CSV file has no other place to say so.
    stem = _stem(order, kind, is_refit=bool(refits_of(sources.service.bundle)))
    return Download(stem, f".{kind}", content, MEDIA_TYPES[kind])


def check_rows(order: Order, most: int, file: str) -> None:
    if order.row_count > most:
        raise InputError(
            f"{file} can hold {most:,} rows of daily results, and this one would have "
            f"{order.row_count:,}. Ask for fewer places, measures, scenarios or dates"
            + (", or for a CSV file." if "workbook" in file else ".")
        )


def _stem(order: Order, kind: str, is_refit: bool) -> str:
    several = len(order.places) > 1 and kind != "pptx"
    where = f"{len(order.places)} places" if several else place_words(order.places[0])
    names = [scenario.name for scenario in order.scenarios]
    what = [f"{len(names)} scenarios"] if len(names) > 1 else names
    title = ["briefing", *map(str, order.on[:1])] if kind == "pptx" else ["results"]
    # No column of a CSV file names the model. As in a request, no name means the first.
    model = [] if order.model.name == FIRST_MODEL.name else [order.model.name]
    return file_stem(where, *["refit"] * is_refit, *title, *model, *what)
