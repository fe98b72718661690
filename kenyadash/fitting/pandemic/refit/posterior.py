"""One county's posterior in each joint draw, given that draw of the other 46 counties."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np
from scipy.linalg import block_diag, solve_triangular

from kenyadash.core.counties import COUNTIES, County
from kenyadash.fitting.pandemic.likelihood import Likelihood
from kenyadash.fitting.pandemic.posterior import last_observed_day
from kenyadash.fitting.pandemic.refit.counts import CountyCounts
from kenyadash.models.pandemic import streams
from kenyadash.models.pandemic.epidemic import simulate
from kenyadash.models.pandemic.parameters import DRIFTS, PROJECTION_END, ROWS, Draws, as_draws
from kenyadash.models.pandemic.priors import BELIEFS, Assumptions, Prior, levels_of
from kenyadash.models.transmission.constants import Values

# A county's own returns may count more or fewer of its cases and deaths than other sources do.
# The log of that *footing* is normal about zero, with these standard deviations.
FOOTING_SPREADS = {"pcr_positive": 1.0, "deaths": 0.5}
# How far the deaths' footing may stray from what the days in common show.
_FOOTING_SLACK = 0.1

_NUDGE = 1e-6
# Log means are linear in these, so their slopes are worked out only once.
_LINEAR = ("detection", "fatality", "testing_drift", "reporting_drift")
# Stored draws are rounded, which can put one on the very edge of its range.
_FURTHEST_DEPARTURE = 8.0


class CountyPrior:
    """The prior of the parameters in which counties differ, given the other counties' values.

    A bundle holds each county's sum of a national, a regional and its own part. The three are
    normal, so the other counties' sums say exactly what is known of the first two.

    On the `unshared` days the county has counts, and the joint fit had none. What the others share
    there is only a guess, so the county's drift has the whole of its prior instead.
    """

    def __init__(
        self, county: County, draws: Mapping[str, Draws], unshared: range = range(0)
    ) -> None:
        prior = Prior(PROJECTION_END, Assumptions())
        at = COUNTIES.index(county)
        others = np.arange(len(COUNTIES)) != at
        regions = np.array([levels_of(each)[1] for each in COUNTIES])
        centres = np.array([prior.centre(each) for each in COUNTIES])[..., None]
        self.table = np.vstack(draws[county.name])
        self.rows: dict[str, np.ndarray] = {}
        means, loadings, present = [], [], []
        for name, belief in BELIEFS.items():
            values = np.array([np.atleast_2d(getattr(draws[c.name], name)) for c in COUNTIES])
            # It is shared, or belongs to a variant that had not come when the fit was made.
            if not belief.county or (values == values[0]).all():
                continue
            rows = self.rows[name] = np.atleast_1d(np.arange(len(self.table))[ROWS[name]])
            with np.errstate(divide="ignore", invalid="ignore"):
                departures = np.nan_to_num(belief.scale.from_natural(values) - centres[:, rows])
            departures = departures.clip(-_FURTHEST_DEPARTURE, _FURTHEST_DEPARTURE)
            covariance = belief.national**2 + belief.regional**2 * (regions[:, None] == regions)
            covariance += belief.county**2 * np.eye(len(COUNTIES))
            weights = np.linalg.solve(covariance[np.ix_(others, others)], covariance[others, at])
            spread = np.sqrt(covariance[at, at] - weights @ covariance[others, at])
            mean = np.tensordot(weights, departures[others], 1)
            smoothing = prior.loadings[2][np.ix_(rows, rows)] / belief.county
            spreads, own = np.full(len(rows), spread), departures[at]
            if name == "drift":
                # A knot first acts on the day after the one before it.
                is_unshared = np.isin(DRIFTS[name].days - DRIFTS[name].spacing_days + 1, unshared)
                spreads[is_unshared] = np.sqrt(covariance[at, at])
                mean, own = (
                    smoothing @ (~is_unshared[:, None] * np.linalg.solve(smoothing, each))
                    for each in (mean, own)
                )
            means.append(centres[at, rows] + mean)
            loadings.append(smoothing * spreads)
            present.append(centres[at, rows] + own)
        self._means, self._loadings = np.vstack(means), block_diag(*loadings)
        # The standard normals that give the county's draws as they are, as (draws, unknowns).
        self.present = solve_triangular(
            self._loadings, np.vstack(present) - self._means, lower=True
        ).T

    def draws(self, unknowns: Values, joint: np.ndarray) -> Draws:
        """At each row of `unknowns`, in the joint draw that `joint` names for it."""
        table = self.table[:, joint]
        values, start = self._means[:, joint] + self._loadings @ unknowns.T, 0
        for name, rows in self.rows.items():
            table[rows] = BELIEFS[name].scale.to_natural(values[start : start + len(rows)])
            start += len(rows)
        return as_draws(table)


def _footing(counts: CountyCounts, stream: str) -> tuple[float, float]:
    """The mean and standard deviation of a log footing's prior.

    Where both sources count the same days' deaths, their ratio measures it. That of positives does
    not, since the two may also differ in their tests.
    """
    if not counts.has_footing(stream):
        return 0.0, 0.0
    spread, both = FOOTING_SPREADS[stream], np.add(counts.overlap[stream], 0.5)
    if stream != "deaths":
        return 0.0, spread
    variance = (1 / both).sum() + _FOOTING_SLACK**2
    trust = spread**2 / (spread**2 + variance)
    return trust * np.log(both[0] / both[1]), np.sqrt(trust * variance)


class CountyPosterior:
    """Its unknowns are those of the prior that the data can move, and then the two footings.

    Methods take them as (points, unknowns), with the `joint` draw that each point belongs to.
    """

    def __init__(self, prior: CountyPrior, counts: CountyCounts) -> None:
        self.prior, self._data = prior, counts.observations
        self.likelihood = Likelihood(self._data)
        days = last_observed_day(self._data)
        self._vaccinated = self._data.vaccinated[0, :days]
        names = np.array([name for name, rows in prior.rows.items() for _ in rows])
        self._is_reached = np.ones(len(names), bool)
        for name, knots in DRIFTS.items():
            self._is_reached[names == name] = (knots.days - knots.spacing_days < days)[
                : (names == name).sum()
            ]
        self._is_linear = np.append(np.isin(names[self._is_reached], _LINEAR), [True, True])
        self.size = len(self._is_linear)

        self._centres, self._spreads = np.array([_footing(counts, s) for s in FOOTING_SPREADS]).T
        self._from_returns = np.zeros((len(self.likelihood.observed), len(FOOTING_SPREADS)))
        for column, (stream, name) in enumerate(
            zip(FOOTING_SPREADS, ("positives", "deaths"), strict=True)
        ):
            self._from_returns[self.likelihood.stream == name, column] = counts.own_share(stream)

    @property
    def start(self) -> Values:
        """The county's draws as they are."""
        return np.pad(self.prior.present[:, self._is_reached], ((0, 0), (0, len(self._spreads))))

    def draws(self, unknowns: Values, rng: np.random.Generator) -> tuple[Draws, dict[str, Values]]:
        """One for each joint draw, and its log footings. What no data reach follows its prior."""
        own, footings = self._split(unknowns, rng.standard_normal(self.prior.present.shape))
        draws = self.prior.draws(own, np.arange(len(own)))
        return draws, dict(zip(FOOTING_SPREADS, footings.T, strict=True))

    def predictions(self, unknowns: Values, joint: np.ndarray) -> Values:
        """The likelihood's predictions, as (points, rows)."""
        with np.errstate(all="ignore"):
            return self.likelihood.predictions(self._means(unknowns, joint)).T

    def log_likelihoods(self, predictions: Values) -> Values:
        """It is −∞ where the model breaks down."""
        with np.errstate(all="ignore"):
            values = self.likelihood.log_likelihood(predictions.T)
        return np.where(np.isfinite(values), values, -np.inf)

    def slopes(self, unknowns: Values, joint: int) -> Values:
        """Of one point's predictions, as (rows, unknowns), by forward differences."""
        slopes = np.empty((len(self.likelihood.observed), self.size))
        slopes[:, self._is_linear] = self._linear_slopes
        with np.errstate(all="ignore"):
            means, slopes[:, ~self._is_linear] = self._log_slopes(unknowns, joint, ~self._is_linear)
            slopes *= self.likelihood.prediction_slopes(means)[:, None]
        return np.nan_to_num(slopes, posinf=0, neginf=0)

    @cached_property
    def _linear_slopes(self) -> Values:
        return self._log_slopes(np.zeros(self.size), 0, self._is_linear)[1]

    def _log_slopes(self, unknowns: Values, joint: int, which: np.ndarray) -> tuple[Values, Values]:
        points = np.vstack([unknowns, unknowns + _NUDGE * np.eye(self.size)[which]])
        means = self._means(points, np.full(len(points), joint), same_steps=True)
        return means[:, 0], np.log(means[:, 1:] / means[:, :1]) / _NUDGE

    def _split(self, unknowns: Values, otherwise: Values) -> tuple[Values, Values]:
        own, footings = np.hsplit(unknowns, [-len(self._spreads)])
        otherwise[:, self._is_reached] = own
        return otherwise, self._centres + footings * self._spreads

    def _means(self, unknowns: Values, joint: np.ndarray, same_steps: bool = False) -> Values:
        data = self._data
        own, footings = self._split(unknowns, np.zeros((len(joint), len(self._is_reached))))
        draws = self.prior.draws(own, joint)
        epidemic = simulate(data.counties[0], draws, self._vaccinated, same_steps=same_steps)
        means = [
            streams.positives(epidemic, data.positives[0]),
            streams.deaths(epidemic, data.deaths[0]),
            streams.blood_positivity(epidemic, data.blood.day, data.blood.adult),
            streams.survey_positivity(epidemic, data.surveys.day),
        ]
        return np.concatenate(means) * np.exp(self._from_returns @ footings.T)
