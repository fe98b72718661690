"""From made-up runs, whose answers are known, to summaries, sentences and charts."""

import numpy as np
import pytest
from hypothesis import given, settings

from kenyadash.cache import NoCache
from kenyadash.charts.outbreak import age_chart, curve_chart, spread_map
from kenyadash.charts.payload import payload
from kenyadash.models.outbreak.built_in import built_in_inputs
from kenyadash.models.outbreak.epidemic import Run
from kenyadash.planner.plan import Days, Plan
from kenyadash.planner.results import Results
from kenyadash.planner.runs import epidemic_of, joined, kept
from kenyadash.planner.service import Planner
from kenyadash.planner.summary import forecast_of
from kenyadash.text.outbreak import chance_with_interval, outbreak_findings
from tests.support.outbreak import plans

KENYA = built_in_inputs()
PLAIN = Plan(days=365)
DISTANCED = Plan(days=365, distancing=Days(start_day=0, end_day=90))


def run(shares_by_day, still_infected=0):
    """On each day given, that share of every county is infected; 1 in 100 have symptoms."""
    infections = np.zeros((365, 47))
    for day, share in shares_by_day.items():
        infections[day - 1] = share * KENYA.county_population
    by_age = np.full(17, infections.sum() / 17)
    return kept(Run(3, 0.99 * infections, infections / 100, by_age, by_age / 100, still_infected))


FIZZLE, EARLY, LATE = run({3: 1e-6}), run({60: 0.8}), run({10: 1e-5, 160: 0.78})


def forecast(plan, runs):
    return forecast_of(plan, KENYA, joined(runs), epidemic_of(plan, KENYA))


def against_early(runs):
    return Results(forecast(DISTANCED, runs), forecast(PLAIN, [EARLY] * len(runs)))


def previewed(plan):
    planner = Planner({}, NoCache())
    return Results(*map(planner.preview, planner.compared_plans(plan)), is_preview=True)


def test_figures_are_of_the_runs_that_take_off_and_say_so():
    results = Results(forecast(PLAIN, [FIZZLE] * 30 + [EARLY] * 10))
    findings = outbreak_findings(results)
    assert findings.headline == (
        "The outbreak dies out in 30 of 40 runs (75%). "
        "If it takes off, it infects 80% of people and peaks around day 60."
    )
    assert findings.warnings[0].startswith("The figures rest on only 10 runs")
    assert results.forecast.attack_rate.median == pytest.approx(1e-6)
    curve, the_map = curve_chart(results, "daily_cases"), spread_map(results)
    for chart in (curve, the_map, age_chart(results)):
        assert chart.caption.interval.endswith("of the 10 of 40 runs that take off")
    assert curve.series[0].y[59] == pytest.approx(0.008 * KENYA.population.sum())
    lamu = dict(zip(the_map.dates, the_map.values["Lamu"].value, strict=True))
    assert (lamu["Day 55"], lamu["Day 60"]) == pytest.approx((0, 0.8))


def test_a_curve_marks_the_height_of_peaks_that_its_median_line_misses():
    results = Results(forecast(PLAIN, [run({day: 0.5}) for day in range(50, 90)]))
    curve = curve_chart(results, "daily_infections")
    assert max(curve.series[0].y) == 0
    assert curve.reference.value == pytest.approx(0.5 * KENYA.population.sum())


def test_a_rare_epidemic_is_mentioned_but_not_summarised_alone():
    results = Results(forecast(PLAIN, [FIZZLE] * 99 + [EARLY]))
    findings = outbreak_findings(results)
    assert findings.headline == "The outbreak dies out in 99 of 100 runs (99%)."
    assert "there are 48 (48 to 48) new infections" in findings.details[0]
    assert "does take off in 1 of 100 runs (1.0%), infecting up to 80%" in findings.details[0]
    assert age_chart(results).caption.interval.endswith("all 100 runs")
    people = spread_map(results).values["Nairobi"].value
    assert people[-1] == pytest.approx(1e-6 * KENYA.county_population[46], abs=0.05)


def test_a_rebound_is_counted_and_a_delay_is_not_passed_off_as_prevention():
    _, compared, rebound = outbreak_findings(against_early([LATE] * 45 + [FIZZLE] * 5)).details
    assert "Where it takes off either way, the plan brings 9,510 " in compared
    assert "a peak 100 days" in compared
    assert "buy time more than they prevent" in compared
    assert "on day 90, the outbreak rebounds in 45 of 50 runs (90%)" in rebound
    assert "peaks on day 160" in rebound


def test_an_interval_that_spans_zero_is_no_clear_difference_and_a_rise_is_called_one():
    results = against_early([run({50: 0.81}), run({70: 0.82})] * 20)
    _, compared, rebound = outbreak_findings(results).details
    assert "more cases" in compared
    assert "fewer" not in compared
    assert compared.endswith("makes no clear difference to the day of the peak.")
    assert rebound == "No new wave follows the lifting of distancing on day 90, in any run."


def test_when_either_wave_may_be_the_worse_the_headline_gives_both():
    headline = outbreak_findings(against_early([EARLY] * 18 + [LATE] * 22)).headline
    assert headline.endswith("peaking around day 60 in some runs and day 160 in others.")


def test_growth_that_never_stopped_is_not_called_a_rebound():
    rebound = outbreak_findings(against_early([run({89: 0.01, 110: 0.7})] * 40)).details[-1]
    assert rebound.startswith("The outbreak is still growing at the lifting of distancing")


def test_runs_cut_short_have_not_died_out_and_bring_a_warning():
    smouldering, growing = run({300: 1e-5}, still_infected=20), run({365: 0.1}, 1e6)
    results = Results(forecast(PLAIN, [FIZZLE] * 4 + [smouldering] * 6 + [growing] * 10))
    findings = outbreak_findings(results)
    assert findings.headline == (
        "The outbreak dies out in 4 of 20 runs (20%) and smoulders on in 6 of 20 runs (30%). "
        "If it takes off, it infects 10% of people by day 365, and is not over."
    )
    assert "still under way on day 365 in 16 of 20 runs" in findings.warnings[0]


@pytest.mark.parametrize(("end_day", "warns"), [(60, False), (365, True)])
def test_a_preview_that_rebounds_from_a_fraction_of_a_person_says_so(end_day, warns):
    findings = outbreak_findings(previewed(Plan(distancing=Days(end_day=end_day))))
    assert any("less than one infected person" in line for line in findings.warnings) == warns


def test_no_run_dying_out_does_not_mean_never():
    assert chance_with_interval(0, 200)[2:] == pytest.approx((0, 0.0188), abs=1e-4)
    assert chance_with_interval(0.5, 100)[2:] == pytest.approx((0.4038, 0.5962), abs=1e-4)


@pytest.mark.slow
@settings(max_examples=20)
@given(plans())
def test_any_preview_is_labelled_and_claims_no_interval(plan):
    results = previewed(plan)
    findings = outbreak_findings(results)
    assert findings.headline.startswith("On its average path")
    assert not any(" run" in sentence or "(" in sentence for sentence in findings.details)
    for chart in (curve_chart(results, "daily_infections"), age_chart(results)):
        assert all(series.lower is None for series in chart.series)
        assert chart.caption.interval.startswith("Preview")
    assert len(payload(spread_map(results))["steps"]) == 48
