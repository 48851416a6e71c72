"""Puts stops and doors into a random town that has a river."""

import math

from tests.streets.osm import random_town, walk_metres

#: Metres east of the town's centre, so that the line of stops crosses the river.
_EAST = {"S": -1300, "C": -500, "D": -300, "E": 600}
#: The engine's walks are within so many metres of the brute force's.
_ERROR = 0.05
_LONGEST_WALK = 4000


def hilly_town(rng):
    """A random town, 3 km across, with enough steps that a wheelchair often has to go round."""
    town = random_town(rng, size=3000)
    for _, tags in town.ways.values():
        if tags.get("highway") == "residential" and rng.random() < 0.15:
            tags["highway"] = "steps"
    return town


class Surveyor:
    """Draws points such that `_ERROR` cannot change the whole seconds or metres of a walk between two of them."""

    def __init__(self, rng, town, speed):
        self._rng, self._town, self._speed, self._points = rng, town, speed, []

    def point(self, east, north, spread):
        while True:
            point = self._town.at(*(middle + self._rng.uniform(-spread, spread) for middle in (east, north)))
            point = round(point[0], 6), round(point[1], 6)  # as a place's coordinates are
            lengths = (walk_metres(self._town, point, other, each) for other in self._points for each in (False, True))
            if all(map(self._is_clear, lengths)):
                self._points.append(point)
                return point

    def move_stops(self, stops, terminus):
        """Give new positions to the rows of a random feed's stops.txt. F lies `terminus` metres east."""
        east = _EAST | {"F": terminus}
        for stop in stops:
            stop["wheelchair_boarding"] = ""  # so that it is the streets that matter to a wheelchair
            is_served = stop["stop_id"] in "ABCDEF"
            place = (east.get(stop["stop_id"], east["S"]), 0)
            spread = 60 if stop["parent_station"] else 130
            stop["stop_lat"], stop["stop_lon"] = self.point(*place, spread) if is_served else self._town.at(*place)

    def _is_clear(self, length):
        if length > _LONGEST_WALK:
            return True
        low, high = length - _ERROR, length + _ERROR
        return round(low) == round(high) and math.ceil(low / self._speed) == math.ceil(high / self._speed)
