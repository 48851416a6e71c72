"""Lays the roads, and puts named bus stops along them."""

import random
from collections.abc import Iterator, Sequence
from itertools import cycle, pairwise
from typing import NamedTuple

from .geography import CENTERS, RIVER, ROADS, SEED
from .geometry import joined, spans

CROSS_STREETS = (
    "Acacia Alder Almond Anchor Aspen Balsam Beacon Birch Bramble Buckeye Camellia Capstan Cedar Clipper Clover "
    "Compass Coral Cormorant Curlew Dahlia Dogwood Egret Elder Fennel Fern Finch Foxglove Galleon Hawthorn Hazel "
    "Heather Hemlock Holly Iris Ivy Jasmine Kelp Kestrel Laurel Lilac Linden Lupine Madrone Magnolia Mallow Manzanita "
    "Maple Mariner Myrtle Nutmeg Olive Osprey Otter Pelican Pepper Plover Poplar Poppy Primrose Quail Quince Redwood "
    "Rosemary Rowan Saffron Sage Schooner Sextant Spruce Starling Sycamore Tamarisk Teal Tern Thistle Tide Tulip "
    "Verbena Violet Walnut Wisteria Wren Yarrow"
)
_LANDMARKS = "Library,School,Clinic,Post Office,Playground,Chapel,Fire Station,Baths,Theater,Arcade,Terrace,Commons"

#: How much of each end of a link has no stop, and how far the next stop may be, in vertices of the road.
_CLEAR_OF_CENTER, _SPACING = 2, 3
_CLEAR_OF_RIVER = 0.16


class Hop(NamedTuple):
    """The way from one stop to the next."""

    start: str
    end: str
    line: Sequence[complex]

    def backwards(self) -> "Hop":
        """The same way in the other direction."""
        return Hop(self.end, self.start, self.line[::-1])


def links(course: Sequence[str | complex], places: dict[str, complex]) -> Iterator[Hop]:
    """A smooth line through the named places and plain points of a course, cut at the names."""
    lines = spans([places[point] if isinstance(point, str) else point for point in course])
    named = [(position, point) for position, point in enumerate(course) if isinstance(point, str)]
    for (first, start), (last, end) in pairwise(named):
        yield Hop(start, end, joined(lines[first:last]))


class Roads:
    """The hops between each two neighbouring centers."""

    def __init__(self) -> None:
        self._random = random.Random(SEED)
        self._river = joined(spans(RIVER))
        streets = CROSS_STREETS.split()
        self._cross_streets = cycle(self._random.sample(streets, len(streets)))
        self._landmarks = {center: self._random.sample(_LANDMARKS.split(","), 6) for center in CENTERS}
        self._hops: dict[tuple[str, str], list[Hop]] = {}
        for road, course in ROADS.items():
            for link in links(course, CENTERS):
                hops = self._hops[link.start, link.end] = self._with_stops(road, link)
                self._hops[link.end, link.start] = [hop.backwards() for hop in reversed(hops)]

    def through(self, centers: Sequence[str]) -> list[Hop]:
        """Every hop of a bus that passes these centers."""
        return [hop for pair in pairwise(centers) for hop in self._hops[pair]]

    def _with_stops(self, road: str, link: Hop) -> list[Hop]:
        last = len(link.line) - 1
        count = (last + _CLEAR_OF_CENTER) // _SPACING
        marks = [round(last * n / count) for n in range(1, count)]
        marks = [mark for mark in marks if min(abs(link.line[mark] - p) for p in self._river) > _CLEAR_OF_RIVER]
        names = [self._name(road, link.start if 2 * mark < last else link.end) for mark in marks]
        stops = zip([0, *marks, last], [link.start, *names, link.end], strict=True)
        return [Hop(start, end, link.line[first : stop + 1]) for (first, start), (stop, end) in pairwise(stops)]

    def _name(self, road: str, center: str) -> str:
        if self._random.random() < 0.3 and center != "Airport" and " " not in center:
            return f"{center} {self._landmarks[center].pop()}"
        return f"{road.split()[0]} & {next(self._cross_streets)}"
