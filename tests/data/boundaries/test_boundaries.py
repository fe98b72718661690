import json
import shutil
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

from kenyadash.core.counties import COUNTY_NAMES
from kenyadash.core.errors import InputError
from kenyadash.core.files import GEO_DIR
from kenyadash.data.boundaries import choice as boundaries
from kenyadash.data.boundaries.choice import OFFICIAL_CREDIT, load_boundaries
from kenyadash.data.boundaries.map_files import read_county_shapes
from kenyadash.data.boundaries.outlines import MOST_POINTS

UTM = 32737
MAPS = Path(__file__).parents[2] / "fixtures" / "maps"


@pytest.fixture
def layer():
    shipped = geopandas.read_file(GEO_DIR / "counties.geojson")
    names = shipped["name"].str.upper() + " COUNTY"
    return geopandas.GeoDataFrame(
        {"OBJECTID": range(1, 48), "NAME_1": names}, geometry=shipped.geometry
    )


def checked_shapes(loaded):
    """Every county, clockwise, with neither overlaps nor holes between them."""
    features = json.loads(loaded.geojson)["features"]
    assert [feature["id"] for feature in features] == list(COUNTY_NAMES)
    shapes = np.array([shapely.geometry.shape(feature["geometry"]) for feature in features])
    assert shapely.is_valid(shapes).all()
    assert not shapely.is_ccw(shapely.get_exterior_ring(shapely.get_parts(shapes))).any()
    assert shapely.coverage_is_valid(shapes)
    assert not shapely.get_num_interior_rings(shapely.get_parts(shapely.union_all(shapes))).any()
    assert shapely.get_num_coordinates(shapes).sum() <= MOST_POINTS
    return shapes


def assert_close(shapes, expected, share):
    difference = shapely.area(shapely.symmetric_difference(shapes, expected))
    assert (difference < share * shapely.area(expected)).all()


def test_the_shipped_outlines():
    loaded = load_boundaries(None)
    shapes = dict(zip(COUNTY_NAMES, checked_shapes(loaded), strict=True))
    assert shapes["Nairobi"].contains(shapely.Point(36.82, -1.29))
    assert "Open Database Licence" in loaded.credit


@pytest.mark.slow
def test_the_official_boundaries(shared):
    loaded = load_boundaries(shared / "data")
    [path] = (shared / "data/boundaries").glob("*.shp")
    original = geopandas.read_file(path).sort_values("ADM1_EN").geometry.to_numpy()
    assert_close(checked_shapes(loaded), original, 0.15)
    assert loaded.credit == OFFICIAL_CREDIT


@pytest.mark.parametrize("name", ["map.shp", "map.geojson", "map.gpkg", "map.zip"])
def test_own_boundaries_in_another_projection(layer, tmp_path, name):
    path = tmp_path / name
    if name == "map.zip":
        (tmp_path / "parts").mkdir()
        layer.to_crs(UTM).to_file(tmp_path / "parts/counties.shp")
        layer.dissolve().assign(NAME_1="Kenya").to_file(tmp_path / "parts/country.shp")
        shutil.make_archive(tmp_path / "map", "zip", tmp_path, "parts")
    else:
        layer.to_crs(UTM).to_file(path)
    loaded = load_boundaries(None, path)
    assert_close(checked_shapes(loaded), layer.geometry.to_numpy(), 0.01)
    assert name in loaded.credit


def test_sub_counties_are_joined_and_slivers_closed(layer, tmp_path):
    halves = [layer.clip(shapely.box(west, -9, west + 7, 9)) for west in (30, 37)]
    pieces = pd.concat(halves, ignore_index=True)
    pieces["geometry"] = shapely.buffer(pieces.geometry.array, -0.0003, join_style="mitre")
    pieces.to_file(tmp_path / "map.gpkg")
    shapes = checked_shapes(load_boundaries(None, tmp_path / "map.gpkg"))
    assert_close(shapes, layer.geometry.to_numpy(), 0.03)


def test_official_codes_are_enough(tmp_path):
    shipped = geopandas.read_file(GEO_DIR / "counties.geojson")
    shipped["code"] = shipped["code"].str[2:].astype(int)
    shipped[["code", "geometry"]].to_file(tmp_path / "map.gpkg")
    shapes = checked_shapes(load_boundaries(None, tmp_path / "map.gpkg"))
    assert_close(shapes, shipped.geometry.to_numpy(), 0.01)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda layer: layer[1:], "no shape for Baringo"),
        (lambda layer: layer.replace("BOMET COUNTY", "Lake Victoria"), "feature 2.*Lake Victoria"),
        (lambda layer: layer.drop(columns="NAME_1"), "not the official county codes"),
        (lambda layer: layer[["geometry"]], "no column of county names"),
        (lambda layer: layer.to_crs(UTM).set_crs(4326, allow_override=True), "projection"),
        (lambda layer: layer.set_geometry(layer.boundary), "no layer of areas"),
    ],
)
def test_a_map_that_will_not_do(layer, tmp_path, spoil, message):
    spoil(layer).to_file(tmp_path / "map.gpkg")
    with pytest.raises(InputError, match=message):
        load_boundaries(None, tmp_path / "map.gpkg")


@pytest.mark.parametrize(
    ("name", "note"),
    [
        ("map-extra-shape.geojson", "Left out feature 48"),
        ("map-one-odd-name.geojson", "('Makuen') for Makueni"),
    ],
)
def test_a_note_on_an_odd_shape_comes_from_the_cache_too(tmp_path, caplog, monkeypatch, name, note):
    for _ in range(2):
        caplog.clear()
        loaded = load_boundaries(None, MAPS / name, tmp_path)
        assert len(json.loads(loaded.geojson)["features"]) == 47
        [message] = caplog.messages
        assert note in message
        monkeypatch.delattr(boundaries, "_prepare", raising=False)


def with_shapes(layer, shapes):
    extra = geopandas.GeoDataFrame({"NAME_1": list(shapes)}, geometry=[*shapes.values()], crs=4326)
    return pd.concat([layer, extra], ignore_index=True)


def shapes_and_notes(layer, tmp_path):
    layer.to_file(tmp_path / "map.gpkg")
    return read_county_shapes(tmp_path / "map.gpkg")


def test_lakes_disputed_areas_and_neighbours_are_left_out(layer, tmp_path):
    extra = {
        "Lake Turkana": shapely.box(36, 2.5, 36.4, 4.4),
        "Ilemi": shapely.box(34.5, 4.4, 35.9, 5),
        None: shapely.box(38.2, -3, 38.4, -2.8),
        "Tanzania": shapely.box(29, -12, 40, -5),
        "Kenya": layer.union_all(),
    }
    shapes, [note] = shapes_and_notes(with_shapes(layer, extra), tmp_path)
    assert_close([shapes[name] for name in COUNTY_NAMES], layer.geometry.to_numpy(), 1e-6)
    assert "feature 48 ('Lake Turkana'), feature 49 ('Ilemi'), feature 50 (no name)" in note


def test_blank_and_old_names_are_placed_by_where_they_lie(layer, tmp_path):
    renamed = layer.replace({"BOMET COUNTY": None, "ELGEYO-MARAKWET COUNTY": "Keiyo"})
    shapes, notes = shapes_and_notes(renamed, tmp_path)
    assert_close([shapes[name] for name in COUNTY_NAMES], layer.geometry.to_numpy(), 1e-6)
    assert notes[0].startswith("Took feature 2 (no name) for Bomet")


def test_a_misspelt_part_joins_its_county(layer, tmp_path):
    kitui = layer.geometry[COUNTY_NAMES.index("Kitui")]
    north = shapely.box(30, -1.5, 45, 5)
    parts = {"Kitui": kitui.difference(north), "Kituii": kitui.intersection(north)}
    split = with_shapes(layer[layer["NAME_1"] != "KITUI COUNTY"], parts)
    assert shapes_and_notes(split, tmp_path).shapes["Kitui"].area == pytest.approx(kitui.area)


@pytest.mark.parametrize(
    "shape",
    [shapely.box(33, -1, 33.8, 0), shapely.box(39, 1, 40, 2), shapely.box(37.6, -2, 37.7, -1.9)],
    ids=["abroad", "in another county", "a speck in its county"],
)
def test_an_odd_name_in_the_wrong_place_is_refused(layer, tmp_path, shape):
    moved = with_shapes(layer[layer["NAME_1"] != "MAKUENI COUNTY"], {"Makuen": shape})
    with pytest.raises(InputError, match=r"no shape for Makueni.*feature 47 \('Makuen'\)"):
        shapes_and_notes(moved, tmp_path)


def test_odd_names_that_have_changed_places_are_refused(layer, tmp_path):
    swapped = layer.replace({"MAKUENI COUNTY": "Kituii", "KITUI COUNTY": "Makuen"})
    with pytest.raises(InputError, match="no shape for Kitui and Makueni"):
        shapes_and_notes(swapped, tmp_path)


def test_row_numbers_do_not_pass_for_codes_beside_an_unnumbered_lake(layer, tmp_path):
    numbered = with_shapes(layer, {"": shapely.box(33, -1, 33.8, 0)}).drop(columns="NAME_1")
    with pytest.raises(InputError, match="not the official county codes"):
        shapes_and_notes(numbered, tmp_path)


def test_a_shapefile_without_its_parts(layer, tmp_path):
    layer.to_file(tmp_path / "map.shp")
    (tmp_path / "map.shx").unlink()
    with pytest.raises(InputError, match=r"needs its \.shx"):
        load_boundaries(None, tmp_path / "map.shp")


def test_the_cache_follows_the_file_and_survives_damage(tmp_path, monkeypatch):
    prepared = []

    def prepare(path):
        prepared.append(path.read_bytes())
        return b"[]\n" + prepared[-1]

    monkeypatch.setattr(boundaries, "_prepare", prepare)
    path, cache = tmp_path / "map.geojson", tmp_path / "cache"
    for content in (b"first", b"first", b"second"):
        path.write_bytes(content)
        assert load_boundaries(None, path, cache).geojson == content
    (cache / "boundaries").write_bytes((cache / "boundaries").read_bytes()[:-1])
    assert load_boundaries(None, path, cache).geojson == b"second"
    assert prepared == [b"first", b"second", b"second"]
