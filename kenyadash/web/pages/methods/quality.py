"""How far each county's fit can be trusted."""

from typing import Any

from dash import html

from kenyadash.briefing.fit_verdict import CLOSE_SHARE_INSIDE, POOR_MISS, fit_verdict
from kenyadash.bundle.posterior import LEAST_ESS, MOST_ATTACK_RATE_SD, MOST_RHAT
from kenyadash.charts.baseline import EVERY_PLACE
from kenyadash.charts.fit import count_inside, fit_rows
from kenyadash.counties import KENYA, Place
from kenyadash.dates import short_date
from kenyadash.web.components import Cell, data_table
from kenyadash.web.context import Context
from kenyadash.web.page import href
from kenyadash.wording import UNKNOWN, listed, number

_HEADINGS = (
    "County",
    "Fit to data",
    "Months of tests inside",
    "Blood samples",
    "R-hat",
    "Effective draws",
    "Divergences",
    "Origin",
    "Why it is weak",
)


def _diagnostic(value: float | None, decimals: int) -> Cell:
    return Cell(UNKNOWN) if value is None else Cell(f"{value:,.{decimals}f}", value)


def _row(context: Context, place: Place) -> list[Any]:
    bundle = context.service.bundle
    fit, monthly = (
        bundle.fits[place.name],
        bundle.fit_check[bundle.fit_check["place"] == place.name],
    )
    tests = fit_rows(monthly, place, "pcr_positive")
    inside = count_inside(tests)
    samples = fit_rows(monthly, place, "sero_positive")["tested"].sum() if len(monthly) else None
    rivals = dict.fromkeys(number(mode.attack_rate, "percent") for mode in fit.rival_modes)
    return [
        Cell(place.name, href=href(context, "/county", county=place.name)),
        fit_verdict(monthly, place).grade.capitalize(),
        Cell(f"{inside} of {len(tests)}", inside / len(tests)) if len(tests) else UNKNOWN,
        _diagnostic(samples, 0),
        _diagnostic(fit.max_rhat, 3),
        _diagnostic(fit.min_ess, 0),
        _diagnostic(fit.divergences, 0),
        Cell(
            fit.origin.capitalize(), detail=f"to {short_date(fit.data_end)}" if fit.data_end else ""
        ),
        Cell(
            listed(fit.weaknesses).capitalize(),
            detail=f"The other course gives {' or '.join(rivals)} infected." if rivals else "",
        ),
    ]


def fit_quality(context: Context) -> list[Any]:
    fits = context.service.bundle.fits.values()
    known = [fit.converged for fit in fits if fit.converged is not None]
    checks = (
        f"{sum(known)} of {len(known)} counties pass the convergence checks: R-hat at most "
        f"{MOST_RHAT}, and at least {LEAST_ESS} effective draws, for every parameter."
        if known
        else "The imported estimates came without convergence checks."
    )
    weak = (
        f"Maps hatch {sum(bool(fit.weaknesses) for fit in fits)} of the 47 counties as weak. A "
        "county is weak if it fails those checks, if another course of the epidemic fits almost "
        "as well, if its data are thin or hard to explain, or if its share infected has a "
        f"standard deviation above {100 * MOST_ATTACK_RATE_SD:.0f} points."
    )
    grades = (
        f"The fit to data is close when at least {CLOSE_SHARE_INSIDE:.0%} of monthly totals lie "
        "inside their 95% predictive interval, both for positive tests and for deaths, and at most "
        "one month of blood samples lies outside. It is poor when fewer months of tests do, and "
        f"the monthly errors add up to more than {POOR_MISS:.0%} of positive tests. Otherwise it "
        "is fair. Monthly intervals are on the narrow side, because the model treats each day's "
        "error as independent."
    )
    rows = [_row(context, place) for place in EVERY_PLACE if place != KENYA]
    caption = "R-hat and effective draws are those of each county's worst parameter."
    return [
        html.Div([html.P(f"{checks} {weak}"), html.P(grades)], className="prose"),
        data_table(caption, _HEADINGS, rows, sortable=True),
    ]
