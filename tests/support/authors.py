"""The authors' posterior draws, against which the check values were computed."""

from functools import cache

import pandas as pd

from kenyadash.bundle.fit_check import no_fit_check
from kenyadash.bundle.posterior import Bundle, CountyFit, draws_by_county


@cache
def authors_bundle(shared):
    draws = draws_by_county(pd.read_csv(shared / "reference/three-waves/authors_draws.csv.gz"))
    return Bundle(draws, dict.fromkeys(draws, CountyFit(origin="imported")), no_fit_check())
