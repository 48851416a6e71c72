"""The quickest ways along pathways: between platforms, and between each platform and its entrances."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import permutations
from typing import NamedTuple

from ..errors import LimitError
from ..geo import haversine
from ..gtfs.model import Concourse, Pathway, Region
from ..text import quoted

#: Connected pathways are searched once from each of their stops, so the work is the product of the two numbers.
MOST_STOPS_TIMES_PATHWAYS = 1_000_000


class PathwayWalk(NamedTuple):
    """A walk along pathways."""

    seconds: int
    metres: float


class Gateway(NamedTuple):
    """Where the walk to or from a stop meets the street, and the rest of it, which is inside the station."""

    lat: float
    lon: float
    seconds: int = 0
    metres: float = 0.0
    entrance: str | None = None  # its name, if it is one


class PathwayWalks(NamedTuple):
    """What pathways mean for one kind of rider."""

    between: dict[tuple[int, int], PathwayWalk | None]  # by pair of connected stops; None if this rider has no way
    cut_off: set[int]  # stops with no step-free way in from the street, or none out to it
    ways_in: dict[int, list[Gateway]]  # by stop, for those that are not reached at their own position
    ways_out: dict[int, list[Gateway]]


def find_pathway_walks(region: Region, speed: float, step_free: bool) -> PathwayWalks:
    """The walks inside stations, for a rider with this speed in metres a second, who may have to avoid steps."""
    found = PathwayWalks({}, set(), {}, {})
    for concourse in region.concourses:
        on_foot = _PathwaySearch(region, concourse, speed, step_free=False)
        between = dict(on_foot.walks())
        found.ways_in.update(on_foot.gateways(inward=True))
        found.ways_out.update(on_foot.gateways(inward=False))
        if step_free:
            on_wheels = _PathwaySearch(region, concourse, speed, step_free=True)
            # A platform that is marked accessible and has no step-free pathway keeps the ways of a rider on foot.
            found.ways_in.update(on_wheels.gateways(inward=True))
            found.ways_out.update(on_wheels.gateways(inward=False))
            # Going round by the street is a guess, and must not make a wheelchair quicker than a rider on foot.
            between = {pair: way and max(way, between[pair] or way) for pair, way in on_wheels.walks()}
            found.cut_off.update(on_foot.joined_to_street(inward=True) - on_wheels.joined_to_street(inward=True))
            found.cut_off.update(on_foot.joined_to_street(inward=False) - on_wheels.joined_to_street(inward=False))
        found.between.update(between)
    return found


class _PathwaySearch:
    """Searches one connected set of pathways.

    Feeds leave out the street between entrances and the platform between boarding areas. These unlisted ways are added
    as straight lines, and are taken only where the listed pathways give no way.
    """

    def __init__(self, region: Region, concourse: Concourse, speed: float, step_free: bool) -> None:
        self._nodes, self._speed, self._has_entrance = concourse.nodes, speed, concourse.has_entrance
        usable = {at for at, node in enumerate(concourse.nodes) if node.step_free or not step_free}
        self._street = [at for at in sorted(usable) if concourse.nodes[at].on_street]
        self._of_stop: dict[int, list[int]] = {}
        for at, node in enumerate(concourse.nodes):
            if node.stop >= 0:
                self._of_stop.setdefault(node.stop, []).append(at)
        open_spaces = [self._street, *self._of_stop.values()]
        self._check_size(region, len(concourse.pathways) + sum(len(each) * (len(each) - 1) for each in open_spaces))
        listed = [
            pathway
            for pathway in concourse.pathways
            if pathway.start in usable and pathway.end in usable and (pathway.step_free or not step_free)
        ]
        unlisted = [self._straight(*ends) for nodes in open_spaces for ends in permutations(nodes, 2)]
        self._listed, self._all = self._leaving(listed), self._leaving(listed + unlisted)
        self._indoors = self._leaving(listed + unlisted[len(self._street) * (len(self._street) - 1) :])

    def walks(self) -> Iterator[tuple[tuple[int, int], PathwayWalk | None]]:
        """The quickest walk for each ordered pair of stops, or None."""
        for origin, starts in self._of_stop.items():
            found = self._search(self._listed, starts)
            if len(found) < len(self._of_stop):
                found = self._search(self._all, starts) | found
            yield from (((origin, stop), found.get(stop)) for stop in self._of_stop if stop != origin)

    def joined_to_street(self, *, inward: bool) -> set[int]:
        """The stops that can be reached from the street, or those from which it can."""
        return set(self._search(self._all if inward else _reversed(self._all), self._street))

    def gateways(self, *, inward: bool) -> dict[int, list[Gateway]]:
        """For each stop inside that has a way in from the street, or out to it: the quickest by each entrance."""
        found: dict[int, list[Gateway]] = {}
        outside = {self._nodes[at].stop for at in self._street}
        for ways in (self._listed, self._indoors) if self._has_entrance else ():
            done, leaving = outside.union(found), ways if inward else _reversed(ways)
            for at in (at for at in self._street if not math.isnan(self._nodes[at].lat)):
                door = self._nodes[at]
                for stop, walk in self._search(leaving, [at]).items():
                    if stop not in done:
                        found.setdefault(stop, []).append(Gateway(door.lat, door.lon, *walk, door.entrance))
            if self._of_stop.keys() <= outside.union(found):
                break
        return found

    def _check_size(self, region: Region, pathways: int) -> None:
        if max(1, len(self._of_stop)) * pathways > MOST_STOPS_TIMES_PATHWAYS:
            where = f" at {quoted(region.stops[min(self._of_stop)].key)}" if self._of_stop else ""
            raise LimitError(
                f"pathways.txt joins {len(self._of_stop):,} stops{where} in {pathways:,} ways. The product of the "
                f"two is past the limit of {MOST_STOPS_TIMES_PATHWAYS:,}."
            )

    def _straight(self, start: int, end: int) -> Pathway:
        one, other = self._nodes[start], self._nodes[end]
        metres = float(haversine(one.lat, one.lon, other.lat, other.lon))
        return Pathway(start, end, 0 if math.isnan(metres) else metres, seconds=0, is_timed=False, step_free=True)

    def _leaving(self, pathways: Iterable[Pathway]) -> dict[int, list[tuple[int, PathwayWalk]]]:
        leaving = defaultdict(list)
        for pathway in pathways:
            seconds = pathway.seconds + (0 if pathway.is_timed else math.ceil(pathway.metres / self._speed))
            leaving[pathway.start].append((pathway.end, PathwayWalk(seconds, pathway.metres)))
        return leaving

    def _search(
        self, leaving: dict[int, list[tuple[int, PathwayWalk]]], starts: Iterable[int]
    ) -> dict[int, PathwayWalk]:
        """Dijkstra's algorithm: the quickest walk to each stop."""
        queue, settled = [(0, 0.0, node) for node in sorted(starts)], set()
        found: dict[int, PathwayWalk] = {}
        while queue:
            seconds, metres, node = heapq.heappop(queue)
            if node in settled:
                continue
            settled.add(node)
            if self._nodes[node].stop >= 0:
                found.setdefault(self._nodes[node].stop, PathwayWalk(seconds, metres))
            for end, way in leaving.get(node, ()):
                if end not in settled:
                    heapq.heappush(queue, (seconds + way.seconds, metres + way.metres, end))
        return found


def _reversed(leaving: dict[int, list[tuple[int, PathwayWalk]]]) -> dict[int, list[tuple[int, PathwayWalk]]]:
    arriving = defaultdict(list)
    for start, ways in leaving.items():
        for end, walk in ways:
            arriving[end].append((start, walk))
    return arriving
