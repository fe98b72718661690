"""County shapes as the GeoJSON that maps draw."""

import json
from collections.abc import Mapping

import numpy as np
import shapely

from kenyadash.counties import find_county

# Four decimals of a degree are 11 m.
_DECIMALS = 4


def to_geojson(shapes: Mapping[str, shapely.Geometry]) -> bytes:
    """A feature per county, with its name as `id`.

    Outer rings run clockwise, against RFC 7946, as Plotly's geo traces would otherwise fill the
    whole globe outside them.
    """
    features = []
    for name, shape in sorted(shapes.items()):
        rounded = shapely.transform(shape, lambda points: np.round(points, _DECIMALS))
        parts = [part for part in shapely.get_parts(rounded) if part.area > 0]
        whole = parts[0] if len(parts) == 1 else shapely.MultiPolygon(parts)
        features.append(
            {
                "type": "Feature",
                "id": name,
                "properties": {"name": name, "code": find_county(name).code},
                "geometry": shapely.orient_polygons(whole, exterior_cw=True).__geo_interface__,
            }
        )
    collection = {"type": "FeatureCollection", "features": features}
    return json.dumps(collection, separators=(",", ":")).encode() + b"\n"
