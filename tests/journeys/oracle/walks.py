"""Walks between stops and points: along pathways, along a town's streets, or else in a straight line."""

import math
from functools import cache
from typing import NamedTuple

from tests.journeys.oracle import stations
from tests.journeys.oracle.timetable import Stop, metres
from tests.streets.osm import is_straight, walk_metres


class Walk(NamedTuple):
    seconds: float
    metres: int = 0
    kind: str = ""  # "pathways", "station", "streets" or "straight". It is empty for staying put


NO_WALK = Walk(math.inf)


class Walks:
    """Those of one rider, who can or cannot take steps."""

    def __init__(self, speed, town, step_free):
        self._speed, self._town, self.step_free = speed, town, step_free
        self.between, self.at_end = cache(self._between), cache(self._at_end)

    def straight(self, one, other):
        return self._of_length(metres(one, other), "station" if one.station == other.station else "straight")

    def is_barred(self, one, other):
        """Whether steps or a platform's mark keep this rider from the walk, whatever a transfer rule says."""
        if not self.step_free or one == other:
            return False
        inside = self._inside(one, other)
        shut = self._is_cut_off if inside is None else stations.is_sealed
        return inside == NO_WALK or shut(one) or shut(other)

    def _between(self, one, other, limit):
        """The limit does not hold within a station."""
        if one == other:
            return Walk(0)
        if self.is_barred(one, other):
            return NO_WALK
        if one.station == other.station:
            return self._inside(one, other) or self.straight(one, other)
        start, out_seconds, out_metres = stations.gateway(one, self._speed, self.step_free, outward=True)
        end, in_seconds, in_metres = stations.gateway(other, self._speed, self.step_free, outward=False)
        ends = start.position, end.position
        length = metres(start, end) if self._town is None else walk_metres(self._town, *ends, self.step_free)
        if not (length <= limit and length < math.inf):
            return NO_WALK
        kind = "straight" if self._town is None or is_straight(self._town, *ends, self.step_free) else "streets"
        seconds = out_seconds + math.ceil(length / self._speed) + in_seconds
        return Walk(seconds, round(length + (out_metres + in_metres)), kind)

    def _at_end(self, origin, destination, limit):
        """The quickest walk between two places that may start or end a journey."""
        starts, ends = ([door for door in place.doors if not self._is_cut_off(door)] for place in (origin, destination))
        return min((self.between(one, other, limit) for one in starts for other in ends), default=NO_WALK)

    def _of_length(self, length, kind):
        return Walk(math.ceil(length / self._speed), round(length), kind)

    def _inside(self, one, other):
        """None if no pathways lie between them."""
        way = stations.way_between(one, other, self._speed, self.step_free) if one.station == other.station else None
        if way is None:
            return None
        return NO_WALK if way[0] == math.inf else Walk(way[0], round(max(way[1], metres(one, other))), "pathways")

    def _is_cut_off(self, place):
        is_platform = isinstance(place, Stop) and place != place.station
        return (
            self.step_free and is_platform and (stations.is_sealed(place) or stations.has_only_steps_to_street(place))
        )
