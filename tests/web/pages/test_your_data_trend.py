import numpy as np
import pytest
from plotly.io.json import to_json_plotly

from kenyadash.core.counties import COUNTY_NAMES
from kenyadash.data.counts.reader import read_counts
from kenyadash.web.pages.your_data.trend import section
from tests.support.known_r import as_csv, table


@pytest.mark.slow
def test_many_counties_take_turns_and_a_few_never_wait(context):
    def shown(count):
        tables = (table(np.arange(28) % 5 + 20, name) for name in COUNTY_NAMES[:count])
        return to_json_plotly(section(context, read_counts(as_csv(*tables), "counts.csv")))

    with context.cache.lease("your-data-trend"):
        assert "The server is busy" in shown(6)
        assert "Reported cases in 2 counties" in shown(2)
    assert "Reported cases in 6 counties" in shown(6)
