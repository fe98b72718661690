"""What a page is, and the address that it is opened with."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, TypeVar
from urllib.parse import urlencode

from dash import Dash

from kenyadash.core.counties import KENYA, Place, find_county, find_place, place_of
from kenyadash.core.dates import FIRST_DATE, long_date
from kenyadash.core.errors import InputError
from kenyadash.web.context import Context

Value = TypeVar("Value")


class Query(Mapping[str, str]):
    """The parameters of the address.

    A value that cannot be read gives the default, and a sentence in `problems`, which the shell
    shows above the page.
    """

    def __init__(self, parameters: Mapping[str, str] | None = None) -> None:
        self._parameters = dict(parameters or {})
        self.problems: list[str] = []

    def __getitem__(self, name: str) -> str:
        return self._parameters[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._parameters)

    def __len__(self) -> int:
        return len(self._parameters)

    def read(self, name: str, parse: Callable[[str], Value], default: Value) -> Value:
        """`parse` raises `InputError` to refuse a value."""
        if not self.get(name):
            return default
        try:
            return parse(self[name])
        except InputError as error:
            self.problems.append(f"The link's “{name}” was not used. {error}")
            return default

    def choice(self, name: str, allowed: Collection[str], default: str) -> str:
        return self.read(name, lambda text: checked_choice(text, allowed), default)

    def place(self, name: str = "place", default: Place = KENYA) -> Place:
        return self.read(name, find_place, default)

    def county(self, default: Place, name: str = "county") -> Place:
        return self.read(name, lambda text: place_of([find_county(text)]), default)

    def day(self, default: date, last: date, name: str = "date", first: date = FIRST_DATE) -> date:
        return self.read(name, lambda text: checked_day(text, first, last, default), default)


def checked_day(text: str, first: date, last: date, example: date) -> date:
    try:
        when = date.fromisoformat(text)
        if first <= when <= last and text == when.isoformat():
            return when
    except ValueError:
        pass
    raise InputError(
        f"'{text[:60]}' is not a date from {long_date(first)} to {long_date(last)}, "
        f"written like {example.isoformat()}."
    )


def checked_choice(value: object, allowed: Collection[str]) -> str:
    """For a control's value too, since a browser can send anything."""
    if isinstance(value, str) and value in allowed:
        return value
    raise InputError(f"'{str(value)[:60]}' is not one of: {', '.join(allowed)}.")


@dataclass(frozen=True)
class Page:
    """A module in `web.pages` that exposes one as `PAGE` joins the site, at its `order`.

    `layout` returns the page's components, complete. `register` adds its callbacks. `warm_up` fills
    the cache with what the page opens on. A page that `shows_one_model` gets the choice of model
    above it. One that `shows_refits` can be opened on a visitor's own refit. One that
    `is_same_for_all` depends on nothing but its address, and is kept.
    """

    path: str
    title: str
    order: int
    layout: Callable[[Context, Query], Any]
    register: Callable[[Dash, Context], None] = lambda app, context: None
    warm_up: Callable[[Context], None] = lambda context: None
    shows_one_model: bool = False
    shows_refits: bool = False
    is_same_for_all: bool = False


def href(context: Context, path: str, **parameters: object) -> str:
    """The address of a page or route, under the site's prefix."""
    query = urlencode({name: value for name, value in parameters.items() if value is not None})
    return context.prefix + path.lstrip("/") + (f"?{query}" if query else "")
