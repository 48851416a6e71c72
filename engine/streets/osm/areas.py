"""Makes areas of closed ways and multipolygons, also of those that an extract's border has cut open."""

from collections.abc import Callable, Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...arrays import Longs
from .clipping import Clipping, Geometries
from .unpacking import Tags

#: Closes outlines of which some are open, into an area.
Mender = Callable[[Geometries], BaseGeometry]

_MOST_LOOSE_ENDS = 200


def outlined(clipping: Clipping, *keys: str) -> Iterator[tuple[Longs, Tags]]:
    """The closed ways and the multipolygons that have any of these keys, each as the ways of its outline."""
    for way, tags in clipping.ways.having(*keys, among=clipping.rings()):
        yield np.array([way]), tags
    for number, tags in clipping.multipolygons.having(*keys):
        ways = clipping.multipolygons.parts_of(number)
        yield ways[ways >= 0], tags


def is_marked_as_area(tags: Tags) -> bool:
    """Whether a ring of a kind that is usually a line, such as a `highway`, stands for what it encloses."""
    return tags.get("area") == "yes" or tags.get("type") == "multipolygon"


def loose_ends(lines: Geometries) -> Geometries:
    """The two end points of each line that is not a ring."""
    lines = lines[~shapely.is_closed(lines)]
    return np.append(shapely.get_point(lines, 0), shapely.get_point(lines, -1))


def closed_by_chords(lines: Geometries) -> BaseGeometry:
    """Join the loose ends in pairs, the nearest first. Where a border is straight, that follows it."""
    ends = loose_ends(lines)
    if len(ends) > _MOST_LOOSE_ENDS:
        return _enclosed(lines)
    one, other = np.triu_indices(len(ends), 1)
    free, chords = set(range(len(ends))), []
    for pair in np.argsort(shapely.distance(ends[one], ends[other]), kind="stable"):
        if {one[pair], other[pair]} <= free:
            free -= {one[pair], other[pair]}
            chords.append(shapely.LineString([ends[one[pair]], ends[other[pair]]]))
    return _enclosed(np.append(lines, chords))


def areas_of(clipping: Clipping, outlines: list[Longs], mend: Mender = closed_by_chords) -> Geometries:
    """A valid area, which may be empty, for each outline. A ring inside another is a hole, whatever its role."""
    areas = np.full(len(outlines), shapely.Polygon())
    if not outlines:
        return areas
    way, lines = clipping.lines(np.concatenate(outlines))
    outline = np.repeat(np.arange(len(outlines)), [len(ways) for ways in outlines])[way]
    # Nearly all are one ring, and those are made at one go.
    is_ring = (np.bincount(outline)[outline] == 1) & shapely.is_closed(lines) & (shapely.get_num_points(lines) > 3)
    if is_ring.any():
        points, ring = shapely.get_coordinates(lines[is_ring], return_index=True)
        areas[outline[is_ring]] = shapely.polygons(shapely.linearrings(points, indices=ring))
    for number in {*outline[~is_ring].tolist(), *np.flatnonzero(~shapely.is_valid(areas)).tolist()}:
        own = lines[np.searchsorted(outline, number) : np.searchsorted(outline, number, "right")]
        merged = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(own)))
        areas[number] = _enclosed(merged) if shapely.is_closed(merged).all() else mend(merged)
    return areas


def _enclosed(lines: Geometries) -> BaseGeometry:
    return shapely.build_area(shapely.union_all(lines))
