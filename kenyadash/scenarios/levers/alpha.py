"""Alpha's advantage over the original virus, in place of the fitted one."""

from kenyadash.core.controls import Control, Swept
from kenyadash.core.validation import number_field
from kenyadash.models.county_model import CountyModel
from kenyadash.models.schedule import Schedule
from kenyadash.scenarios.lever import (
    KEEPS_THE_FIT,
    REAL_VARIANTS_FOLD,
    Lever,
    same_everywhere,
    speed_words,
)


def _apply(percent: float, schedule: Schedule, county: str, model: CountyModel) -> None:
    schedule.alpha_factor[model.variants["Alpha"].first_day - 1 :] = 1 + percent / 100


def _sentences(percent: float, most_counties: int | None) -> list[str]:
    return [f"Alpha spreads {speed_words(percent)} the original virus, in all counties."]


LEVER = Lever(
    name="alpha_transmissibility_percent",
    position=30,
    type=float | None,
    field=number_field(-50, 200, None, KEEPS_THE_FIT),
    control=Control(
        "Alpha spreads faster by",
        "Than the original virus. Leave it empty to keep each county's fitted value.",
        unit="%",
        placeholder="fitted",
        look="slider",
        fold=REAL_VARIANTS_FOLD,
        swept=Swept("Alpha: transmissibility", "transmissibility", 25),
    ),
    apply=_apply,
    likeness=same_everywhere,
    sentences=_sentences,
)
