"""The first-wave model's view."""

import io
from typing import Any

import numpy as np
import pandas as pd
from dash import html

from kenyadash.bundle.first_wave import first_wave_check
from kenyadash.bundle.fit_check import STREAMS, Period
from kenyadash.cache import cache_key
from kenyadash.charts.evidence import first_wave as charts
from kenyadash.core.counties import COUNTY_NAMES, KENYA, Place, find_place
from kenyadash.core.dates import long_date, short_date
from kenyadash.core.intervals import Estimate
from kenyadash.core.wording import interval, listed, number, place_words, with_interval
from kenyadash.evidence.first_wave import FirstWaveService, Summary
from kenyadash.evidence.published import FIRST_WAVE_RESULTS
from kenyadash.models.first_wave.outputs import doubling_days
from kenyadash.models.first_wave.parameters import END_DATE, MODEL_VERSION
from kenyadash.text.fit_verdict import STREAM_WORDS
from kenyadash.web.components import (
    Cell,
    chart_card,
    chart_grid,
    data_table,
    estimate_cell,
    key_figure,
    key_figures,
    notice,
    section,
)
from kenyadash.web.context import Context
from kenyadash.web.page import href
from kenyadash.web.pages.evidence.cells import fine_cell
from kenyadash.web.pages.evidence.disagreements import last_blood_sample
from kenyadash.web.studies import Studies, studies_of

PICKED = "evidence-picked"


def view(context: Context, place: Place) -> list[Any]:
    studies = studies_of(context)
    service, inputs = studies.first_wave, studies.first_wave_inputs
    summary, counties = service.summary(place), service.study.counties
    share = with_interval(summary.attack_rate.at(-1), "percent", named=True)
    daily_mobility = inputs.mobility[charts.area_of(place)] if inputs else None
    return [
        html.P(
            f"The first-wave model has {share} "
            f"of people in {place_words(place)} infected by {long_date(END_DATE)}. It looks back "
            "at that wave only, and says nothing about later ones.",
            className="finding",
        ),
        _figures(summary, sum(counties[each.name].fit.deaths or 0 for each in place.counties)),
        notice(" ".join(_cautions(service, place)), "warning", title="How far to trust it"),
        section(
            "Where and when",
            chart_grid(
                chart_card(charts.attack_rate_map(service, place), picked_store=PICKED),
                chart_card(charts.peak_map(service, place), picked_store=PICKED),
                chart_card(charts.infections_chart(summary, place)),
                chart_card(charts.rt_chart(summary, place, service.study.mobility, daily_mobility)),
            ),
        ),
        section(
            "Against the data",
            *_checks(studies, place),
            lead="The model was fitted to swabs and blood samples. Deaths serve as a check. "
            "The counts are this study's own, and can differ from those of later studies.",
        ),
        section("Beside the published results", _beside_published(service)),
        section("Every county", _county_table(context, service)),
    ]


def _figures(summary: Summary, deaths: int) -> html.Dl:
    peak, fatality = summary.peak, summary.fatality
    ends = interval(peak.days.lower, peak.days.upper, "date")
    is_one_day = round(peak.days.lower) == round(peak.days.upper)
    peak_note = (
        f"Weak: {peak.doubt}."
        if peak.doubt
        else "Contact rates are taken as known, so the real doubt is greater."
    )
    return key_figures(
        key_figure("Infected by 30 September 2020", summary.attack_rate.at(-1), "percent"),
        key_figure(
            "Peak of infections",
            short_date(peak.date),
            note=peak_note if is_one_day else f"95% interval {ends}. {peak_note}",
        ),
        key_figure(
            "People infected by each, at the start",
            summary.r0,
            "ratio",
            note=f"Infections doubled every {number(doubling_days(summary.r0.mean), 'days')}."
            if summary.r0.mean > 1
            else "",
        ),
        key_figure(
            "Reported deaths per 100,000 infections",
            Estimate(*(1e5 * part for part in fatality)) if fatality else "not known",
            "rate",
            note=_fatality_note(deaths) if fatality else "",
        ),
    )


def _fatality_note(deaths: int) -> str:
    if not deaths:
        return "No death was reported, so this figure only reflects the model's assumptions."
    return f"From {deaths:,} reported. It leaves out unreported deaths, and chance in the count."


def _cautions(service: FirstWaveService, place: Place) -> list[str]:
    fits = [service.study.counties[county.name].fit for county in place.counties]
    weak, last_sample = service.weaknesses(place), last_blood_sample(service)
    unsampled = sum(not fit.blood_samples for fit in fits)
    carried = sum(fit.origin == "carried over" for fit in fits)
    sentences = []
    if len(fits) == 1:
        sentences += [f"In {place.name} {listed(reasons)}." for reasons in weak.values()]
        sentences += ["It had no blood samples."] * unsampled + [*fits[0].warnings]
    else:
        sentences.append(
            f"The estimate is very uncertain in {len(service.uncertain(place))} of these "
            f"{len(fits)} counties, and {unsampled} had no blood samples. The total leans on "
            "assumptions that they share, so its interval is too narrow."
        )
    if spread := service.over_rounds(place):
        sentences.append(
            "The fit is refined in rounds, and we chose when to stop after seeing the results. "
            f"Across the first {spread.rounds} rounds, the share infected has a range of "
            f"{interval(spread.least, spread.most, 'percent')}."
        )
    people = [county.population for county in place.counties]
    unfitted = np.average([fit.mobility_only.attack_rate for fit in fits], weights=people)
    sentences.append(
        "With contact rates taken straight from mobility, the share infected would be "
        f"{number(unfitted, 'percent')}."
    )
    if last_sample:
        sentences.append(f"The model saw no blood sample after {long_date(last_sample)}.")
    sentences.append(
        "It takes the blood test to find 82.5% of past infections, where 92.7% was later measured."
    )
    if carried:
        which = "This county was" if len(fits) == 1 else f"{carried} counties were"
        sentences.append(f"{which} carried over from an earlier fit.")
    return sentences


def fit_table(studies: Studies, place: Place) -> tuple[pd.DataFrame, Period]:
    """By week where the data folder has the counts, and otherwise the stored months."""
    service, inputs = studies.first_wave, studies.first_wave_inputs
    if inputs is None:
        return service.study.fit_check, "month"

    def compute() -> bytes:
        results, counts = service.study.counties, inputs.counts.complete
        table = first_wave_check(results, counts, [place], "week", count_days=True)
        return table.to_csv(index=False).encode()

    parts = (MODEL_VERSION, service.study.checksum, inputs.checksums, place.name)
    content, _ = service.cache.get_or_compute(
        cache_key("first-wave check by periods", *parts), compute
    )
    return pd.read_csv(io.BytesIO(content), parse_dates=["start", "end"]), "week"


def _checks(studies: Studies, place: Place) -> list[Any]:
    table, by = fit_table(studies, place)
    found = {stream: charts.check_chart(table, place, stream, by) for stream in STREAMS}
    absent = [STREAM_WORDS[stream].name.lower() for stream in STREAMS if not found[stream]]
    return [
        chart_grid(
            *(chart_card(chart, wide=name == "deaths") for name, chart in found.items() if chart)
        ),
        notice(f"There are no totals of {listed(absent)} to show for {place_words(place)}.")
        if absent
        else None,
    ]


def _beside_published(service: FirstWaveService) -> html.Div:
    rows = []
    for name, published in FIRST_WAVE_RESULTS.items():
        ours = service.summary(find_place(name))
        rows.append(
            [
                name,
                fine_cell(ours.attack_rate.at(-1)),
                fine_cell(published.attack_rate),
                short_date(ours.peak.date),
                short_date(published.peak),
            ]
        )
    return data_table(
        "Our fit and that of Ojal, Brand et al. (2021), on 30 September 2020",
        ["County", "Infected, ours", "Infected, published", "Peak, ours", "Peak, published"],
        rows,
    )


def _county_table(context: Context, service: FirstWaveService) -> html.Div:
    rows, weak = [], service.weaknesses(KENYA)
    for name in COUNTY_NAMES:
        summary, fit = service.summary(find_place(name)), service.study.counties[name].fit
        peak = summary.peak
        rows.append(
            [
                Cell(name, href=href(context, "/evidence", view="first-wave", place=name)),
                estimate_cell(summary.attack_rate.at(-1), "percent"),
                Cell(short_date(peak.date), peak.days.median, "unclear" if peak.doubt else ""),
                estimate_cell(summary.r0, "ratio"),
                Cell(f"{fit.blood_samples:,}", fit.blood_samples),
                "not known" if fit.deaths is None else Cell(f"{fit.deaths:,}", fit.deaths),
                "Uncertain" if name in weak else "",
            ]
        )
    return data_table(
        "The first wave to 30 September 2020, with 95% intervals",
        [
            "County",
            "Infected",
            "Peak",
            "R at the start",
            "Blood samples",
            "Reported deaths",
            "Note",
        ],
        rows,
        sortable=True,
    )
