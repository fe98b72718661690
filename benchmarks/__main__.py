"""Runs the benchmarks and prints the table for docs/performance.md."""

import argparse
import importlib
import os
import platform
import re
import sys
import tempfile
from datetime import date
from pathlib import Path

import psutil

from benchmarks.bench import Bench
from benchmarks.rows import markdown

# Each is a module here with `measure(bench) -> list[Row]`.
PARTS = (
    "scenario",
    "browser",
    "start",
    "memory",
    "draws",
    "load",
    "own_refit",
    "outbreak",
    "briefing",
    "reader",
    "refit",
    "trend",
)


def describe_machine() -> str:
    details = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.+)", details.read_text()) if details.exists() else None
    return (
        f"{os.cpu_count()} cores of {model[1] if model else platform.machine()}, "
        f"{psutil.virtual_memory().total / 2**30:.0f} GiB, {platform.system()}, "
        f"Python {platform.python_version()}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument("--quick", action="store_true", help="only check that they work")
    options = parser.parse_args()
    if unknown := sorted(set(options.parts) - set(PARTS)):
        parser.error(f"there is no part called {unknown[0]}; the parts are {', '.join(PARTS)}")
    if (busy := psutil.cpu_percent(interval=1)) > 20:
        print(f"The machine is {busy:.0f}% busy already, which inflates times.", file=sys.stderr)
    rows = []
    with tempfile.TemporaryDirectory(prefix="kenyadash-bench-") as folder:
        bench = Bench(options.quick, Path(folder))
        for part in options.parts or PARTS:
            print(f"Measuring: {part}", file=sys.stderr)
            found = importlib.import_module(f"benchmarks.{part}").measure(bench)
            # A later part may fail, or be stopped.
            print(markdown(found), file=sys.stderr)
            rows += found
    kind = "A quick check, not to be quoted," if options.quick else "Measured"
    print(f"{kind} on {date.today()}, on {describe_machine()}.\n\n{markdown(rows)}")


if __name__ == "__main__":
    main()
