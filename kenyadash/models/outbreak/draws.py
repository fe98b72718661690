"""Binomial counts, several times faster than NumPy's sampler.

A run needs millions of counts, each with its own size. Small ones, which decide whether an outbreak
survives or reaches a county, are exact. Large ones come from a normal curve corrected for skew,
with the binomial's mean and variance. Counts are whole floats.

`binomial` defines a count. The two `draw` functions give the same for many cells, in loops without
branches, which the compiler turns into vector instructions. Each loop leaves the few counts that it
cannot settle to a slower one.
"""

import math
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from kenyadash.models.compiling import borrowing, compiled, inlined, use_widest_vectors

EXACT_BELOW_MEAN = 5.0
# Below that mean, a count beyond this one has a chance under 1e-19.
_MOST_EXACT_COUNT = 40
_RECIPROCALS = 1 / np.arange(1.0, _MOST_EXACT_COUNT + 1)

_NORMAL_SLICES = 4096
_NORMAL = np.array(
    list(map(NormalDist().inv_cdf, (np.arange(_NORMAL_SLICES) + 0.5) / _NORMAL_SLICES))
)
_NORMAL /= _NORMAL.std()

# Below that mean, few counts are as large as this.
_USUAL_COUNT = 10
# Power series, highest term first, that are as exact as a float where `_usual_counts` uses them.
_ARTANH_SERIES = 1 / np.arange(31.0, 0, -2)
_EXP_SERIES = np.array([1 / math.factorial(power) for power in range(13, -1, -1)])

TABULATED_SIZES = 128
_GUIDE_SLICES = 256
_SLICES_A_GUIDE_SLICE = _NORMAL_SLICES // _GUIDE_SLICES
# Added to a guide's count if a greater one shares its slice.
_UNSETTLED = TABULATED_SIZES
_EIGHT_UNSETTLED = np.full(8, _UNSETTLED, np.uint8).view(np.uint64)[0]
# Up to this share of the cells, it is quicker to draw for the occupied ones one by one.
_FEW_CELLS = 0.15


class Workspace(NamedTuple):
    """Room for the `draw` functions to work in, so that they allocate nothing."""

    numbers: np.ndarray
    indices: np.ndarray
    marks: np.ndarray
    normal: np.ndarray


@compiled
def uniform(counter: int) -> float:
    """Number `counter` of the SplitMix64 sequence (Steele, Lea and Flood 2014), in [0, 1).

    Any number can be had directly, so each event owns one. Two plans then share their luck, and
    are identical until their measures first differ.
    """
    bits = np.uint64(counter) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


@inlined
def _large_count(size: float, chance: float, normal: float) -> float:
    """`chance` is at most a half."""
    mean = size * chance
    skew = (1.0 - 2.0 * chance) / 6.0
    # Rounding and the skew term bring variance of their own.
    spread = math.sqrt(max(mean * (1.0 - chance) - 1.0 / 12.0 - 2.0 * skew * skew, 0.0))
    unrounded = mean + spread * normal + skew * (normal * normal - 1.0)
    return min(max(np.floor(unrounded + 0.5), 0.0), size)


@compiled
def binomial(size: float, chance: float, luck: float) -> float:
    """Successes among `size` trials, given a uniform number `luck`."""
    rarer = min(chance, 1.0 - chance)
    mean = size * rarer
    if mean >= EXACT_BELOW_MEAN:
        count = _large_count(size, rarer, _NORMAL[int(luck * _NORMAL_SLICES)])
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


@compiled
def tabulate(chance: float) -> tuple[np.ndarray, np.ndarray]:
    """For a chance that a whole run uses: each small size's distribution function, and a guide to
    where in it a search should start (Chen and Asau 1974)."""
    at_most = np.ones((TABULATED_SIZES, TABULATED_SIZES))
    guide = np.zeros(TABULATED_SIZES * _GUIDE_SLICES, np.uint8)
    for size in range(1, TABULATED_SIZES):
        for count in range(size):
            one_fewer = at_most[size - 1, count - 1] if count else 0.0
            at_most[size, count] = (1.0 - chance) * at_most[size - 1, count] + chance * one_fewer
        count = 0
        for part in range(_GUIDE_SLICES):
            while at_most[size, count] <= part / _GUIDE_SLICES:
                count += 1
            is_shared = at_most[size, count] < (part + 1) / _GUIDE_SLICES
            guide[size * _GUIDE_SLICES + part] = count + _UNSETTLED * is_shared
    return at_most, guide


@compiled
def workspace(cells: int) -> Workspace:
    padded = -(-cells // 8) * 8
    # From a constant table the compiler would gather in vectors, which many processors do slowly.
    normal = _NORMAL.copy()
    return Workspace(
        np.empty((6, padded)), np.empty((3, padded), np.uint32), np.zeros(padded, np.uint8), normal
    )


@borrowing
def draw_with_one_chance(
    sizes: np.ndarray,
    chance: float,
    tables: tuple[np.ndarray, np.ndarray],
    counter: int,
    counts: np.ndarray,
    room: Workspace,
) -> None:
    """Like `draw`, but quicker. `tables` is `tabulate(chance)`."""
    use_widest_vectors()
    at_most, guide = tables
    lucks, normals, guesses = room.numbers[0], room.numbers[1], room.marks
    slices, looked_up = room.indices[0], room.indices[1]
    if _are_few(sizes, counts, room):
        for cell in _unsettled(room):
            size, luck = sizes[cell], uniform(counter + cell)
            if size < TABULATED_SIZES:
                guess = guide[int(size) * _GUIDE_SLICES + int(luck * _GUIDE_SLICES)]
                counts[cell] = _searched(at_most, size, luck, guess)
            else:
                counts[cell] = binomial(size, chance, luck)
        return

    cells, rarer, large = len(sizes), min(chance, 1.0 - chance), 0
    for cell in range(cells):
        size, luck = sizes[cell], uniform(counter + cell)
        lucks[cell], part = luck, np.int32(luck * _NORMAL_SLICES)
        # A size beyond the table looks up size 0.
        row = np.int32(size if size < TABULATED_SIZES else 0.0)
        slices[cell] = part
        looked_up[cell] = row * _GUIDE_SLICES + np.uint32(part) // _SLICES_A_GUIDE_SLICE
        large += size >= TABULATED_SIZES
    if large:
        for cell in range(cells):
            guesses[cell], normals[cell] = guide[looked_up[cell]], room.normal[slices[cell]]
        for cell in range(cells):
            size, guess = sizes[cell], float(guesses[cell])
            count = _large_count(size, rarer, normals[cell])
            count = count if chance <= 0.5 else size - count
            counts[cell] = count if size >= TABULATED_SIZES else guess
    else:
        for cell in range(cells):
            guesses[cell] = guide[looked_up[cell]]
        for cell in range(cells):
            counts[cell] = guesses[cell]
    if large and TABULATED_SIZES * rarer < EXACT_BELOW_MEAN:
        for cell in range(cells):
            if (sizes[cell] >= TABULATED_SIZES) & (sizes[cell] * rarer < EXACT_BELOW_MEAN):
                counts[cell] = binomial(sizes[cell], chance, lucks[cell])

    for cell in _unsettled(room):
        counts[cell] = _searched(at_most, sizes[cell], lucks[cell], guesses[cell])


@inlined
def _searched(at_most: np.ndarray, size: float, luck: float, guess: int) -> float:
    # Unsigned indices spare Numba its test for negative ones.
    row, count = np.uint64(np.int64(size)), np.uint64(guess % _UNSETTLED)
    # The first step is usually the last, and is taken without a branch.
    count += np.uint64(luck >= at_most[row, count])
    while luck >= at_most[row, count]:
        count += np.uint64(1)
    return float(np.int64(count))


@borrowing
def draw(
    sizes: np.ndarray, chances: np.ndarray, counter: int, counts: np.ndarray, room: Workspace
) -> None:
    """Fill `counts`, using the uniform numbers from `counter` on."""
    use_widest_vectors()
    lucks, normals, slices, marks = room.numbers[0], room.numbers[1], room.indices[0], room.marks
    if _are_few(sizes, counts, room):
        for cell in _unsettled(room):
            counts[cell] = binomial(sizes[cell], chances[cell], uniform(counter + cell))
        return

    cells, large = len(sizes), 0
    for cell in range(cells):
        size, chance, luck = sizes[cell], chances[cell], uniform(counter + cell)
        mean = size * min(chance, 1.0 - chance)
        lucks[cell] = luck
        counts[cell] = 0.0 if chance <= 0.5 else size
        marks[cell] = _UNSETTLED * ((mean < EXACT_BELOW_MEAN) & (luck >= 1.0 - mean))
        large += mean >= EXACT_BELOW_MEAN
    if large:
        for cell in range(cells):
            slices[cell] = np.int32(lucks[cell] * _NORMAL_SLICES)
        for cell in range(cells):
            normals[cell] = room.normal[slices[cell]]
        for cell in range(cells):
            size, chance = sizes[cell], chances[cell]
            rarer = min(chance, 1.0 - chance)
            count = _large_count(size, rarer, normals[cell])
            count = count if size * rarer >= EXACT_BELOW_MEAN else 0.0
            counts[cell] = count if chance <= 0.5 else size - count

    small = _unsettled(room)
    rows = room.numbers
    own_sizes, own_chances, own_lucks, found = rows[1], rows[2], rows[3], rows[4]
    for position, cell in enumerate(small):
        own_sizes[position], own_lucks[position] = sizes[cell], lucks[cell]
        own_chances[position] = min(chances[cell], 1.0 - chances[cell])
    _usual_counts(own_sizes[: len(small)], own_chances, own_lucks, found)
    for position, cell in enumerate(small):
        count = found[position]
        counts[cell] = count if chances[cell] <= 0.5 else sizes[cell] - count
        if count == _USUAL_COUNT:
            counts[cell] = binomial(sizes[cell], chances[cell], lucks[cell])


@inlined
def _are_few(sizes: np.ndarray, counts: np.ndarray, room: Workspace) -> bool:
    """Mark the cells that have anyone in them. If they are few, clear `counts` too."""
    marks, occupied = room.marks, 0
    for cell in range(len(sizes)):
        marks[cell] = _UNSETTLED * (sizes[cell] > 0)
        occupied += sizes[cell] > 0
    if occupied > _FEW_CELLS * len(sizes):
        return False
    for cell in range(len(sizes)):
        counts[cell] = 0.0
    return True


@inlined
def _unsettled(room: Workspace) -> np.ndarray:
    """The cells that are marked so. They are few, so the marks are first read eight at a time."""
    marks, eights, cells = room.marks, room.indices[1], room.indices[2]
    words, marked, length = marks.view(np.uint64), np.uint64(0), np.uint64(0)
    for word in range(len(words)):
        eights[marked] = 8 * word
        marked += np.uint64(words[word] & _EIGHT_UNSETTLED != 0)
    for first in eights[:marked]:
        for offset in range(8):
            cells[length] = cell = np.uint32(first + offset)
            length += np.uint64(marks[cell] // _UNSETTLED)
    return cells[:length]


@inlined
def _series(terms: np.ndarray, x: float) -> float:
    """The odd and even powers are summed apart, so that neither waits for the other."""
    odd = even = 0.0
    for term in range(0, len(terms), 2):
        odd, even = odd * (x * x) + terms[term], even * (x * x) + terms[term + 1]
    return odd * x + even


@borrowing
def _usual_counts(
    sizes: np.ndarray, chances: np.ndarray, lucks: np.ndarray, counts: np.ndarray
) -> None:
    """`binomial` below the exact mean, for chances up to a half, but capped at `_USUAL_COUNT`."""
    use_widest_vectors()
    # First the chance of none, by power series, because `log` and `exp` take no vectors.
    for cell in range(len(sizes)):
        miss = 1.0 - chances[cell]
        ratio = (miss - 1.0) / (miss + 1.0)
        counts[cell] = 2.0 * sizes[cell] * ratio * _series(_ARTANH_SERIES, ratio * ratio)
    for cell in range(len(sizes)):
        counts[cell] = _series(_EXP_SERIES, counts[cell] / 16.0) ** 16
    for cell in range(len(sizes)):
        size, luck, mass, count = sizes[cell], lucks[cell], counts[cell], 0.0
        odds = chances[cell] / (1.0 - chances[cell])
        for found in range(_USUAL_COUNT):
            luck -= mass
            count += 1.0 if luck >= 0.0 else 0.0
            mass *= odds * (size - found) * _RECIPROCALS[found]
        counts[cell] = count
