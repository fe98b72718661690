"""`kenyadash fit --model pandemic` on one county's file, from the process's start to its end.

The files are made up from a shipped draw, and lie on the shipped fit's monthly totals. Nairobi's
that ends in 2021 needs a second fit for its outlook, and the one to 2023 has the most unknowns.
"""

import os
import subprocess
import sys
from datetime import date
from functools import partial

from benchmarks.bench import Bench, seconds_taken
from benchmarks.rows import Row, duration
from kenyadash.bundle.posterior import read_bundle, write_bundle
from kenyadash.core.files import PRECOMPUTED_DIR
from kenyadash.models.pandemic.model import MODEL
from tests.support.returns import made_up_returns, with_draws

_TARGET_SECONDS = 60
_FIRST = date(2021, 6, 7)
# The county, its last day, and whether the kernels have been compiled.
_CASES = (
    ("Kisumu", date(2021, 12, 19), True),
    ("Nairobi", date(2021, 12, 19), True),
    ("Nairobi", date(2023, 11, 26), True),
    ("Kisumu", date(2021, 12, 19), False),
)


def measure(bench: Bench) -> list[Row]:
    shipped, rows = read_bundle(PRECOMPUTED_DIR, MODEL), []
    truth = with_draws(shipped, [0])
    for number, (county, last, is_compiled) in enumerate(_CASES[: 1 if bench.quick else None]):
        folder = bench.cache_dir / f"refit-{number}"
        (folder / "data").mkdir(parents=True)
        table = made_up_returns(county, truth.draws[county], _FIRST, last).table
        # The reader refuses a day with more positives than tests, which the noise can give.
        table["pcr_positive"] = table["pcr_positive"].clip(upper=table["pcr_tests"])
        columns = ["date", "county", "pcr_positive", "pcr_tests", "deaths"]
        table[columns].to_csv(folder / "returns.csv", index=False, float_format="%.0f")
        if bench.quick:
            write_bundle(folder / "out", with_draws(shipped, slice(6)))
        environment = {**os.environ, "KENYADASH_DATA": str(folder / "data")}
        if not is_compiled:
            environment["NUMBA_CACHE_DIR"] = str(folder / "kernels")
        command = [sys.executable, "-m", "kenyadash", "fit", "--model", "pandemic"]
        command += ["--data", str(folder / "returns.csv"), "--out", str(folder / "out")]
        taken = seconds_taken(
            partial(subprocess.run, command, check=True, capture_output=True, env=environment)
        )
        work = f"refit {county} to {last:%B %Y}" + ("" if is_compiled else ", compiling first")
        rows.append(Row(work, duration(taken), f"{_TARGET_SECONDS} s", taken <= _TARGET_SECONDS))
    return rows
