import json

import pytest
import shapely

from kenyadash.data.boundaries.choice import load_boundaries
from kenyadash.data.boundaries.neighbours import neighbours


def test_neighbours_are_the_counties_that_share_a_border():
    geojson = load_boundaries(None).geojson
    found = neighbours(geojson)
    assert found["Nairobi"] == ["Kajiado", "Kiambu", "Machakos"]
    shapes = {
        f["id"]: shapely.geometry.shape(f["geometry"]) for f in json.loads(geojson)["features"]
    }
    for name, shape in shapes.items():
        touching = [other for other in shapes if shape.intersection(shapes[other]).length > 0]
        assert sorted([name, *found[name]]) == sorted(touching)


@pytest.mark.slow
def test_the_official_boundaries_give_neighbours_too(shared):
    found = neighbours(load_boundaries(shared / "data").geojson)
    assert found["Mombasa"] == ["Kilifi", "Kwale"]
    assert all(found.values())
