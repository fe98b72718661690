"""The service behind the planner's page and route: previews, ensembles, and the limits on them.

Nothing runs in the background. A page asks for an ensemble a step at a time, and each step leaves
its runs in the cache. So any worker can take the next step, a killed one loses a moment's work, and
a visitor who leaves or changes the plan stops costing anything.
"""

import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from kenyadash.cache import Cache, cache_key
from kenyadash.core.errors import InputError
from kenyadash.models.outbreak.built_in import built_in_inputs
from kenyadash.models.outbreak.inputs import Inputs
from kenyadash.models.outbreak.parameters import MODEL_VERSION
from kenyadash.planner.forecast import Forecast
from kenyadash.planner.plan import Plan
from kenyadash.planner.runs import (
    Runs,
    epidemic_of,
    joined,
    kept,
    run_many,
    runs_from_bytes,
)
from kenyadash.planner.summary import forecast_of

# Over all workers and replicas. Whole ensembles may not take the last, which is left for pages.
SLOTS = ("outbreak-slot-1", "outbreak-slot-2", "outbreak-slot-3")
_WHOLE_ENSEMBLE_SLOTS = SLOTS[:-1]
_STEP_SLOTS = SLOTS[::-1]
BATCH_RUNS = 20
# Raise it with any change to what `Runs` or `Forecast` hold.
_CACHED_FORM = 2


class BusyError(Exception):
    def __init__(self) -> None:
        super().__init__(
            "The outbreak planner is already running as many plans as it may at one time. "
            "Try again in a few seconds."
        )


class Progress(NamedTuple):
    """`forecasts` is empty until the end; then it has the plan's, and that with no measures."""

    runs_done: int
    forecasts: tuple[Forecast, ...] = ()


class Planner:
    def __init__(self, authors_inputs: Mapping[str, Inputs], cache: Cache) -> None:
        # The first is the default.
        self.input_sets = {**authors_inputs, "built-in": built_in_inputs()}
        self._cache = cache
        # Whoever waits for another's identical work holds no slot, but does hold one of the
        # worker's four threads. These leave one free whatever happens.
        self._whole_callers = threading.Semaphore(2)
        self._step_callers = threading.Semaphore(1)

    def with_inputs(self, plan: Plan) -> Plan:
        """The plan, naming the inputs that it will run on."""
        default, *_ = self.input_sets
        name = plan.inputs or default
        if name not in self.input_sets:
            allowed = ", ".join(f'"{name}"' for name in self.input_sets)
            raise InputError(
                f'inputs: this server has no data folder with the files for "{name}". '
                f"Allowed here: {allowed}.",
                ("inputs",),
            )
        return plan.model_copy(update={"inputs": name})

    def compared_plans(self, plan: Plan) -> list[Plan]:
        """The plan and, if it takes any measures, the same outbreak without them."""
        plan = self._settled(plan)
        return [plan, plan.without_measures()] if plan.measures else [plan]

    def preview(self, plan: Plan) -> Forecast:
        """One mean-field run, which takes milliseconds and needs no slot."""
        plan = self._settled(plan)
        epidemic = epidemic_of(plan, self._inputs(plan))
        runs = kept(epidemic.mean_field())
        return forecast_of(plan, self._inputs(plan), runs, epidemic).dated(plan.start_date)

    def forecast(self, plan: Plan) -> tuple[Forecast, bool]:
        """The whole ensemble, and whether it came from the cache. May raise `BusyError`."""
        plan = self._settled(plan)
        if found := self._cached_forecast(plan):
            return found, True

        def compute() -> bytes:
            with self._slot(_WHOLE_ENSEMBLE_SLOTS):
                batches = {numbers: self._cached_runs(plan, numbers) for numbers in _batches(plan)}
                if not any(batches.values()):
                    # All at once, so that no core waits for the end of a batch.
                    batches = {range(plan.runs): None}
                parts = [found or self._run(plan, numbers) for numbers, found in batches.items()]
                return self._summarised(plan, parts)

        with _admitted(self._whole_callers):
            content, from_cache = self._cache.get_or_compute(self._key(plan), compute)
        return _read(content, plan), from_cache

    def cached_forecasts(self, plan: Plan) -> tuple[Forecast, ...]:
        """One for each of `compared_plans` if all are ready, or else none."""
        found = [self._cached_forecast(each) for each in self.compared_plans(plan)]
        return tuple(filter(None, found)) if all(found) else ()

    def advance(self, plan: Plan, runs_done: int, seconds: float = 0.6) -> Progress:
        """Work for about `seconds` on the `compared_plans`. May raise `BusyError`.

        The caller keeps the count, so the end comes even if the cache forgets; the last step then
        repeats what was lost.
        """
        if forecasts := self.cached_forecasts(plan):
            return Progress(plan.runs * len(forecasts), forecasts)
        plans, stop = self.compared_plans(plan), time.monotonic() + seconds
        total = plan.runs * len(plans)
        with _admitted(self._step_callers), self._slot(_STEP_SLOTS):
            while runs_done < total:
                which, first = divmod(runs_done, plan.runs)
                if self._cache.get(self._key(plans[which])):
                    runs_done = (which + 1) * plan.runs
                    continue
                numbers = _batches(plan)[first // BATCH_RUNS]
                self._cache_runs(plans[which], numbers)
                runs_done = which * plan.runs + numbers.stop
                if time.monotonic() >= stop and runs_done < total:
                    return Progress(runs_done)
            gathered = [self._gathered(each) for each in plans]
        # Making up for lost runs may take long, so it comes under the limit on whole ensembles.
        whole = (
            found or self.forecast(each)[0] for each, found in zip(plans, gathered, strict=True)
        )
        return Progress(total, tuple(whole))

    def _settled(self, plan: Plan) -> Plan:
        return self.with_inputs(plan).model_copy(update={"days": plan.horizon})

    def _inputs(self, plan: Plan) -> Inputs:
        return self.input_sets[str(plan.inputs)]

    def _key(self, plan: Plan, numbers: range | None = None) -> str:
        # A run is the same however many are asked for, so batches are shared between sizes.
        identity = plan.model_dump(exclude={"runs", "start_date"})
        which = [numbers.start, numbers.stop] if numbers else plan.runs
        inputs = self._inputs(plan).checksum
        return cache_key("outbreak", MODEL_VERSION, _CACHED_FORM, inputs, identity, which)

    @contextmanager
    def _slot(self, names: tuple[str, ...]) -> Iterator[None]:
        for name in names:
            with self._cache.lease(name) as held:
                if held:
                    yield
                    return
        raise BusyError

    def _run(self, plan: Plan, numbers: range) -> Runs:
        return run_many(epidemic_of(plan, self._inputs(plan)), plan.seed, numbers)

    def _cache_runs(self, plan: Plan, numbers: range) -> None:
        key = self._key(plan, numbers)
        self._cache.get_or_compute(key, lambda: self._run(plan, numbers).to_bytes())

    def _cached_runs(self, plan: Plan, numbers: range) -> Runs | None:
        content = self._cache.get(self._key(plan, numbers))
        return runs_from_bytes(content) if content else None

    def _cached_forecast(self, plan: Plan) -> Forecast | None:
        content = self._cache.get(self._key(plan))
        return _read(content, plan) if content else None

    def _summarised(self, plan: Plan, parts: list[Runs]) -> bytes:
        """Without dates, since plans that differ only in theirs share it."""
        inputs, undated = self._inputs(plan), plan.model_copy(update={"start_date": None})
        forecast = forecast_of(undated, inputs, joined(parts), epidemic_of(plan, inputs))
        return forecast.model_dump_json().encode()

    def _gathered(self, plan: Plan) -> Forecast | None:
        """The forecast from the runs that the steps left, unless the cache has lost some."""
        if found := self._cached_forecast(plan):
            return found
        parts = [self._cached_runs(plan, numbers) for numbers in _batches(plan)]
        if not all(parts):
            return None
        content = self._summarised(plan, list(filter(None, parts)))
        self._cache.set(self._key(plan), content)
        return _read(content, plan)


def _read(content: bytes, plan: Plan) -> Forecast:
    return Forecast.model_validate_json(content).dated(plan.start_date)


@contextmanager
def _admitted(callers: threading.Semaphore) -> Iterator[None]:
    if not callers.acquire(blocking=False):
        raise BusyError
    try:
        yield
    finally:
        callers.release()


def _batches(plan: Plan) -> list[range]:
    return [
        range(plan.runs)[first : first + BATCH_RUNS] for first in range(0, plan.runs, BATCH_RUNS)
    ]
