"""Simultaneous visitors, played by Locust on loopback for a fixed time."""

import csv
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.bench import Bench
from benchmarks.rows import Row, duration

VISITORS = Path(__file__).with_name("visitors.py")


def measure(bench: Bench) -> list[Row]:
    crowds, seconds = ((5,), 20) if bench.quick else ((50, 100, 150), 90)
    return [row for visitors in crowds for row in _crowd(bench, visitors, seconds)]


def _crowd(bench: Bench, visitors: int, seconds: int) -> list[Row]:
    with bench.server() as server, tempfile.TemporaryDirectory() as folder:
        command = [
            *(sys.executable, "-m", "locust", "--locustfile", VISITORS, "--headless"),
            *("--host", server.url.rstrip("/"), "--users", str(visitors), "--spawn-rate", "5"),
            *("--run-time", f"{seconds}s", "--stop-timeout", "20", "--csv", f"{folder}/run"),
            *("--only-summary", "--loglevel", "ERROR", "--exit-code-on-error", "0"),
        ]
        # Locust's own table, by kind of request, goes with the progress messages.
        subprocess.run(command, check=True, stdout=sys.stderr, timeout=seconds + 120)
        by_name = {line["Name"]: line for line in _read(Path(folder, "run_stats.csv"))}
        crashes = sum(int(line["Count"]) for line in _read(Path(folder, "run_exceptions.csv")))
    total = by_name["Aggregated"]
    errors, answers = int(total["Failure Count"]) + crashes, int(total["Request Count"])
    slow, county_map = (float(by_name[name]["95%"]) / 1000 for name in ("Aggregated", "new map"))
    return [
        Row(
            f"{visitors} simultaneous visitors for {seconds} s",
            f"{answers:,} answers, {errors} errors, 95% within {duration(slow)}",
            "no errors, 95% within 1 s",
            errors == 0 and slow <= 1,
        ),
        Row(
            "their scenario maps alone",
            f"95% within {duration(county_map)}",
            "1.5 s",
            county_map <= 1.5,
        ),
    ]


def _read(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text().splitlines()))
