"""Made-up inputs for the outbreak planner, in the layout of the authors' files."""

import csv
import io
from itertools import product

from kenyadash.counties import COUNTIES
from kenyadash.models.outbreak.parameters import AGE_BANDS, CONTACT_BANDS

CODES, REGIONS = range(1, 48), range(1, 21)


def made_up_tables():
    """Rows by file, the headings first. Every value tells where it belongs."""
    settings = ("home", "work", "school", "other")
    return {
        "contacts": [
            ["country", "setting", "age", "contact_age", "contacts_per_day"],
            *(
                ["Kenya", setting, age, met, (100 * (which + 1) + 10 * row + column) / 1000]
                for which, setting in enumerate(settings)
                for (row, age), (column, met) in product(enumerate(CONTACT_BANDS), repeat=2)
            ),
            ["China", "home", "0-4", "0-4", 9],
        ],
        "population_county_age": [
            ["county_code", "county", "age", "population"],
            *(
                [code, county.name, age, 1000 * code + band]
                for code, county in zip(CODES, COUNTIES, strict=True)
                for band, age in enumerate(AGE_BANDS)
            ),
        ],
        "movement_counties": [
            ["home_county_code", "visited_county_code", "time_share"],
            *(
                [home, visited, {home: 0.9, home % 47 + 1: 0.1}.get(visited, 0)]
                for home, visited in product(CODES, CODES)
            ),
        ],
        "population_region_age": [
            ["region", "region_name", "age", "population"],
            *([region, "Any", age, 10_000 * region] for region, age in product(REGIONS, AGE_BANDS)),
        ],
        "movement_regions": [
            ["home_region", "visited_region", "trips_per_1000"],
            *([home, to, 0 if home == to else 6 * to] for home, to in product(REGIONS, REGIONS)),
        ],
        "region_county_shares": [
            ["region", "county_code", "share_of_region"],
            # Regions 1 to 7 hold three counties, and the rest two.
            *(
                [(code - 1) % 20 + 1, code, 1 / 3 if (code - 1) % 20 < 7 else 1 / 2]
                for code in CODES
            ),
        ],
    }


def write_tables(data_dir, tables, encoding="utf-8", delimiter=","):
    (data_dir / "kenyacov").mkdir(exist_ok=True)
    for stem, rows in tables.items():
        text = io.StringIO()
        csv.writer(text, delimiter=delimiter).writerows(rows)
        (data_dir / "kenyacov" / f"{stem}.csv").write_bytes(text.getvalue().encode(encoding))
    return data_dir
