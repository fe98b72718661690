"""Made-up input files for the first-wave and serology fits."""

from itertools import product

import pandas as pd

from kenyadash.models.serology.survey import AGES, REGIONS

_KINDS = ("retail_and_recreation", "grocery_and_pharmacy", "transit_stations", "workplaces")


def mobility_csv(change):
    """`change(area, date)` is the percentage for every kind of place. A metro area is a decoy."""
    headings = [f"{kind}_percent_change_from_baseline" for kind in _KINDS]
    lines = [",".join(["sub_region_1", "metro_area", "date", *headings])]
    areas = [("", ""), ("Nairobi County", ""), ("Mombasa County", ""), ("", "Kisumu Metro")]
    for (area, metro), when in product(areas, pd.date_range("2020-02-15", "2020-09-30").date):
        value = str(-90 if metro else change(area, when))
        lines.append(",".join([area, metro, when.isoformat(), *[value] * len(_KINDS)]))
    return "\n".join(lines) + "\n"


def census_csv():
    strata = product(REGIONS, AGES, ("female", "male"))
    return "region,age,sex,population\n" + "".join(f"{','.join(each)},1000\n" for each in strata)
