from datetime import date

import numpy as np
import pytest

from kenyadash.bundle.fit_check import fit_rows
from kenyadash.bundle.refit_plan import plan_refit
from kenyadash.core.counties import find_county, find_place
from kenyadash.core.dates import day_of
from kenyadash.fitting.pandemic.prepare import prepare
from kenyadash.fitting.pandemic.refit.counts import folder_counts, lay_over
from tests.support.returns import between
from tests.support.sums import sums

pytestmark = pytest.mark.slow
KISUMU = find_county("Kisumu")
# From a Wednesday, so that it straddles a week and a month at each edge.
FIRST, LAST = date(2021, 2, 17), date(2021, 3, 16)
RETURNS = sums(("Kisumu", FIRST, LAST, {"pcr_positive": 1000}))


def laid(bundle, returns, folder, county=KISUMU, **options):
    plan = plan_refit(bundle, returns, county, folder is not None, **options)
    return lay_over(bundle, plan, returns, folder)


def test_a_folder_alone_gives_what_the_full_fit_saw(shipped_pandemic, folder):
    nairobi = find_county("Nairobi")
    found = laid(shipped_pandemic, folder_counts(folder), folder, nairobi, alone=True)
    full = prepare(folder)
    at, data = full.counties.index(nairobi), found.observations
    for mine, theirs in ((data.positives, full.positives), (data.deaths, full.deaths)):
        assert np.array_equal(mine[0].last_day, theirs[at].last_day)
        assert np.array_equal(mine[0].count, theirs[at].count)
        # The bundle keeps the usual share of tests to three figures.
        assert mine[0].testing == pytest.approx(theirs[at].testing, rel=0.01)
    assert np.array_equal(data.blood.positive, full.blood.positive[full.blood.county == at])
    assert np.array_equal(data.surveys.day, full.surveys.day[full.surveys.county == at])
    assert not len(data.national_cases) and not found.has_footing("pcr_positive")


def test_returns_replace_a_folders_counts_on_their_own_days_and_stream(shipped_pandemic, folder):
    counts = laid(shipped_pandemic, RETURNS, folder)
    base = between(folder_counts(folder), "Kisumu", date(2020, 4, 13))
    replaced = between(base, "Kisumu", FIRST, LAST).table["pcr_positive"].sum()
    total = base.table["pcr_positive"].sum() - replaced + 1000
    assert counts.sums("pcr_positive").count.sum() == total
    assert counts.sums("deaths").count.sum() == base.table["deaths"].sum()
    assert counts.has_footing("pcr_positive") and not counts.has_footing("deaths")


def test_monthly_totals_stand_in_and_a_straddling_month_gives_way(shipped_pandemic):
    counts = laid(shipped_pandemic, RETURNS, None)
    months = fit_rows(shipped_pandemic.fit_check, find_place("Kisumu"), "pcr_positive")
    kept = months[~months["start"].between("2021-02-01", "2021-03-31")]
    assert counts.sums("pcr_positive").count.sum() == kept["observed"].sum() + 1000
    days = counts.runs("pcr_positive").days
    assert len(days) == len(set(days))
    blood = fit_rows(shipped_pandemic.fit_check, find_place("Kisumu"), "sero_positive")
    assert counts.observations.blood.tested.sum() == pytest.approx(blood["tested"].sum())
    assert counts.observations.blood.positive.sum() == pytest.approx(blood["observed"].sum())


def test_own_deaths_of_october_2021_are_not_taken_for_the_published_ones(shipped_pandemic, folder):
    october = sums(("Kisumu", date(2021, 10, 4), date(2021, 10, 31), {"deaths": 7}))
    assert laid(shipped_pandemic, october, folder).sums("deaths").count[-1] == 7


def test_nothing_after_until_is_used(shipped_pandemic, folder):
    data = laid(shipped_pandemic, RETURNS, folder, until=date(2021, 4, 4)).observations
    days = (data.positives[0].last_day, data.deaths[0].last_day, data.blood.day)
    assert np.concatenate(days).max() == day_of(date(2021, 4, 4))
