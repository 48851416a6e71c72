"""From what a user types or clicks to a place."""

import shlex
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..checks import as_instance, as_integer
from ..errors import InputError
from ..geo import haversine
from ..gtfs.model import Region
from ..streets import Streets
from ..text import quoted
from .gazetteer import Gazetteer
from .place import Place, joined, parse_coordinate, parse_named_point, place_at
from .ranking import Ranking
from .stations import stop_entries
from .stops import StopDirectory
from .words import fold

_MOST_CANDIDATES, _MOST_SUGGESTED = 20, 5


def listed(place: Place) -> str:
    """A line for a terminal: the key to paste, the name, and what tells the place from others."""
    details = joined(place.detail, ", ".join(place.operators)) or "no service"
    return f"{place.key if place.stops else shlex.quote(place.key)}  {place.name} ({details})"


def _placed(near: Place | None) -> Place | None:
    return None if near is None or np.isnan(as_instance(near, Place, "The place to be near").lat) else near


class Places:
    """The places of a region and its streets. Any thread may call it: its tables are made on first use."""

    def __init__(self, region: Region, max_walk: float, streets: Streets | None = None) -> None:
        self._region, self._streets = region, streets
        self._stops = StopDirectory(region, max_walk, lambda: self._gazetteer.districts if self._gazetteer else None)
        #: By text, and by whether nothing was to be near. It has no answer that depends on what is.
        self._found: dict[tuple[str, bool], Place] = {}

    def find(self, text: str, *, near: Place | None = None) -> Place:
        """The place that a key, a stop's id, code or name, "lat,lon", an address or a name on the map stands for.

        A kind of place or a chain's name stands for the one that is nearest to `near`, such as the trip's other end.
        Raises `InputError` with the candidates if there are several, and with near names if there is none.
        """
        text, near = as_instance(text, str, "The name of a place"), _placed(near)
        if (place := self._found.get((text, near is None))) is None:
            place, *others = candidates = self.candidates(text, near)
            if others:
                raise self._ambiguous(text.strip(), candidates)
            if place.kind != "point" and (
                near is None or (place.modes and [place] == self._stops.written_as(text.strip()))
            ):
                self._found[text, near is None] = place
        return place

    def find_end(self, text: str, other_end: str) -> Place:
        """`find` for one end of a trip, near the other. If that cannot be found, its own `find_end` will say why."""
        near = None
        if not parse_coordinate(text):
            with suppress(InputError):
                near = self.find(other_end)
        return self.find(text, near=near)

    def candidates(self, text: str, near: Place | None = None) -> list[Place]:
        """All that `find` could take the text for. Raises `InputError` with near names if there is nothing."""
        if not (text := text.strip()):
            raise InputError("No stop was given.")
        # Stops go first, so that opening streets never changes what the name of one served stop stands for.
        found = self._stops.written_as(text) or self._points(text) or self._stops.known_as(text)
        if found and (self._streets is None or not self._is_doubtful(text, found)):
            return found
        meant = self._ranking.rank(text, 1, near).meant
        if not (found or meant):
            raise self._unknown(text)
        is_settled = len(meant) == 1 and not meant[0].stops
        return meant if not found or (is_settled and (near or not found[0].modes)) else found

    def _is_doubtful(self, text: str, found: list[Place]) -> bool:
        """Whether these are stops of that name, and either several or one with no service."""
        return (len(found) > 1 or not found[0].modes) and found == self._stops.named(text)

    def search(self, text: str, limit: int = 10, *, near: Place | None = None) -> list[Place]:
        """Places that fit what was typed so far, the best first. With nothing typed, the busiest stops.

        What `find` takes a name for, with the same `near`, is the first.
        """
        text, limit = as_instance(text, str, "The name of a place").strip(), as_integer(limit, "The limit")
        if not text:
            return self._stops.busiest_first[:limit]
        # A key is unmistakable. A bare id or a stop code may be a number that is also the start of a name.
        certain = self._stops.with_key(text)
        with suppress(InputError):
            if not certain and (points := self._points(text)):
                return points[:limit]
        found, stops = self._ranking.rank(text, limit, _placed(near)).fitting, self._stops.named(text)
        found = stops + found if len(stops) == 1 and stops[0].modes else found
        covered = {stop for place in found for stop in place.stops}
        coded = [each for each in self._stops.with_code(text) if each.modes and not covered.issuperset(each.stops)]
        return self._told_apart(list(dict.fromkeys(certain + found[:1] + coded + found[1:]))[:limit])

    def nearest(self, lat: float, lon: float) -> Place | None:
        """The closest of `all`, or None if none of them has a position."""
        metres = haversine(lat, lon, self._positions[:, 0], self._positions[:, 1])
        return None if np.isnan(metres).all() else self.all[int(np.nanargmin(metres))]

    def at(self, lat: float, lon: float) -> Place:
        """A coordinate, from which a journey walks to the stops nearby. With streets, it is named by what is near."""
        point = place_at(lat, lon)
        return (self._gazetteer and self._gazetteer.described(point)) or self._by_a_stop(point)

    @property
    def all(self) -> tuple[Place, ...]:
        """Every place with service, by name: stations, not each platform or each side of the street."""
        return self._stops.all

    def _points(self, text: str) -> list[Place]:
        if point := parse_coordinate(text):
            return [self.at(point.lat, point.lon)]
        if point := parse_named_point(text):
            point = self._gazetteer.recognised(point) if self._gazetteer else point
            return [point if point.detail else self._by_a_stop(point)]
        return []

    def _by_a_stop(self, point: Place) -> Place:
        stop = self._stops.name_near(point.lat, point.lon)
        return replace(point, detail=f"Near {stop}" if stop else "A point on the map")

    def _told_apart(self, places: Sequence[Place]) -> list[Place]:
        """Namesakes also say what they are near, unless their districts can tell them apart."""
        readings = [(fold(place.name), self._streets and place.detail) for place in places]
        counts, told = Counter(readings), []
        for place, reading in zip(places, readings, strict=True):
            stop = self._stops.name_near(place.lat, place.lon, but=place.name) if counts[reading] > 1 else ""
            told.append(replace(place, detail=joined(place.detail, f"near {stop}")) if stop else place)
        return told

    def _ambiguous(self, text: str, candidates: Sequence[Place]) -> InputError:
        lines = [listed(place) for place in self._told_apart(candidates[:_MOST_CANDIDATES])]
        if len(candidates) > _MOST_CANDIDATES:
            lines.append(f"and {len(candidates) - _MOST_CANDIDATES} more")
        return InputError("\n  ".join([f"{quoted(text)} names {len(candidates)} places. Give one of these:", *lines]))

    def _unknown(self, text: str) -> InputError:
        what = "stop, address or landmark" if self._streets else "stop"
        message = f"No {what} has the name or id {quoted(text)}."
        feed, colon, stop_id = text.partition(":")
        feeds = [feed.name for feed in self._region.feeds]
        is_id = bool(colon and self._stops.with_code(stop_id))
        if is_id and feed not in feeds:
            message += f" No feed is named {quoted(feed)}: there is {', '.join(feeds)}."
        text = stop_id if is_id or (colon and feed in feeds) else text
        near = self.search(text, _MOST_SUGGESTED)
        if not (near or self._streets or colon) and self._region.edge_costs is None:
            message += " Addresses and landmarks need streets."
        near = near or self._ranking.alike(text, _MOST_SUGGESTED)
        return InputError("\n  ".join([f"{message} Did you mean:", *map(listed, near)]) if near else message)

    @cached_property
    def _gazetteer(self) -> Gazetteer | None:
        return Gazetteer(self._streets) if self._streets else None

    @cached_property
    def _ranking(self) -> Ranking:
        return Ranking(stop_entries(self._stops, self._streets.names if self._streets else None), self._gazetteer)

    @cached_property
    def _positions(self) -> Floats:
        return np.array([(place.lat, place.lon) for place in self.all], np.float64).reshape(-1, 2)
