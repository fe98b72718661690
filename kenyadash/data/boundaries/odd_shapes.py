"""Shapes that no county is named for: a county under an odd name, or a lake or disputed area."""

import difflib
import re
from collections.abc import Mapping
from functools import cache

import geopandas
import pandas as pd
import shapely

from kenyadash.core.counties import COUNTY_NAMES
from kenyadash.core.files import GEO_DIR

# The shipped outlines are only indicative, and maps differ in how much water a county has.
_LEAST_SHARE_INSIDE = 0.5
_LEAST_SHARE_COVERED = 0.3
_LEAST_LIKENESS = 0.75
_NO_COUNTY = re.compile(r"\b(lake|ziwa|water|ocean|sea|disputed|triangle)|^l\. ", re.IGNORECASE)


@cache
def _outlines() -> Mapping[str, shapely.Geometry]:
    shipped = geopandas.read_file(GEO_DIR / "counties.geojson")
    return dict(zip(shipped["name"], shipped.geometry, strict=True))


def lies_right(county: str, shape: shapely.Geometry) -> bool:
    outline = _outlines()[county]
    return outline.intersection(shape).area >= _LEAST_SHARE_COVERED * outline.area


def counties_by_place(shapes: geopandas.GeoSeries, names: pd.Series, known: set[str]) -> pd.Series:
    """The county of each oddly named shape, or None. `known` counties have shapes already.

    A shape must lie in its county, and its name must not point elsewhere. It is added to a known
    county only if its name is all but that county's, as with one misspelt ward.
    """

    def county_of(shape: shapely.Geometry, name: str) -> str | None:
        if _NO_COUNTY.search(name) or not shape.area > 0:
            return None
        inside = {county: shape.intersection(own).area for county, own in _outlines().items()}
        county = max(inside, key=inside.__getitem__)
        spelt = re.sub(r"\s*county$", "", name.strip(), flags=re.IGNORECASE).title()
        alike = difflib.get_close_matches(spelt, COUNTY_NAMES, cutoff=_LEAST_LIKENESS)
        is_named_so = county in alike or not (alike or county in known)
        lies_there = inside[county] >= _LEAST_SHARE_INSIDE * shape.area
        return county if is_named_so and lies_there else None

    counties = pd.Series(list(map(county_of, shapes, names)), shapes.index, object)
    # An island or a park inside a missing county must not pass for the whole of it.
    for county in set(counties.dropna()) - known:
        if not lies_right(county, shapes[counties == county].union_all()):
            counties[counties == county] = None
    return counties
