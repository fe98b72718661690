"""`kenyadash trend` on two years of noisy daily counts for every county, start-up included."""

import json
import subprocess
import sys
from datetime import date

import numpy as np

from benchmarks.bench import median_seconds
from benchmarks.rows import Row, duration
from kenyadash.core.counties import COUNTY_NAMES
from tests.support.known_r import as_csv, noisy, table

DAYS = 730
MOST_SECONDS = 5


def measure(bench):
    rng, file = np.random.default_rng(0), bench.cache_dir / "trend.csv"
    days = np.arange(60 if bench.quick else DAYS)
    waves = (50 * np.exp(1.5 * np.sin(days / 30 + shift)) for shift in range(len(COUNTY_NAMES)))
    tables = (
        table(noisy(wave, rng), name, start=date(2023, 1, 2))
        for wave, name in zip(waves, COUNTY_NAMES, strict=True)
    )
    file.write_bytes(as_csv(*tables))

    def run():
        command = [sys.executable, "-m", "kenyadash", "trend", str(file), "--json"]
        printed = subprocess.run(command, capture_output=True, check=True).stdout
        if len(json.loads(printed)["counties"]) != len(COUNTY_NAMES):
            raise RuntimeError("Some county has no estimate.")

    seconds = median_seconds(run, 1 if bench.quick else 3)
    work = f"`kenyadash trend`, {len(COUNTY_NAMES)} counties of {len(days)} days"
    return [Row(work, duration(seconds), f"{MOST_SECONDS} s", seconds <= MOST_SECONDS)]
