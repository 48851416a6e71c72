"""Stops as places: by key, id, code or name, with platforms and namesakes taken together."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

import numpy as np

from ..geo import haversine
from ..gtfs.model import Region
from ..streets.walking.straight import StraightLines
from .districts import Districts
from .place import Place, joined
from .service import Service
from .words import fold

#: After a stop's key, this means "and the stops of the same name within walking distance".
NAMESAKES = "+"
#: After a stop's key, this means "and its namesakes, with those a few steps away in other feeds".
ALL_FEEDS = "*"
_FEW_STEPS = 100  # metres
_NEAR = 2000  # metres


def positions_by(values: Iterable[str]) -> dict[str, list[int]]:
    """Where each value is among them."""
    positions = defaultdict(list)
    for position, value in enumerate(values):
        positions[value].append(position)
    return dict(positions)


class StopDirectory:
    """The stops of a region. `districts` is called only once a place is needed, since it reads the streets' names."""

    def __init__(self, region: Region, max_walk: float, districts: Callable[[], Districts | None]) -> None:
        self._region, self._max_walk, self._districts = region, max_walk, districts
        self._by_key = {stop.key: position for position, stop in enumerate(region.stops)}

    def with_key(self, text: str) -> list[Place]:
        """The stop or station that is `FEED:stop_id`."""
        return [self._of_stop(self._by_key[text])] if text in self._by_key else []

    def with_code(self, text: str) -> list[Place]:
        """Those that have this id or stop code."""
        return [self._of_stop(stop) for stop in self._by_id.get(text, []) + self._by_code.get(text, [])]

    def written_as(self, text: str) -> list[Place]:
        """The places that have this key, id or name, letter for letter."""
        return self._merged(self.with_key(text) or self._by_namesake_key(text) or self._by_id_or_name(text))

    def known_as(self, text: str) -> list[Place]:
        """The places that have this folded name, key across feeds, stop code or translated name."""
        found = self._named(self._by_folded_name.get(fold(text) or text, []))
        found = found or self._by_shared_key(text) or self._named(self._by_code.get(text, []))
        return self._merged(found or self._by_translation.get(fold(text), []))

    def named(self, text: str) -> list[Place]:
        """The places that have this name, as `written_as` or else `known_as` finds them."""
        return self._merged(self._named(self._by_name.get(text) or self._by_folded_name.get(fold(text) or text, [])))

    def name_near(self, lat: float, lon: float, but: str = "") -> str:
        """The name of the nearest stop that is called something else than `but`, or "" if none is near."""
        if math.isnan(lat) or self._region.edge_costs is not None:
            return ""
        stops, metres = self._by_position.near(lat, lon, _NEAR)
        names = (self._region.stops[stop].name for stop in stops[metres.argsort()])
        unwanted = "", fold(but)
        return next((name for name in names if fold(name) not in unwanted), "")

    def platform_names(self, place: Place) -> list[str]:
        """The names of a station's platforms that do not just add to its own."""
        names = dict.fromkeys(self._region.stops[stop].name for stop in place.stops)
        return [name for name in names if name and not name.startswith(place.name)]

    def areas_of(self, stop: int) -> tuple[str, str]:
        """A stop's district and town. Either may be ""."""
        return self._areas[stop] if self._areas else ("", "")

    @cached_property
    def busiest_first(self) -> list[Place]:
        """The places of `all` in that order."""

        def weight(place: Place) -> int:
            # A train or a boat is a landmark, and carries more people than a bus.
            return self.service.calls(place.stops) * (1 if place.modes == ("bus",) else 5)

        return sorted(self.all, key=weight, reverse=True)

    @cached_property
    def all(self) -> tuple[Place, ...]:
        """Every place with service, by name: stations, not each platform or each side of the street."""
        stops = self._region.stops
        groups = (group for namesakes in self._by_name.values() for group in self._groups(namesakes))
        places = (self._of_group(group) for group in groups if any(stops[stop].parent < 0 for stop in group))
        served = dict.fromkeys(self._across_feeds(place) for place in places if place.modes)
        return tuple(sorted(served, key=lambda p: (p.name.casefold(), p.key)))

    def _merged(self, candidates: list[Place]) -> list[Place]:
        merged = list(dict.fromkeys(map(self._across_feeds, candidates))) if len(candidates) > 1 else candidates
        return merged if len(merged) < len(candidates) else candidates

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
        modes, operators = self.service.modes_and_operators(members)
        detail = joined(self.service.summary(members), self.areas_of(members[0])[0]) if modes else ""
        return Place(key, name, lat, lon, tuple(members), modes, operators, detail=detail)

    def _boarded_at(self, stop: int) -> list[int]:
        """A station's platforms, with the station itself if trips call there, or else the stop alone."""
        platforms = self._platforms.get(stop, [])
        return platforms if platforms and not self.service.calls([stop]) else [stop, *platforms]

    @cached_property
    def service(self) -> Service:
        """Who serves each stop."""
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
        return positions_by(stop.id for stop in self._region.stops)

    @cached_property
    def _by_code(self) -> dict[str, list[int]]:
        return positions_by(stop.code for stop in self._region.stops)

    @cached_property
    def _by_name(self) -> dict[str, list[int]]:
        return positions_by(stop.name for stop in self._region.stops)

    @cached_property
    def _by_folded_name(self) -> dict[str, list[int]]:
        return positions_by(fold(stop.name) for stop in self._region.stops)

    @cached_property
    def _by_translation(self) -> dict[str, list[Place]]:
        found: dict[str, dict[Place, None]] = defaultdict(dict)
        for name, place in self.translations:
            found[fold(name)][place] = None
        return {name: list(places) for name, places in found.items() if name}

    @cached_property
    def translations(self) -> list[tuple[str, Place]]:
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
                    if len({stops[stop].feed for stop in group if self.service.calls(self._boarded_at(stop))}) > 1:
                        place = self._of_group(group, ALL_FEEDS)
                        shared |= {(name, stop): place for stop in place.stops}
        return shared

    @cached_property
    def _by_position(self) -> StraightLines:
        return StraightLines(self._region.lat, self._region.lon, np.flatnonzero(~np.isnan(self._region.lat)))

    @cached_property
    def _areas(self) -> list[tuple[str, str]]:
        districts = self._districts()
        return districts.around(self._region.lat, self._region.lon) if districts else []
