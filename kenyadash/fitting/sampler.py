"""NUTS, by nutpie, on any log density that comes with its gradient."""

import inspect
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from arviz_stats.base import array_stats

with warnings.catch_warnings():
    # nutpie imports ArviZ, which announces its next version once a day.
    warnings.simplefilter("ignore", FutureWarning)
    import nutpie
    from nutpie.compiled_pyfunc import from_pyfunc

LogDensity = Callable[[np.ndarray], tuple[float, np.ndarray]]
# The last nutpie for Python 3.11 knows only the second name, which later ones deprecate.
_LOW_RANK: dict[str, Any] = (
    {"adaptation": "low_rank"}
    if "adaptation" in inspect.signature(nutpie.sample).parameters
    else {"low_rank_modified_mass_matrix": True}
)


@dataclass(frozen=True, eq=False)
class Chains:
    """Draws after tuning. `points` is (chains, draws, dimensions); the rest are (chains, draws)."""

    points: np.ndarray
    log_density: np.ndarray
    diverged: np.ndarray

    @property
    def divergences(self) -> int:
        return int(self.diverged.sum())

    @cached_property
    def max_rhat(self) -> float:
        """The worst rank-normalised split R-hat."""
        return float(np.max(array_stats.rhat(self.points, chain_axis=0, draw_axis=1)))

    @cached_property
    def min_ess(self) -> float:
        """The smallest bulk effective sample size."""
        return float(np.min(array_stats.ess(self.points, chain_axis=0, draw_axis=1, method="bulk")))

    def thinned(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """`count` evenly spaced draws, as (count, dimensions).

        They are shuffled, so that any first few are a fair sample and separate fits pair at random.
        """
        pooled = self.points.reshape(-1, self.points.shape[-1])
        return pooled[rng.permutation(np.linspace(0, len(pooled) - 1, count).astype(int))]


def sample(
    log_density: LogDensity,
    starts: Sequence[np.ndarray] | np.ndarray,
    *,
    seed: int,
    tune: int = 400,
    draws: int = 500,
    target_accept: float = 0.8,
    max_depth: int = 8,
) -> Chains:
    """Run one chain from each start. They run in turn, since whole fits run in parallel."""
    chains = []
    for start, chain_seed in zip(
        starts, np.random.SeedSequence(seed).generate_state(len(starts)), strict=True
    ):
        trace = nutpie.sample(
            _as_model(log_density, np.array(start, float)),
            chains=1,
            cores=1,
            seed=int(chain_seed),
            tune=tune,
            draws=draws,
            target_accept=target_accept,
            maxdepth=max_depth,
            progress_bar=False,
            return_raw_trace=True,
            # The blocking form would swallow Ctrl-C and return a short chain.
            blocking=False,
            **_LOW_RANK,
        ).wait()
        (values,), (statistics,) = trace.get_arrow_trace()
        points = np.array(values.column("point").to_pylist())
        columns = (np.array(statistics.column(name).to_pylist()) for name in ("logp", "diverging"))
        chains.append([column[tune:] for column in (points, *columns)])
    return Chains(*map(np.stack, zip(*chains, strict=True)))


def _as_model(log_density: LogDensity, start: np.ndarray) -> object:
    return from_pyfunc(
        len(start),
        lambda: log_density,
        lambda *_: lambda point: {"point": point.copy()},
        [np.dtype(float)],
        [start.shape],
        ["point"],
        make_initial_point_fn=lambda _: start.copy(),
    )
