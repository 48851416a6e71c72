"""From what a user types or clicks to a place."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..geo import haversine
from ..gtfs.model import Region
from ..text import quoted
from .names import NameSearch, fold
from .place import Place, parse_coordinate, place_at
from .service import Service

#: After a stop's key, this means "and the stops of the same name within walking distance".
NAMESAKES = "+"
#: After a stop's key, this means "and its namesakes, with those a few steps away in other feeds".
ALL_FEEDS = "*"
_FEW_STEPS = 100  # metres
_MOST_CANDIDATES = 20


def _positions_by(values: Iterable[str]) -> dict[str, list[int]]:
    positions = defaultdict(list)
    for position, value in enumerate(values):
        positions[value].append(position)
    return dict(positions)


def _describe(place: Place) -> str:
    details = ", ".join((*place.modes, *place.operators)) or "no service"
    return f"  {place.key}  {place.name} ({details})"


class Places:
    """The places of a region. Any thread may call it: its tables are made on first use, and never change."""

    def __init__(self, region: Region, max_walk: float) -> None:
        self._region = region
        self._max_walk = max_walk
        self._by_key = {stop.key: position for position, stop in enumerate(region.stops)}
        self._found: dict[str, Place] = {}

    def find(self, text: str) -> Place:
        """The place that `FEED:stop_id`, a bare id, a name, a stop code, "lat,lon" or a `Place.key` stands for.

        Raises `InputError` with the candidates if there are several, and with near names if there is none.
        """
        if (place := self._found.get(text)) is None:
            place = self._resolve(text.strip())
            if place.stops:
                self._found[text] = place
        return place

    def search(self, text: str, limit: int = 10) -> list[Place]:
        """Places that fit what was typed so far, the best first. With nothing typed, the busiest."""
        text = text.strip()
        if not text:
            return self._busiest_first[:limit]
        found = [self._names[position][1] for position in self._name_search.best(text, limit)]
        # A key is unmistakable. A bare id or a stop code may be a number that is also the start of a name.
        certain = [self._of_stop(self._by_key[text])] if text in self._by_key else []
        possible = [self._of_stop(stop) for stop in self._by_id.get(text, []) + self._by_code.get(text, [])]
        listed = {stop for place in found for stop in place.stops}
        possible = [place for place in possible if place.modes and not listed.issuperset(place.stops)]
        with suppress(InputError):
            certain += filter(None, [parse_coordinate(text)])
        return list(dict.fromkeys(certain + found + possible))[:limit]

    def nearest(self, lat: float, lon: float) -> Place | None:
        """The closest of `all`, or None if none of them has a position."""
        metres = haversine(lat, lon, self._positions[:, 0], self._positions[:, 1])
        return None if np.isnan(metres).all() else self.all[int(np.nanargmin(metres))]

    def at(self, lat: float, lon: float) -> Place:
        """A coordinate, from which a journey walks to the stops nearby."""
        return place_at(lat, lon)

    @cached_property
    def all(self) -> tuple[Place, ...]:
        """Every place with service, by name: stations, not each platform or each side of the street."""
        stops = self._region.stops
        groups = (group for namesakes in self._by_name.values() for group in self._groups(namesakes))
        places = (self._of_group(group) for group in groups if any(stops[stop].parent < 0 for stop in group))
        served = dict.fromkeys(self._across_feeds(place) for place in places if place.modes)
        return tuple(sorted(served, key=lambda p: (p.name.casefold(), p.key)))

    def _resolve(self, text: str) -> Place:
        if not text:
            raise InputError("No stop was given.")
        if text in self._by_key:
            return self._of_stop(self._by_key[text])
        candidates = self._by_namesake_key(text) or self._by_id_or_name(text)
        if not candidates and (coordinate := parse_coordinate(text)):
            return coordinate
        candidates = candidates or self._named(self._by_folded_name.get(fold(text) or text, []))
        candidates = candidates or self._by_shared_key(text) or self._named(self._by_code.get(text, []))
        candidates = candidates or self._by_translation.get(fold(text), [])
        if len(candidates) > 1:
            merged = list(dict.fromkeys(map(self._across_feeds, candidates)))
            candidates = merged if len(merged) < len(candidates) else candidates
        if len(candidates) == 1:
            return candidates[0]
        raise self._ambiguous(text, candidates) if candidates else self._unknown(text)

    def _by_namesake_key(self, text: str) -> list[Place]:
        stop = self._by_key.get(text.rstrip(NAMESAKES)) if text.endswith(NAMESAKES) else None
        if stop is None:
            return []
        groups = self._groups(self._by_name[self._region.stops[stop].name])
        return [self._of_group(group) for group in groups if stop in group]

    def _by_shared_key(self, text: str) -> list[Place]:
        key = text.rstrip(ALL_FEEDS)
        if key == text or key not in self._by_key:
            return []
        return [self._across_feeds(place) for place in self._by_namesake_key(key + NAMESAKES)]

    def _across_feeds(self, place: Place) -> Place:
        """The place that this one makes with its namesakes in other feeds, or else itself."""
        return self._shared.get((fold(place.name), place.stops[0]), place) if self._shared else place

    def _by_id_or_name(self, text: str) -> list[Place]:
        by_id = [self._of_stop(stop) for stop in self._by_id.get(text, [])]
        covered = {stop for place in by_id for stop in place.stops}
        # A stop whose id is also its name is not ambiguous with itself.
        return by_id + [place for place in self._named(self._by_name.get(text, [])) if covered.isdisjoint(place.stops)]

    def _named(self, namesakes: Sequence[int]) -> list[Place]:
        places = [self._of_group(group) for group in self._groups(namesakes)]
        return [place for place in places if place.modes] or places

    def _ambiguous(self, text: str, candidates: Sequence[Place]) -> InputError:
        lines = [_describe(place) for place in candidates[:_MOST_CANDIDATES]]
        if len(candidates) > _MOST_CANDIDATES:
            lines.append(f"  and {len(candidates) - _MOST_CANDIDATES} more")
        return InputError("\n".join([f"{quoted(text)} names {len(candidates)} places. Give one of these:", *lines]))

    def _unknown(self, text: str) -> InputError:
        message = f"No stop has the name or id {quoted(text)}."
        feed, colon, stop_id = text.partition(":")
        feeds = [feed.name for feed in self._region.feeds]
        if colon and stop_id in self._by_id and feed not in feeds:
            message += f" No feed is named {quoted(feed)}: there is {', '.join(feeds)}."
        near = self.search(stop_id if colon and (feed in feeds or stop_id in self._by_id) else text, 5)
        return InputError("\n".join([f"{message} Did you mean:", *map(_describe, near)]) if near else message)

    def _groups(self, namesakes: Sequence[int], between_feeds: float = -1) -> list[list[int]]:
        """Split stops of one name into places: those that short walks or a shared station connect.

        Stops of two feeds are connected only within `between_feeds` metres.
        """
        if len(namesakes) == 1:
            return [list(namesakes)]
        stops = self._region.stops
        feed = np.array([stops[stop].feed for stop in namesakes])
        station = np.array([stop if stops[stop].parent < 0 else stops[stop].parent for stop in namesakes])
        lat, lon = self._region.lat[namesakes], self._region.lon[namesakes]
        free = np.ones(len(namesakes), np.bool_)
        groups = []
        while free.any():
            group = [int(free.argmax())]
            free[group[0]] = False
            for member in group:  # grows as neighbours join
                if not free.any():
                    break
                limits = np.where(feed == feed[member], self._max_walk, between_feeds)
                near = haversine(lat[member], lon[member], lat, lon) <= limits
                joining = np.flatnonzero(free & (near | (station == station[member])))
                free[joining] = False
                group.extend(joining.tolist())
            groups.append(sorted(namesakes[member] for member in group))
        return groups

    def _of_stop(self, stop: int) -> Place:
        return self._place(self._region.stops[stop].key, [stop])

    def _of_group(self, group: Sequence[int], mark: str = NAMESAKES) -> Place:
        stops = self._region.stops
        heads = [stop for stop in group if stops[stop].parent not in group]
        if len(heads) == 1:
            return self._of_stop(heads[0])
        # Prefer an id that does not itself end in the mark, and never take the key of a real stop.
        key = min((stops[stop].key for stop in heads), key=lambda key: (key.endswith(mark), key)) + mark
        while key in self._by_key:
            key += mark
        return self._place(key, heads)

    def _place(self, key: str, heads: Sequence[int]) -> Place:
        stops = self._region.stops
        members = sorted({stop for head in heads for stop in self._boarded_at(head)})
        placed = [stops[stop] for stop in heads if not math.isnan(stops[stop].lat)]
        placed = placed or [stops[stop] for stop in members if not math.isnan(stops[stop].lat)]
        lat = sum(stop.lat for stop in placed) / len(placed) if placed else math.nan
        lon = sum(stop.lon for stop in placed) / len(placed) if placed else math.nan
        name = stops[heads[0]].name or stops[heads[0]].id
        return Place(key, name, lat, lon, tuple(members), *self._service.modes_and_operators(members))

    def _boarded_at(self, stop: int) -> list[int]:
        """A station's platforms, with the station itself if trips call there, or else the stop alone."""
        platforms = self._platforms.get(stop, [])
        return platforms if platforms and not self._service.calls([stop]) else [stop, *platforms]

    @cached_property
    def _service(self) -> Service:
        return Service(self._region)

    @cached_property
    def _platforms(self) -> dict[int, list[int]]:
        platforms = defaultdict(list)
        for position, stop in enumerate(self._region.stops):
            if stop.parent >= 0:
                platforms[stop.parent].append(position)
        return dict(platforms)

    @cached_property
    def _by_id(self) -> dict[str, list[int]]:
        return _positions_by(stop.id for stop in self._region.stops)

    @cached_property
    def _by_code(self) -> dict[str, list[int]]:
        return _positions_by(stop.code for stop in self._region.stops)

    @cached_property
    def _by_name(self) -> dict[str, list[int]]:
        return _positions_by(stop.name for stop in self._region.stops)

    @cached_property
    def _by_folded_name(self) -> dict[str, list[int]]:
        return _positions_by(fold(stop.name) for stop in self._region.stops)

    @cached_property
    def _by_translation(self) -> dict[str, list[Place]]:
        found: dict[str, dict[Place, None]] = defaultdict(dict)
        for name, place in self._translations:
            found[fold(name)][place] = None
        return {name: list(places) for name, places in found.items() if name}

    @cached_property
    def _translations(self) -> list[tuple[str, Place]]:
        """A translation of one stop's name names its whole place."""
        stops, found = self._region.stops, []
        for name in dict.fromkeys(stop.name for stop in stops if stop.translations):
            for group in self._groups(self._by_name[name]):
                others = dict.fromkeys(other for stop in group for other in stops[stop].translations)
                if others and (place := self._of_group(group)).modes:
                    found += [(other, self._across_feeds(place)) for other in others]
        return found

    @cached_property
    def _shared(self) -> dict[tuple[str, int], Place]:
        """The places that several feeds serve, by their folded name and each of their stops."""
        stops = self._region.stops
        shared: dict[tuple[str, int], Place] = {}
        for name, namesakes in self._by_folded_name.items() if len(self._region.feeds) > 1 else ():
            if name and stops[namesakes[0]].feed != stops[namesakes[-1]].feed:
                for group in self._groups(namesakes, min(_FEW_STEPS, self._max_walk)):
                    if len({stops[stop].feed for stop in group if self._service.calls(self._boarded_at(stop))}) > 1:
                        place = self._of_group(group, ALL_FEEDS)
                        shared |= {(name, stop): place for stop in place.stops}
        return shared

    @cached_property
    def _positions(self) -> Floats:
        return np.array([(place.lat, place.lon) for place in self.all], np.float64).reshape(-1, 2)

    @cached_property
    def _busiest_first(self) -> list[Place]:
        def weight(place: Place) -> int:
            # A train or a boat is a landmark, and carries more people than a bus.
            return self._service.calls(place.stops) * (1 if place.modes == ("bus",) else 5)

        return sorted(self.all, key=weight, reverse=True)

    @cached_property
    def _names(self) -> list[tuple[str, Place]]:
        listed = set(self.all)
        translations = [(name, place) for name, place in self._translations if place in listed]
        return [(place.name, place) for place in self._busiest_first] + translations

    @cached_property
    def _name_search(self) -> NameSearch:
        return NameSearch([name for name, _ in self._names])
