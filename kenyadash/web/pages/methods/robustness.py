"""How far a joint fit's results depend on its mode, its assumptions and its approximate draws."""

import math
from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

from dash import html

from kenyadash.bundle.posterior import REFERENCE_DATE, Bundle
from kenyadash.core.counties import KENYA, find_county, place_of
from kenyadash.core.dates import long_date
from kenyadash.core.wording import MINUS, interval, number, place_words
from kenyadash.evidence.scores import Scored
from kenyadash.models.county_model import CountyModel
from kenyadash.text.cautions import rival_courses
from kenyadash.web.components import Cell, data_table
from kenyadash.web.scores import missing_notice, not_own_notice, rerun

_MODE_COLUMNS: dict[str, tuple[str, Callable[[float], str]]] = {
    "attack_rate": ("Infected", lambda share: number(share, "share")),
    "donor_bias": ("Donors' relative exposure", lambda bias: f"{math.exp(bias):.1f} times"),
    "antibody_days": ("Antibodies last", lambda days: f"{days / 365.25:.1f} years"),
    "log_posterior_gap": ("Log units below the best", lambda gap: f"{gap:.0f}"),
    "draws": ("Draws", lambda count: f"{count:,}"),
}
_HEADLINE = "attack_rate_june_2021"
_SENSITIVITY_COLUMNS = {
    _HEADLINE: "Infected, 1 Jun 2021",
    "attack_rate_september_2021": "Infected, 26 Sep 2021",
    "infections_per_person_2022": "Times infected, end 2022",
    "antibodies_2022": "Antibodies, end 2022",
}


def modes(bundle: Bundle) -> list[Any]:
    """Nothing for a fit that kept no record of its modes."""
    found = bundle.settings.get("modes")
    if not found:
        return []
    if len(found) == 1:
        words = "The search found one best account of the data, and no distinct rival near it."
        return [html.P(f"{words} That does not prove that there is none.", className="prose")]
    columns = {key: column for key, column in _MODE_COLUMNS.items() if key in found[0]}
    rows = [
        [
            f"Mode {position}",
            *(Cell(write(mode[key]), mode[key]) for key, (_, write) in columns.items()),
        ]
        for position, mode in enumerate(found, 1)
    ]
    fitted = [find_county(n) for n, f in bundle.fits.items() if f.origin in ("fitted", "refitted")]
    place = place_of(fitted) if fitted else KENYA
    is_late_enough = (bundle.own_data_end(place) or date.max) >= REFERENCE_DATE
    when = long_date(REFERENCE_DATE) if is_late_enough else "the end of the data"
    return [
        *(html.P(words, className="prose") for words in rival_courses(bundle)),
        data_table(
            f"{bundle.model.account.title}: each mode of the posterior, by the median of its "
            f"draws. The share infected is for {place_words(place)}, by {when}.",
            ["Account", *(heading for heading, _ in columns.values())],
            rows,
        ),
    ]


def sensitivity(model: CountyModel, scored: Scored | None) -> list[Any]:
    table = scored.scores.tables.get("sensitivity") if scored else None
    if scored is None or table is None:
        return [missing_notice("table of sensitivity to assumptions")]
    usual, *others = table.to_dict("records")
    rows = [
        [
            Cell(row["assumption"], detail=_setting(row, usual)),
            *(_moved(column, row[column], usual[column]) for column in _SENSITIVITY_COLUMNS),
        ]
        for row in (usual, *others)
    ]
    shares = table[_HEADLINE]
    furthest = table.loc[(shares - usual[_HEADLINE]).abs().idxmax()]
    return [
        not_own_notice(scored),
        html.P(
            "We changed one assumption at a time, and refitted. The share of Kenyans infected by "
            f"{long_date(REFERENCE_DATE)} then runs from "
            f"{interval(shares.min(), shares.max(), 'share')}. It moves most with "
            f"“{furthest['assumption']}”.",
            className="prose",
        ),
        data_table(
            f"{model.account.title}: Kenya's results in each fit, and their change from the first. "
            "They are taken at the modes, so the first can differ a little from other pages.",
            ["Assumption", *_SENSITIVITY_COLUMNS.values()],
            rows,
        ),
        rerun(scored, ["sensitivity"]),
    ]


def _setting(row: Mapping[Any, Any], usual: Mapping[Any, Any]) -> str:
    """A figure can move because a rival mode drops out, which the mean alone would hide."""
    if row["modes"] == usual["modes"]:
        return str(row["setting"])
    return f"{row['setting']} ({row['modes']} of the {usual['modes']} modes left)"


def _moved(column: str, value: float, usual: float) -> Cell:
    """The change is between the figures as they are printed, so that the rows add up."""
    if column.startswith("infections_per_person"):
        text, change, form = number(value, "rate"), round(value, 1) - round(usual, 1), "+.1f"
    else:
        text, change, form = number(value, "share"), round(100 * value) - round(100 * usual), "+d"
        # "Over 95%" has no distance from another figure.
        if not (text[0].isdigit() and number(usual, "share")[0].isdigit()):
            change = 0
    return Cell(text, value, f"{change:{form}}".replace("-", MINUS) if change else "")


def against_nuts(model: CountyModel, scored: Scored | None) -> list[Any]:
    table = scored.scores.tables.get("sampler") if scored else None
    if scored is None or table is None:
        return [missing_notice("comparison of the approximate draws with an exact sampler's")]
    rows = []
    for row in table.to_dict("records"):
        is_share = "attack rate" in row["quantity"] or row["quantity"].endswith("share")
        means = [
            Cell(number(row[column], "share" if is_share else "ratio"), row[column])
            for column in ("mean", "nuts_mean")
        ]
        width = row["width"] / row["nuts_width"]
        rows.append([row["quantity"].replace("_", " "), *means, Cell(f"{width:.1f}", width)])
    results = [
        html.Li([f"{score.label}: ", html.Strong(score.value_text), "."])
        for score in scored.scores.scores
        if score.test == "sampler"
    ]
    return [
        html.P(
            "The whole fit is too large for the No-U-Turn sampler (NUTS), so we ran both methods "
            "on a small part of the open data. A ratio of widths under 1 means that our intervals "
            "are too narrow. The whole fit may behave differently.",
            className="prose",
        ),
        html.Ul(results, className="prose"),
        html.Details(
            [
                html.Summary("Each quantity"),
                data_table(
                    f"{model.account.title}: means from each method, and the ratio of the widths "
                    "of their 95% intervals.",
                    ["Quantity", "Approximate draws", "NUTS", "Ratio of widths"],
                    rows,
                ),
            ]
        ),
        rerun(scored, ["sampler"]),
    ]
