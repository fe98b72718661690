"""Binomial counts, several times faster than NumPy's sampler.

A run needs millions of counts, each with its own size. Small ones, which decide whether an outbreak
survives or reaches a county, are exact. Large ones come from a normal curve corrected for skew,
with the binomial's mean and variance. Counts are whole floats.
"""

import math
from statistics import NormalDist

import numpy as np
from numba import njit

EXACT_BELOW_MEAN = 5.0
# Below that mean, a count beyond this one has a chance under 1e-19.
_MOST_EXACT_COUNT = 40
_RECIPROCALS = 1 / np.arange(1.0, _MOST_EXACT_COUNT + 1)

_NORMAL_SLICES = 4096
_NORMAL = np.array(
    list(map(NormalDist().inv_cdf, (np.arange(_NORMAL_SLICES) + 0.5) / _NORMAL_SLICES))
)
_NORMAL /= _NORMAL.std()

TABULATED_SIZES = 128
_GUIDE_SLICES = 128

_compile = njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
_inline = njit(cache=True, nogil=True, fastmath=True, error_model="numpy", inline="always")


@_compile
def uniform(counter: int) -> float:
    """Number `counter` of the SplitMix64 sequence (Steele, Lea and Flood 2014), in [0, 1).

    Any number can be had directly, so each event owns one. Two plans then share their luck, and
    are identical until their measures first differ.
    """
    bits = np.uint64(counter) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


@_inline
def binomial(size: float, chance: float, luck: float) -> float:
    """Successes among `size` trials, given a uniform number `luck`."""
    rarer = min(chance, 1.0 - chance)
    mean = size * rarer
    if mean >= EXACT_BELOW_MEAN:
        normal = _NORMAL[np.uint64(np.int64(luck * _NORMAL_SLICES))]
        skew = (1.0 - 2.0 * rarer) / 6.0
        # Rounding and the skew term bring variance of their own.
        spread = math.sqrt(mean * (1.0 - rarer) - 1.0 / 12.0 - 2.0 * skew * skew)
        unrounded = mean + spread * normal + skew * (normal * normal - 1.0)
        count = min(max(np.floor(unrounded + 0.5), 0.0), size)
    elif luck < 1.0 - mean:
        # The chance of none is at least this, and most draws end here without a logarithm.
        count = 0.0
    else:
        odds = rarer / (1.0 - rarer)
        mass = math.exp(size * math.log(1.0 - rarer))
        most = int(min(size, _MOST_EXACT_COUNT))
        found = 0
        while luck >= mass and found < most:
            luck -= mass
            mass *= odds * (size - found) * _RECIPROCALS[found]
            found += 1
        count = float(found)
    return count if chance <= 0.5 else size - count


@_compile
def tabulate(chance: float) -> tuple[np.ndarray, np.ndarray]:
    """For a chance that a whole run uses: each small size's distribution function, and a guide to
    where in it a search should start (Chen and Asau 1974)."""
    at_most = np.ones((TABULATED_SIZES, TABULATED_SIZES))
    guide = np.zeros((TABULATED_SIZES, _GUIDE_SLICES), np.uint8)
    for size in range(1, TABULATED_SIZES):
        for count in range(size):
            one_fewer = at_most[size - 1, count - 1] if count else 0.0
            at_most[size, count] = (1.0 - chance) * at_most[size - 1, count] + chance * one_fewer
        count = 0
        for part in range(_GUIDE_SLICES):
            while at_most[size, count] <= part / _GUIDE_SLICES:
                count += 1
            guide[size, part] = count
    return at_most, guide


@_compile
def draw_with_one_chance(
    sizes: np.ndarray,
    chance: float,
    tables: tuple[np.ndarray, np.ndarray],
    counter: int,
    counts: np.ndarray,
) -> None:
    """Like `draw`, but quicker. `tables` is `tabulate(chance)`."""
    at_most, guide = tables
    for cell in range(len(sizes)):
        luck = uniform(counter + cell)
        if sizes[cell] < TABULATED_SIZES:
            # Unsigned indices spare Numba its test for negative ones.
            size = np.uint64(np.int64(sizes[cell]))
            count = np.uint64(guide[size, np.uint64(np.int64(luck * _GUIDE_SLICES))])
            while luck >= at_most[size, count]:
                count += np.uint64(1)
            counts[cell] = np.int64(count)
        else:
            counts[cell] = binomial(sizes[cell], chance, luck)


@_compile
def draw(sizes: np.ndarray, chances: np.ndarray, counter: int, counts: np.ndarray) -> None:
    """Fill `counts`, using the uniform numbers from `counter` on."""
    for cell in range(len(sizes)):
        counts[cell] = binomial(sizes[cell], chances[cell], uniform(counter + cell))
