import numpy as np
import pandas as pd
import pytest

from kenyadash.core.counties import find_place
from kenyadash.models.pandemic.model import MODEL
from kenyadash.text.far_counts import distance
from tests.support.shipped import shipped_bundle

WAVE = 20 + 300 * np.exp(-(((np.arange(26) - 11) / 3) ** 2))


@pytest.fixture(scope="module")
def bundle():
    return shipped_bundle(MODEL)


def judged(bundle, observed, start="2021-01-04", longest=1, mean=WAVE):
    starts = pd.date_range(start, periods=len(mean), freq="7D")
    rows = pd.DataFrame({"start": starts, "end": starts + pd.Timedelta(days=6), "mean": mean})
    rows = rows.assign(observed=np.round(observed), lower=np.floor(0.4 * mean), upper=2 * mean + 2)
    rows = rows.assign(tested=np.nan, days=7, longest=longest)
    return distance(rows, "pcr_positive", bundle, find_place("Kisumu"))


def test_ordinary_misses_are_not_far(bundle):
    assert judged(bundle, WAVE * np.where(np.arange(26) % 9 == 0, 3, 1.2)) is None


@pytest.mark.parametrize(
    ("observed", "options", "how", "cause"),
    [
        (7 * WAVE, {}, "about 7 times", "Weekly sums may have been read as single days"),
        (7 * WAVE, {"longest": 7}, "about 7 times", "more than positive PCR tests"),
        (WAVE / 7, {"longest": 7}, "about 14%", "daily averages"),
        (WAVE / 4, {}, "%", "only some of the county's facilities"),
        (np.cumsum(WAVE), {}, "times", "running totals"),
        (np.roll(WAVE, 4), {}, "close to it in total", "about 4 weeks later"),
        (np.roll(WAVE, -5), {}, "close to it in total", "about 5 weeks earlier"),
        (WAVE * (np.arange(26) % 2), {}, "about 50%", "Zeros may stand for"),
        (3 * WAVE, {"start": "2023-01-02"}, "about 3 times", "data end on 31 December 2022"),
        (3 * WAVE, {"start": "2022-01-03"}, "about 3 times", "county data end on 26 September"),
    ],
    ids=range(10),
)
def test_the_first_cause_comes_from_the_pattern(bundle, observed, options, how, cause):
    found = judged(bundle, observed, **options)
    assert how in found.how
    assert cause in found.causes[0]


def test_small_counts_inside_their_ranges_can_add_up_to_too_many(bundle):
    assert "about 4 times" in judged(bundle, np.full(26, 2), mean=np.full(26, 0.5)).how
