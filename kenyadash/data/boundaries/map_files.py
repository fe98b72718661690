"""A user's map file, read with GeoPandas and matched to the 47 counties."""

import tempfile
import warnings
from collections.abc import Iterator
from functools import cache
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import geopandas
import pandas as pd
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj.exceptions import ProjError

from kenyadash.core.counties import COUNTY_NAMES
from kenyadash.core.errors import InputError
from kenyadash.core.wording import listed
from kenyadash.data.archives import explaining_damage, open_zip, read_entry
from kenyadash.data.boundaries.odd_shapes import counties_by_place, lies_right
from kenyadash.data.decoding import decode_text, quoted
from kenyadash.data.tabular.columns import county_name

_AROUND_KENYA = shapely.box(32, -7, 44, 7)
_LAYER_SUFFIXES = (".shp", ".geojson", ".json", ".gpkg")
_UNREADABLE = (DataSourceError, DataLayerError, ProjError, shapely.errors.GEOSException)


class _MismatchError(InputError):
    """A layer is not a map of the counties. `matched` says how near it came."""

    def __init__(self, message: str, matched: int = 0) -> None:
        super().__init__(message)
        self.matched = matched


class CountyShapes(NamedTuple):
    """`notes` name the shapes that were left out, or taken for a county by where they lie."""

    shapes: dict[str, shapely.Geometry]
    notes: list[str]


def read_county_shapes(path: Path) -> CountyShapes:
    """Each county in longitude and latitude, from the first layer that has them all.

    Sub-counties or wards that name their county are joined.
    """
    mismatches = []
    try:
        with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings():
            # GDAL remarks on what it mends by itself, such as the direction of rings.
            warnings.simplefilter("ignore", RuntimeWarning)
            for file in _map_files(path, Path(scratch)):
                for layer in _layers(file, Path(scratch)):
                    try:
                        return _county_shapes(layer, path.name)
                    except _MismatchError as mismatch:
                        mismatches.append(mismatch)
    except _UNREADABLE as error:
        raise InputError(
            f"{path} cannot be read as a map. Export it again as a shapefile, GeoJSON or a "
            "GeoPackage. A shapefile needs its .shx and .dbf files beside it."
        ) from error
    if mismatches:
        raise max(mismatches, key=lambda mismatch: mismatch.matched)
    raise InputError(f"{path} holds no layer of areas. It needs a polygon for each county.")


def _map_files(path: Path, scratch: Path) -> list[Path]:
    if path.suffix.lower() != ".zip":
        return [path]
    with explaining_damage(path.name):
        archive = open_zip(path.read_bytes(), path.name)
        for entry in archive.infolist():
            # Bare names only, so that nothing is written outside the scratch folder.
            name = PurePosixPath(entry.filename.replace("\\", "/").replace(":", "/")).name
            if not entry.is_dir() and not name.startswith("."):
                (scratch / name).write_bytes(read_entry(archive, entry))
    files = (file for file in scratch.iterdir() if file.suffix.lower() in _LAYER_SUFFIXES)
    return sorted(files, key=lambda file: file.stat().st_size)


def _layers(file: Path, scratch: Path) -> Iterator[geopandas.GeoDataFrame]:
    if file.suffix.lower() in (".geojson", ".json"):
        text = decode_text(file.read_bytes(), file.name)
        file = scratch / ".utf-8.geojson"
        file.write_text(text, "utf-8")
    for name, geometry_type in geopandas.list_layers(file).itertuples(index=False):
        if pd.notna(geometry_type):
            layer = geopandas.read_file(file, layer=name)
            areas = layer[shapely.get_dimensions(layer.geometry.array) == 2]
            if len(areas):
                yield areas


def _county_shapes(layer: geopandas.GeoDataFrame, name: str) -> CountyShapes:
    column, counties = _county_column(layer, name)
    is_named = counties.notna()
    shapes = _in_degrees(layer, is_named, name).make_valid(method="structure", keep_collapsed=False)
    odd = _texts(layer[column])[~is_named]
    placed = counties_by_place(shapes[~is_named], odd, set(counties.dropna()))
    counties = counties.astype(object).where(is_named, placed)
    joined = {county: parts.union_all() for county, parts in shapes.groupby(counties)}
    left_out = _features(odd[placed.isna()])
    if missing := [county for county in COUNTY_NAMES if not shapely.area(joined.get(county)) > 0]:
        tried = (
            f" By its name and where it lies, {left_out} in column {quoted(column)} cannot stand "
            "in. If it should, correct its name."
        )
        raise _MismatchError(
            f"{name} has no shape for {listed(missing, 6)}. A map needs all 47 counties."
            f"{tried if left_out else ''}",
            len(joined),
        )
    if _is_numbers(layer[column][is_named]):
        _check_codes(joined, column, name)
    notes = [
        f"Took {_features(names)} for {county}, going by where it lies."
        for county, names in odd.groupby(placed)
    ]
    if left_out:
        notes.append(f"Left out {left_out}, as no county is so named. All 47 counties are there.")
    return CountyShapes(joined, notes)


def _features(names: pd.Series) -> str:
    return listed(
        [
            f"feature {position + 1} ({quoted(text) if text.strip() else 'no name'})"
            for position, text in zip(names.index, names, strict=True)
        ],
        6,
    )


def _texts(values: pd.Series) -> pd.Series:
    # One blank turns a column of whole numbers into fractions.
    return values.astype(str).fillna("").str.removesuffix(".0")


def _is_numbers(values: pd.Series) -> bool:
    return bool(pd.to_numeric(values.astype(str), errors="coerce").notna().all())


def _county_column(layer: geopandas.GeoDataFrame, name: str) -> tuple[str, pd.Series]:
    @cache
    def county_or_none(text: str) -> str | None:
        try:
            return county_name(text)
        except InputError:
            return None

    columns = {column: _texts(layer[column]) for column in layer.columns.drop(layer.geometry.name)}
    # A column of more names than this is of wards or places, and slow to search.
    found = {
        column: texts.map(county_or_none)
        for column, texts in columns.items()
        if texts.nunique() <= 2 * len(COUNTY_NAMES)
    }
    # Names before numbers, which may well be row numbers and not county codes.
    column = max(
        (column for column in found if found[column].notna().mean() >= 0.5),
        key=lambda column: (
            found[column].nunique() > 1 and not _is_numbers(layer[column][found[column].notna()]),
            found[column].nunique(),
            "cod" in column.lower(),
        ),
        default=None,
    )
    if column is None:
        raise _MismatchError(
            f"{name} has no column of county names or codes. Its columns are: "
            f"{listed(map(quoted, columns), 10) or 'none'}. Add one with each shape's county."
        )
    return column, found[column]


def _in_degrees(
    layer: geopandas.GeoDataFrame, is_county: pd.Series, name: str
) -> geopandas.GeoSeries:
    shapes = (layer.geometry if layer.crs is None else layer.geometry.to_crs(4326)).force_2d()
    if not _AROUND_KENYA.contains(shapely.box(*shapes[is_county].total_bounds.clip(-1e9, 1e9))):
        stated = "none is stated" if layer.crs is None else f"it is given as {layer.crs.name}"
        raise InputError(
            f"The shapes in {name} lie outside Kenya, so the projection must be wrong: {stated}. "
            "Export the map with its projection (for a shapefile, the .prj file)."
        )
    return shapes


def _check_codes(shapes: dict[str, shapely.Geometry], column: str, name: str) -> None:
    """Numbers from 1 to 47 in some other order would put every figure on the wrong county."""
    for county in COUNTY_NAMES:
        if not lies_right(county, shapes[county]):
            raise _MismatchError(
                f"{name}: the numbers in column {quoted(column)} are not the official county "
                f"codes, as they put {county} in the wrong place. Add a column of county names."
            )
