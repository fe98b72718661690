"""Counts that are split by sex, age or sub-county: which to add, so that nobody counts twice."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from kenyadash.core.errors import InputError
from kenyadash.core.wording import listed
from kenyadash.data.counts.contents import Remarks
from kenyadash.data.counts.headings import SEX
from kenyadash.data.decoding import quoted
from kenyadash.data.tabular.columns import Table, is_county, key_of

_WHOLE = re.compile(
    r"\w*totals?|total\w*|(all|both)(ages?|sex(es)?|genders?|groups|agegroups|persons|sub\w+|wards"
    r"|facilities)?|overall|combined|countywide|wholecounty|jumla|sum|default"
)


def _ages(label: str) -> tuple[float, float] | None:
    label = label.lower()
    if not (numbers := [int(digits) for digits in re.findall(r"\d{1,3}", label)]) or "mo" in label:
        return None
    if re.search(r"<|≤|under|below|^u", label):
        return 0, numbers[0]
    if re.search(r">|≥|\+|over|above|plus", label):
        return numbers[0], np.inf
    return (numbers[0], numbers[1]) if len(numbers) == 2 and re.search(r"-|–|to", label) else None


def addable(labels: Sequence[str], place: str) -> list[str]:
    """The labels that cover everyone once. If there are sexes as well as ages, it is the sexes."""
    sexes = [label for label in labels if re.search(SEX, label.lower())]
    ages = {label: span for label in labels if (span := _ages(label))}
    only_sexes = [label for label in sexes if label not in ages]
    if len(only_sexes) > 1 and ages:
        return [label for label in labels if label not in ages and "age" not in label.lower()]
    spans = sorted({span: label for label, span in ages.items()}.items())
    for (earlier, one), (later, other) in pairwise(spans):
        if later[0] < earlier[1]:
            raise InputError(
                f"{place}: the ages {quoted(one)} and {quoted(other)} overlap, so they cannot be "
                "added. Keep groups that cover each person once."
            )
    return list(labels)


def add_parts(
    table: Table,
    groups: np.ndarray,
    headers: Sequence[str],
    counts: Mapping[str, np.ndarray],
    remarks: Remarks,
) -> dict[str, np.ndarray]:
    """The counts of each of the `groups`, whose rows differ in the columns `headers`.

    A group's total is used where it is given, and never added to its parts.
    """
    values = pd.DataFrame(counts)
    size = values.sum(axis=1).to_numpy()
    # Rows of one level have "all" in the same columns. Each level covers everyone once.
    level, depth, usable = (
        np.zeros(len(table), int),
        np.zeros(len(table), int),
        np.ones(len(table), bool),
    )
    for header in headers:
        which, labels = table.distinct(header)
        is_whole = _whole_labels(which, labels, groups, size)
        own = [label for label, whole in zip(labels, is_whole, strict=True) if not whole]
        kept = addable(own, f"{table.name}, column {quoted(header)}")
        usable &= (is_whole | np.isin(labels, kept))[which]
        level, depth = 2 * level + is_whole[which], depth + is_whole[which]
    levels = pd.DataFrame({"group": groups, "depth": depth, "level": level})[usable]
    by_level = values[usable].groupby([levels[name] for name in levels])
    sums = by_level.sum(min_count=1)
    chosen = sums.groupby("group").last().reindex(range(groups.max() + 1))
    names = listed(map(quoted, headers))
    remarks.notes.append(
        f"Rows of one date and county that differ in {names} were added together."
        + (" Where a row gives their total, it was used in their place." if depth.any() else "")
    )
    spread = sums.groupby("group").max() - sums.groupby("group").min()
    if len(differing := spread.index[(spread > 0).any(axis=1)]):
        remarks.warn(
            f"The parts by {names} do not add up to their total on {len(differing):,} of the "
            f"dates, first from row {table.rows[np.argmax(groups == differing[0])]}. The total "
            "was used."
        )
    known = by_level.count()
    partly = (known.gt(0) & known.lt(by_level.size(), axis=0)).groupby("group").last().any(axis=1)
    if partly.any():
        remarks.warn(
            f"Some parts are blank on {partly.sum():,} of the dates, first from row "
            f"{table.rows[np.argmax(groups == partly.idxmax())]}. The known parts were added, so "
            "those counts may be too low."
        )
    return {name: chosen[name].to_numpy(copy=True) for name in counts}


def _whole_labels(
    which: np.ndarray, labels: Sequence[str], groups: np.ndarray, size: np.ndarray
) -> np.ndarray:
    """A total is known by its name, or by being the sum of the other rows nearly every time."""
    is_whole = np.array([bool(_WHOLE.fullmatch(key_of(label))) for label in labels])
    is_whole |= [is_county(label) and label.lower().endswith("county") for label in labels]
    if is_whole.any():
        return is_whole
    rows = pd.DataFrame({"group": groups, "label": which, "size": size})
    sums = rows.groupby(["group", "label"])["size"].sum()
    sums = sums[(sums > 0) & (sums.groupby("group").transform("size") > 2)]
    is_half = 2 * sums == sums.groupby("group").transform("sum")
    # With just one other part above zero, being equal to it is no evidence.
    telling = is_half & ((sums > 0).groupby("group").transform("sum") > 2)
    for label in np.flatnonzero(
        np.bincount(telling[telling].index.get_level_values("label"))
    ).tolist():
        is_vague = not labels[label] or is_county(labels[label])
        enough = telling.xs(label, level="label").sum() >= (1 if is_vague else 3)
        is_whole[label] = enough and is_half.xs(label, level="label").mean() >= 0.8
    return is_whole


def warn_of_one_part(table: Table, header: str, remarks: Remarks) -> None:
    """A column that splits nothing may show that the counts are of less than a county."""
    _, [label, *others] = table.distinct(header)
    # One laboratory may well serve a whole county, and DHIS2 gives its one category a code.
    if label and not (
        others or _WHOLE.fullmatch(key_of(label)) or re.match("lab|cat", key_of(header))
    ):
        remarks.warn(
            f"Every row has the same {quoted(header)}, so the counts may cover only a part of the "
            "county. They were read as the whole county's."
        )
