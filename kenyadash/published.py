"""Other people's findings and real dates, shown beside our own results."""

from dataclasses import dataclass
from datetime import date

from kenyadash.dates import date_of
from kenyadash.models.two_group.parameters import (
    ALPHA_DAY,
    MOBILITY_LOWEST_DAY,
    MOBILITY_RESTORED_DAY,
    SCHOOLS_CLOSE_DAY,
    SCHOOLS_REOPEN_DAY,
)


@dataclass(frozen=True)
class Study:
    citation: str
    subject: str


THREE_WAVES = Study(
    "Brand, Ojal et al. (2021)",
    "COVID-19 transmission dynamics underlying epidemic waves in Kenya",
)
FIRST_WAVE = Study("Ojal, Brand et al. (2021)", "A county-by-county model of Kenya's first wave")
DONORS_2020 = Study(
    "Adetifa et al. (2021)", "Antibodies in Kenyan blood donors, April to September 2020"
)
DONORS_2021 = Study(
    "Uyoga et al. (2021)", "Antibodies in Kenyan blood donors, January to March 2021"
)
DEATHS_METHOD = Study("Feikin et al. (2020)", "Estimating infections from reported deaths")
KENYACOV = Study("Brand et al. (2020)", "Forecasting the scale of the COVID-19 epidemic in Kenya")
STUDIES = (THREE_WAVES, FIRST_WAVE, DONORS_2020, DONORS_2021, DEATHS_METHOD, KENYACOV)


@dataclass(frozen=True)
class Survey:
    """Seroprevalence at ages 15 to 64, weighted and corrected for the assay's errors.

    `independent` is False when the main model was fitted to largely the same samples.
    """

    place: str
    start: date
    end: date
    value: float
    lower: float | None
    upper: float | None
    study: Study
    independent: bool

    @property
    def middle(self) -> date:
        return self.start + (self.end - self.start) / 2


SURVEYS = (
    Survey("Kenya", date(2020, 9, 1), date(2020, 9, 1), 0.091, 0.076, 0.108, DONORS_2020, False),
    Survey("Kenya", date(2021, 1, 3), date(2021, 3, 15), 0.485, 0.452, 0.521, DONORS_2021, True),
    Survey("Nairobi", date(2021, 1, 3), date(2021, 3, 15), 0.618, None, None, DONORS_2021, True),
)


def surveys_of(place_name: str) -> list[Survey]:
    return [survey for survey in SURVEYS if survey.place == place_name]


@dataclass(frozen=True)
class RealEvent:
    when: date
    label: str
    in_the_model: str


# The dates on which the main model changes course.
REAL_EVENTS = (
    RealEvent(
        date_of(SCHOOLS_CLOSE_DAY),
        "Schools close",
        "Transmission drops, and movement starts to fall.",
    ),
    RealEvent(
        date_of(MOBILITY_LOWEST_DAY),
        "Movement lowest",
        "Movement is at its lowest, and starts to recover.",
    ),
    RealEvent(
        date_of(MOBILITY_RESTORED_DAY),
        "Movement normal",
        "Movement is back at its level before the pandemic.",
    ),
    RealEvent(
        date_of(SCHOOLS_REOPEN_DAY),
        "Schools reopen",
        "The drop in transmission from closed schools ends.",
    ),
    RealEvent(
        date_of(ALPHA_DAY),
        "Alpha arrives",
        "Infections are imported, and transmission changes for good.",
    ),
)

# Results of Brand, Ojal et al. (2021). The three effects are medians over counties.
PAPER_ATTACK_RATES = {date(2021, 2, 1): 0.535, date(2021, 6, 1): 0.781}
PAPER_HIGHER_SHARE = 0.11
PAPER_MOBILITY_FALL = 0.157
PAPER_SCHOOLS_CUT = 0.135
PAPER_ALPHA_RISE = 0.461
