"""Counts that are sums of several days, made without a reader."""

import pandas as pd

from kenyadash.data.counts.observations import COUNT_COLUMNS, SPAN_COLUMNS, Observations


def sums(*rows):
    """Each row is a county, a first day, a last day and a mapping of counts."""
    table = pd.DataFrame(
        {
            "date": pd.Timestamp(last),
            "county": county,
            **dict.fromkeys(COUNT_COLUMNS, float("nan")),
            **{column: float(count) for column, count in counts.items()},
            **dict.fromkeys(SPAN_COLUMNS, (pd.Timestamp(last) - pd.Timestamp(first)).days + 1),
        }
        for county, first, last, counts in rows
    )
    return Observations(table.sort_values(["date", "county"], ignore_index=True))


def summed(daily, frequency):
    """Daily observations added up by a pandas period, such as "W-SUN". Part periods stay part."""
    table = daily.table
    groups = table.groupby(["county", table["date"].dt.to_period(frequency)])
    return sums(
        *(
            (county, *rows["date"].agg(["min", "max"]), rows[list(COUNT_COLUMNS)].sum(min_count=1))
            for (county, _), rows in groups
        )
    )
