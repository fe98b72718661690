"""What the parts of a run share."""

import itertools
import statistics
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from kenyadash.bundle.posterior import Bundle, read_bundle
from kenyadash.core.files import PRECOMPUTED_DIR
from kenyadash.models.pandemic.model import MODEL
from tests.support.server import Server, running_server


@dataclass
class Bench:
    """A `quick` run only shows that the benchmarks work. Its figures mean little."""

    quick: bool
    cache_dir: Path
    _scenarios: itertools.count = field(default_factory=itertools.count)

    @cached_property
    def bundle(self) -> Bundle:
        return read_bundle(PRECOMPUTED_DIR, MODEL)

    def server(self, workers: int = 2) -> AbstractContextManager[Server]:
        return running_server(workers=workers, cache_dir=self.cache_dir)

    def new_scenario(self) -> dict[str, Any]:
        """Never seen before. It starts on the first day, so it shares no day with its baseline."""
        change = -10 - next(self._scenarios) / 1000
        return {
            "model": MODEL.name,
            "mobility": [{"start": "2020-02-21", "change_percent": change}],
        }


def seconds_taken(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def median_seconds(work: Callable[[], object], times: int) -> float:
    return statistics.median(seconds_taken(work) for _ in range(times))
