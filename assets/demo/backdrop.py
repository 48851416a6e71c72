"""Draws what lies under the lines, as GeoJSON: the sea, the river, parks and streets."""

import json

import numpy as np
import shapely
from shapely import MultiLineString
from shapely.geometry.base import BaseGeometry

from .geometry import degrees
from .land import DemoLand


def backdrop() -> str:
    """The features in drawing order. Main roads have names, and side streets have none."""
    land = DemoLand()
    features = [
        _feature("water", land.sea, "Halcyon Bay"),
        *(_feature("park", park, name) for name, park in land.parks.items()),
        _feature("river", land.river, "Sorrel River"),
        *(_feature("street", MultiLineString([p for s in grid for p in s.geoms])) for grid in land.grids.values()),
        *(_feature("street", road, name) for name, road in land.roads.items()),
        _feature("street", land.runways, "Runways"),
    ]
    collection = {"type": "FeatureCollection", "name": "Halcyon Bay (fictional)", "features": features}
    return json.dumps(collection, separators=(",", ":"))


def _feature(kind: str, geometry: BaseGeometry, name: str = "") -> dict[str, object]:
    placed = shapely.transform(geometry, lambda points: np.array([degrees(complex(*p))[::-1] for p in points.tolist()]))
    properties = {"kind": kind, "name": name} if name else {"kind": kind}
    return {"type": "Feature", "properties": properties, "geometry": placed.__geo_interface__}
