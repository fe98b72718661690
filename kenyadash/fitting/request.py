"""What `kenyadash fit` was asked to do, whichever the model."""

from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from rich.console import Console

from kenyadash.core.counties import County
from kenyadash.data.counts.choices import NO_CHOICES, Choices

DEFAULT_SEED = 2021


def plain_console() -> Console:
    """Prints text as it is: file names and users' headers may hold square brackets."""
    return Console(markup=False, highlight=False, emoji=False, soft_wrap=True)


@dataclass(frozen=True)
class FitRequest:
    """No `counties` means all that the data cover. `command` goes into the manifest."""

    data: Path
    out: Path
    counties: tuple[County, ...] = ()
    until: date | None = None
    seed: int = DEFAULT_SEED
    scheduler: str | None = None
    workers: int | None = None
    command: str = "kenyadash fit"
    console: Console = field(default_factory=plain_console)
    choices: Choices = NO_CHOICES
    # Filled by `run_tasks`: the checkpoints to discard once the results are safely written.
    checkpoint_keys: set[str] = field(default_factory=set)
