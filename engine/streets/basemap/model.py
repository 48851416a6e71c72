"""The map's shapes. They are shapely's, with longitude as x and latitude as y."""

from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...arraycache import Arrays, pack_texts, unpack_texts
from ...arrays import Flags
from ...kernel import Records
from ..osm.clipping import Geometries

CREDIT = "© OpenStreetMap contributors"


class MapFeatures(NamedTuple):
    """Shapes of one sort, each a single polygon, line or point. One with no name has ""."""

    shapes: Geometries
    names: list[str]
    classes: list[str]
    bridge: Flags
    tunnel: Flags


class Basemap(NamedTuple):
    """The layers, from the bottom up. docs/streets.md lists their classes."""

    frame: BaseGeometry  # where land and sea are told apart
    covered: BaseGeometry  # the part of the frame that has streets and all the rest
    green: MapFeatures  # under the sea, which covers its tidal flats
    sea: MapFeatures
    water: MapFeatures
    waterways: MapFeatures
    streets: MapFeatures
    railways: MapFeatures
    sea_names: MapFeatures

    def packed(self) -> Arrays:
        """As arrays for the cache."""
        arrays = {"map.outlines": _pack_shapes(np.array([self.frame, self.covered]))}
        for name, layer in zip(self._fields[2:], self[2:], strict=True):
            columns = _pack_shapes(layer.shapes), pack_texts(layer.names), pack_texts(layer.classes), *layer[3:]
            arrays |= dict(zip(_keys(name), columns, strict=True))
        return arrays

    @classmethod
    def unpacked(cls, arrays: Arrays) -> "Basemap":
        """From what `packed` gave."""
        layers = []
        for name in cls._fields[2:]:
            shapes, names, classes, bridge, tunnel = (arrays[key] for key in _keys(name))
            layers.append(
                MapFeatures(_unpack_shapes(shapes), unpack_texts(names), unpack_texts(classes), bridge, tunnel)
            )
        return cls._make([*_unpack_shapes(arrays["map.outlines"]), *layers])


def _keys(layer: str) -> list[str]:
    return [f"map.{layer}.{column}" for column in MapFeatures._fields]


def _pack_shapes(shapes: Geometries) -> Records:
    return np.frombuffer(shapely.to_wkb(shapely.geometrycollections(shapes)), np.uint8)


def _unpack_shapes(array: Records) -> Geometries:
    shapes: Geometries = shapely.get_parts(shapely.from_wkb(array.tobytes()))
    return shapes
