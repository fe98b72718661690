"""The weeks after a county's own returns, beside the last of those returns."""

from collections.abc import Sequence

from kenyadash.bundle.refit import Count, Refit
from kenyadash.charts import theme
from kenyadash.charts.description import Axis, Caption, Chart, Series
from kenyadash.core.wording import period
from kenyadash.text.refit import OUTLOOK_LABELS

_WEEK = 7


def outlook_charts(refit: Refit, source: str) -> dict[str, Chart]:
    """By measure. There are none if the model's calendar ends with the returns."""
    return {name: _chart(refit, name, source) for name, weeks in refit.outlook.items() if weeks}


def _chart(refit: Refit, measure: str, source: str) -> Chart:
    weeks, counts = refit.outlook[measure], refit.recent.get(measure, ())
    is_total = measure in ("cases", "deaths")
    ends = [week.end for week in weeks]
    starts = [week.start for week in weeks] if is_total else ends
    outlook = Series(
        "Outlook",
        starts,
        [week.value.median for week in weeks],
        [week.value.lower for week in weeks],
        [week.value.upper for week in weeks],
        kind="ranges" if is_total else "points",
        x_end=ends if is_total else None,
    )
    is_rescaled = any(_days(count) != _WEEK for count in counts)
    caption = Caption(
        OUTLOOK_LABELS[measure],
        refit.plan.county,
        period(counts[0].start if counts else starts[0], ends[-1]),
        "Median and 95% predictive interval",
        "outlook",
        source=source,
        note="Counts for other periods are scaled to a week." * is_rescaled,
    )
    return Chart(
        caption,
        Axis(f"{measure.capitalize()} a week" if is_total else "Patients", "count"),
        [_counted(counts), outlook] if counts else [outlook],
    )


def _days(count: Count) -> int:
    return (count.end - count.start).days + 1


def _counted(counts: Sequence[Count]) -> Series:
    """At a weekly rate: a month's sum beside the outlook's weeks would look like a steep fall."""
    notes = ["" if _days(x) == _WEEK else f"{x.count:,} in {_days(x)} days" for x in counts]
    return Series(
        "Counted",
        [count.start for count in counts],
        [count.count * _WEEK / _days(count) for count in counts],
        kind="points",
        style=theme.OBSERVED,
        x_end=[count.end for count in counts],
        notes=notes if any(notes) else None,
        unit="count" if any(notes) else "exact",
    )
