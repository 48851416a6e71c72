"""Water whose shore does not close: the sea, and a lake or river that runs out of the extract.

The loose ends are carried on to the edge of the *frame*, the area for which the shore is known. That cuts the frame
into faces, each all land or all water.
"""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...arrays import Floats
from ..osm.areas import closed_by_chords, loose_ends
from ..osm.clipping import Geometries

#: In degrees: a centimetre, and some hundreds of metres.
_HAIR, _NEAR_THE_EDGE = 1e-7, 0.005


def sea_of(coastlines: Geometries, frame: BaseGeometry) -> BaseGeometry:
    """A coastline has the land on its left. Each stretch votes, so one that is drawn backwards floods nothing."""
    if not len(coastlines) or frame.is_empty:
        return shapely.Polygon()
    coast = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(coastlines)))
    faces = _faces(_carried_to_the_edge(coast, frame), frame)
    points, line = shapely.get_coordinates(coastlines, return_index=True)
    is_segment = line[:-1] == line[1:]
    middle, step = (points[:-1] + points[1:])[is_segment] / 2, np.diff(points, axis=0)[is_segment]
    length = np.hypot(*step.T)
    to_the_right = step[:, ::-1] * (1, -1) * (_HAIR / np.maximum(length, _HAIR))[:, None]
    votes = np.zeros(len(faces))
    for side in (1, -1):
        voters = shapely.STRtree(shapely.points(middle + side * to_the_right))
        face, voter = voters.query(faces, predicate="contains")
        votes += side * np.bincount(face, length[voter], len(faces))
    return shapely.union_all(faces[votes > 0])


def inland_water(shore: Geometries, frame: BaseGeometry, dry_points: Floats) -> BaseGeometry:
    """Close a shore, which may run either way round. The water is on the side where `dry_points` are the sparser."""
    if shapely.intersects(frame.buffer(-_NEAR_THE_EDGE), loose_ends(shore)).any():
        return closed_by_chords(shore)
    lines = _carried_to_the_edge(shore, frame)
    faces = _faces(lines, frame)
    if len(faces) < 2:
        return closed_by_chords(shore)
    inside = shapely.point_on_surface(faces)
    crossings = shapely.intersection(shapely.shortest_line(inside[0], inside[1:]), shapely.multilinestrings(lines))
    is_across = np.append(False, shapely.get_num_geometries(crossings) * ~shapely.is_empty(crossings) % 2 == 1)
    sides = [shapely.union_all(faces[side]) for side in (is_across, ~is_across) if side.any()]
    if len(sides) < 2:
        return closed_by_chords(shore)
    return min(sides, key=lambda side: (shapely.contains_xy(side, dry_points).sum() / side.area, side.area))


def _carried_to_the_edge(shore: Geometries, frame: BaseGeometry) -> Geometries:
    """Each goes a hair past the edge, so that rounding cannot leave a gap."""
    ends = loose_ends(shore)
    beyond = frame.buffer(_HAIR, join_style="mitre")
    return np.append(shore, shapely.shortest_line(ends[shapely.intersects(beyond, ends)], beyond.boundary))


def _faces(lines: Geometries, frame: BaseGeometry) -> Geometries:
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all([*lines, frame.boundary])]))
    inside: Geometries = faces[shapely.contains(frame, shapely.point_on_surface(faces))]
    return inside
