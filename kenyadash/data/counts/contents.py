"""What was understood from one file of counts, or from several."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from kenyadash.data.counts.choices import Preview, Question
from kenyadash.data.counts.observations import COUNT_COLUMNS, STREAMS, Observations


@dataclass(frozen=True, eq=False)
class Reading:
    """`notes` say how the files were read, and `warnings` what their owner should check.

    `cut_offs` has the last complete day of each stream whose later days look incomplete. `inputs`
    maps each file's name to its SHA-256. `model_warnings` are those of the `warnings` that matter
    only to the fitted models. `questions` are the doubts that `Choices` could settle.
    """

    observations: Observations
    kind: str
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    cut_offs: Mapping[str, date]
    inputs: Mapping[str, str]
    model_warnings: tuple[str, ...] = ()
    questions: tuple[Question, ...] = ()
    previews: tuple[Preview, ...] = ()

    @property
    def file_warnings(self) -> tuple[str, ...]:
        """The warnings that hold whatever the counts are used for."""
        return tuple(text for text in self.warnings if text not in self.model_warnings)

    @cached_property
    def complete(self) -> Observations:
        """The observations, with those after a cut-off made unknown."""
        table = self.observations.table.copy()
        for stream, last in self.cut_offs.items():
            table.loc[table["date"] > pd.Timestamp(last), list(STREAMS[stream].columns)] = np.nan
        return Observations(table.dropna(subset=list(COUNT_COLUMNS), how="all", ignore_index=True))

    @property
    def columns(self) -> list[str]:
        """The count columns that hold anything."""
        return [name for name in COUNT_COLUMNS if self.observations.table[name].notna().any()]

    def summary(self) -> dict[str, Any]:
        """As `kenyadash data check --json` prints it. A total is left out if nothing is known."""
        table = self.observations.table
        totals = table.groupby("county")[self.columns].sum(min_count=1)
        return {
            "kind": self.kind,
            "files": dict(self.inputs),
            "rows": len(table),
            "columns": self.columns,
            "counties": self.observations.counties,
            "first_date": table["date"].min().date().isoformat(),
            "last_date": table["date"].max().date().isoformat(),
            "totals": {
                county: {column: int(total) for column, total in row.dropna().items()}
                for county, row in totals.iterrows()
            },
            "cut_offs": {stream: last.isoformat() for stream, last in self.cut_offs.items()},
            "warnings": list(self.warnings),
            "notes": list(self.notes),
        }
