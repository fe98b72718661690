import numpy as np

from kenyadash.charts.outcomes_table import outcomes_table
from kenyadash.core.intervals import estimate
from kenyadash.models.pandemic.model import MODEL
from kenyadash.scenarios.comparison import Comparison, compare
from kenyadash.scenarios.peaks import RivalPeak, peak_days, rival_peak
from kenyadash.scenarios.service import Service
from kenyadash.text.findings import findings
from tests.support.shipped import shipped_bundle

JUNE, DECEMBER = np.arange(460, 470), np.arange(660, 670)


def test_one_wave_is_summarised_as_any_other_figure():
    assert peak_days(JUNE) == estimate(JUNE)
    assert rival_peak(JUNE) is None


def test_draws_split_evenly_between_waves_give_no_date_between_them():
    days = np.concatenate([DECEMBER, JUNE])
    assert peak_days(days).median == JUNE[-1]
    assert rival_peak(days) == RivalPeak(664.5, 0.5)


def test_an_end_of_the_interval_does_not_fall_between_waves_either():
    days = np.concatenate([JUNE, JUNE, JUNE, DECEMBER[:1]])
    assert peak_days(days).upper == JUNE[-1]
    assert rival_peak(days) is None


def test_kisumu_peaks_in_delta_or_in_omicron_and_says_so():
    bundle = shipped_bundle(MODEL)
    scenario = {"model": "pandemic", "vaccination": {"scale_percent": 0}}
    compared = compare(Service(bundle), Comparison(place="Kisumu", scenarios=[scenario]))
    cell = outcomes_table(compared).rows[0].cells[-1]
    assert cell.value.endswith("Jun 2021") and cell.interval.endswith("Dec 2021, in another wave")
    assert "(or in another wave, around" in findings(bundle, compared)[0].details[-1]
