"""Infections from deaths and a fatality ratio: the method of Feikin, Widdowson and Mulholland
(2020), with the ratios that they and the Kenyan studies use."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from kenyadash.models.first_wave.observation import PRIOR_FATALITY

LAG_DAYS = 21


class Ranged(NamedTuple):
    """A value and, if there is one, the range around it."""

    value: float
    lower: float | None = None
    upper: float | None = None

    def times(self, factor: float) -> "Ranged":
        lower, upper = (None if end is None else end * factor for end in (self.lower, self.upper))
        return Ranged(self.value * factor, lower, upper)


def infections(deaths: float, fatality: Ranged, missed_share: float = 0.0) -> Ranged:
    """`fatality` is deaths per infection, and `missed_share` the share of deaths never counted.

    The range carries the ratio's uncertainty alone. The high ratio gives the low end.
    """
    all_deaths = deaths / (1 - missed_share)
    if fatality.lower is None or fatality.upper is None:
        return Ranged(all_deaths / fatality.value)
    return Ranged(*(all_deaths / part for part in (fatality.value, fatality.upper, fatality.lower)))


@dataclass(frozen=True)
class Preset:
    """`from_kenyan_serology` marks a ratio of reported deaths to infections that were themselves
    estimated from Kenyan blood samples."""

    label: str
    fatality: Ranged
    caveat: str
    from_kenyan_serology: bool = False


DEFAULT_PRESET = "international"
PRESETS = {
    "international": Preset(
        "International average",
        Ranged(0.0068, 0.0053, 0.0082),
        "The meta-analysis of Meyerowitz-Katz and Merone (2020). It has no survey from a "
        "lower-income country, and Feikin et al. judge it too high for Kenya.",
    ),
    "kenya-ages": Preset(
        "Weighted to Kenya's ages",
        Ranged(PRIOR_FATALITY),
        "Verity et al. (2020) weighted by the 2019 census, in Ojal, Brand et al. (2021). It "
        "assumes that every death is counted.",
    ),
    "kenyan-cities": Preset(
        "Kenyan cities, early estimate",
        Ranged(0.00017, 0.00014, 0.00020),
        "Nairobi and Mombasa in the 2020 preprint of Ojal et al., as Feikin et al. use it. Its "
        "range spans the two cities and is not a confidence interval.",
        from_kenyan_serology=True,
    ),
    "nairobi": Preset(
        "Nairobi, first-wave study",
        Ranged(0.000188, 0.000163, 0.000229),
        "As published by Ojal, Brand et al. (2021).",
        from_kenyan_serology=True,
    ),
    "mombasa": Preset(
        "Mombasa, first-wave study",
        Ranged(0.000221, 0.000180, 0.000282),
        "As published by Ojal, Brand et al. (2021).",
        from_kenyan_serology=True,
    ),
    "kenya-donors": Preset(
        "Kenya, from blood donors",
        Ranged(0.00006),
        "Feikin et al.: 167 deaths over the 5.2% of people whom blood donors suggested had been "
        "infected. That 5.2% was later revised to 4.3% (Uyoga et al. 2021).",
        from_kenyan_serology=True,
    ),
}


class Example(NamedTuple):
    """A row of the paper's Table 1, and the antibody survey that it is compared with."""

    place: str
    counted_on: date
    cases: int
    population: int
    deaths: int
    survey: Ranged | None = None

    def share_infected(self, fatality: Ranged = PRESETS[DEFAULT_PRESET].fatality) -> Ranged:
        return infections(self.deaths, fatality).times(1 / self.population)


_JUNE = date(2020, 6, 4)
KENYA_SURVEY = 0.052
# The paper's population for Kenya is 13% above the 2019 census.
KENYA_EXAMPLE = Example("Kenya", date(2020, 7, 7), 8_250, 53_916_841, 167, Ranged(KENYA_SURVEY))
TABLE_1 = (
    Example("Switzerland", _JUNE, 30_974, 8_688_200, 1_922),
    Example("Zurich", _JUNE, 3_631, 1_553_600, 130),
    Example("Geneva", _JUNE, 5_158, 509_100, 281, Ranged(0.108, 0.082, 0.139)),
    Example("Spain", _JUNE, 233_037, 46_660_000, 27_940, Ranged(0.050, 0.047, 0.054)),
    Example("Madrid", _JUNE, 67_049, 6_685_471, 8_931, Ranged(0.113, 0.098, 0.13)),
    Example("Galicia", _JUNE, 9_077, 2_698_764, 608, Ranged(0.021, 0.017, 0.026)),
    KENYA_EXAMPLE,
)
