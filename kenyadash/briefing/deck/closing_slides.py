"""Other places side by side, the assumptions and the limits."""

import math
from collections.abc import Sequence

from kenyadash.briefing.cautions import BASELINE_MEANING, MODEL_IN_BRIEF
from kenyadash.briefing.deck.geometry import BODY, Box
from kenyadash.briefing.deck.slides import Deck
from kenyadash.briefing.deck.table import TableCell, add_table
from kenyadash.briefing.deck.text import MUTED, Paragraph, bullets, heading, height
from kenyadash.briefing.order import Order
from kenyadash.briefing.sentences import assumptions, limits
from kenyadash.bundle.posterior import Bundle
from kenyadash.charts import theme
from kenyadash.charts.comparison import place_words
from kenyadash.charts.outcomes_table import count_cell
from kenyadash.counties import Place
from kenyadash.dates import FIRST_DATE, index_of, long_date
from kenyadash.scenarios.comparison import Compared, county_differences
from kenyadash.scenarios.outcomes import Contrast
from kenyadash.scenarios.scenario import Scenario
from kenyadash.scenarios.service import Service
from kenyadash.wording import central, interval

_PLACES_A_SLIDE = 10
_MOST_NAMED_COUNTIES = 5
_LEAST_SIZE = 12
_MOBILITY_NOTE = (
    "Transmission goes with the square of movement: 20% less movement is 36% less transmission."
)


def _two_lines(value: str, ends: str) -> TableCell:
    return [
        Paragraph(value),
        *([Paragraph(f"({ends})", 0.85, colour=MUTED, gap=0)] if ends else []),
    ]


def _infections(service: Service, compared: Compared, which: int, place: Place) -> Contrast:
    """From the runs that the deck has already made, wherever it can."""
    if place == compared.place:
        return compared.results[which].outcomes.infections
    if len(place.counties) == 1:
        return county_differences(service, compared.comparison, which)[place.name].infections
    scenario = compared.results[which].scenario
    return service.outcomes(scenario, [place], FIRST_DATE)[place.name].infections


def add_places(deck: Deck, service: Service, order: Order, compared: Compared | None) -> None:
    when = order.when(service.bundle)
    curves = service.curves(Scenario(end=order.until), order.places, ["attack_rate"])
    scenarios = [result.scenario for result in compared.results] if compared else []
    differences = [
        {place: _infections(service, compared, which, place) for place in order.places}
        for which in range(len(scenarios))
        if compared
    ]

    def row(place: Place) -> list[TableCell]:
        share = curves.band(place, "attack_rate").at(index_of(when))
        ends = interval(share.lower, share.upper, "percent")
        cells = [count_cell(by_place[place], "scenario") for by_place in differences]
        is_weak = len(place.counties) == 1 and service.bundle.fits[place.name].weaknesses
        return [
            [Paragraph(place_words(place, capital=True) + " *" * bool(is_weak), bold=True)],
            _two_lines(central(share, "percent"), ends),
            *(_two_lines(cell.difference, cell.difference_interval) for cell in cells),
        ]

    headings = ["Place", f"Infected by {long_date(when)}", *(s.name for s in scenarios)]
    note = "Means, with 95% intervals in brackets. * marks a weak estimate."
    if scenarios:
        note += f" Scenarios show the difference in infections by {long_date(order.until)}."
        note += " It may reflect timing alone, and is not advice."
    each = math.ceil(len(order.places) / math.ceil(len(order.places) / _PLACES_A_SLIDE))
    starts = range(0, len(order.places), each)
    for page, start in enumerate(starts, start=1):
        part = f" ({page} of {len(starts)})" if len(starts) > 1 else ""
        slide = deck.slide(f"The places side by side{part}", body=False)
        rows = [row(place) for place in order.places[start : start + each]]
        box = slide.footnote(BODY, note)
        add_table(slide, box, "The places side by side", headings, rows, [1] * len(headings))


def _fitting_changes(name: Paragraph, scenario: Scenario, box: Box) -> list[Paragraph]:
    """As many changes as can be read, and a count of the others."""
    changes = assumptions(scenario, _MOST_NAMED_COUNTIES)

    def first(count: int) -> list[Paragraph]:
        more = f"… and {len(changes) - count} more, listed in this slide's notes."
        rest = [Paragraph(more, colour=MUTED, gap=0.3)] if count < len(changes) else []
        return [name, *bullets(changes[:count], gap=0.3), *rest]

    options = map(first, range(min(len(changes), 30), 0, -1))
    return next((x for x in options if height(x, box.width, _LEAST_SIZE) <= box.height), first(0))


def add_assumptions(deck: Deck, scenarios: Sequence[Scenario], notes: Sequence[str]) -> None:
    """`scenarios` have their names in full. Those that one slide cannot hold get one each."""
    names = [heading(s.name, c.colour) for s, c in zip(scenarios, theme.STYLES, strict=False)]
    opening = [heading("Baseline"), *bullets([BASELINE_MEANING, MODEL_IN_BRIEF, *notes], gap=0.3)]
    if any(scenario.mobility for scenario in scenarios):
        opening += bullets([_MOBILITY_NOTE], gap=0.3)
    together = list(opening)
    for name, scenario in zip(names, scenarios, strict=True):
        together += [name, *bullets(assumptions(scenario), gap=0.3)]
    if height(together, BODY.width, _LEAST_SIZE) <= BODY.height:
        deck.slide("Assumptions").text(BODY, together, 18)
        return
    deck.slide("Assumptions").text(BODY, opening, 18)
    for position, (name, scenario) in enumerate(zip(names, scenarios, strict=True), start=1):
        slide = deck.slide(f"Assumptions of scenario {position}")
        slide.text(BODY, _fitting_changes(name, scenario, BODY))
        slide.notes([scenario.name, *assumptions(scenario)])


def add_limits(deck: Deck, bundle: Bundle, place: Place) -> None:
    deck.slide("Limits of these results").text(BODY, bullets(limits(bundle, place), 0.7), 18)
