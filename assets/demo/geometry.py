"""Plane geometry. A point is a complex number: kilometres east, plus kilometres north times j."""

import math
from collections.abc import Sequence
from itertools import pairwise

#: The latitude and longitude of the point 0. It is in the open Pacific, so that no real town lies under the demo.
ANCHOR = (36.0, -128.0)
_KM_PER_DEGREE = 111.195


def degrees(point: complex) -> tuple[float, float]:
    """The latitude and longitude of a point, to about a metre."""
    lat = ANCHOR[0] + point.imag / _KM_PER_DEGREE
    lon = ANCHOR[1] + point.real / _KM_PER_DEGREE / math.cos(math.radians(ANCHOR[0]))
    return round(lat, 5), round(lon, 5)


def spans(points: Sequence[complex], step: float = 0.16) -> list[list[complex]]:
    """A smooth curve through the points, as a line from each to the next with a vertex about every `step`."""
    padded = [points[0], *points, points[-1]]
    headings = [(after - before) / abs(after - before) for before, after in zip(padded, padded[2:], strict=False)]
    lines = []
    for (start, leaving), (end, arriving) in pairwise(zip(points, headings, strict=True)):
        reach = abs(end - start) / 3
        out, into = start + leaving * reach, end - arriving * reach
        count = min(40, max(2, round(abs(end - start) / step)))
        inner = [n / count for n in range(1, count)]
        bezier = [(1 - t) ** 3 * start + 3 * t * (1 - t) * ((1 - t) * out + t * into) + t**3 * end for t in inner]
        lines.append([start, *bezier, end])
    return lines


def joined(lines: Sequence[Sequence[complex]]) -> list[complex]:
    """One line from several, each of which starts where the one before ends."""
    return [lines[0][0], *(point for line in lines for point in line[1:])]


def length(line: Sequence[complex]) -> float:
    """In kilometres."""
    return sum(abs(end - start) for start, end in pairwise(line))
