from dataclasses import replace

import pandas as pd

from kenyadash.core.counties import find_place
from kenyadash.web.fit_tables import fit_table, periods_for
from tests.support.sums import sums


def test_a_site_with_weekly_files_offers_no_days(context):
    weeks = pd.period_range("2021-01-04", periods=8, freq="W")
    counts = sums(*(("Kisumu", w.start_time, w.end_time.date(), {"deaths": 3}) for w in weeks))
    weekly, kisumu = replace(context, counts={context.model.name: counts}), find_place("Kisumu")
    assert periods_for(weekly, kisumu) == ("week", "month")
    assert periods_for(weekly, find_place("Lamu")) == ("month",)
    assert fit_table(weekly, kisumu, "week")["days"].tolist() == [7] * 8
