"""The places that vehicles serve, as entries to search for: how much each matters, and what else it goes by."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ..geo import haversine
from ..streets import Names
from .names import Entry
from .place import Place
from .stops import StopDirectory
from .words import FILLERS, STREET_WORDS, words_of

#: A place's importance is that of its best mode, with more for being busy and for having many lines.
_BY_MODE, _OF_STATION = {"bus": 0.15, "other": 0.15, "tram": 0.25}, 0.6
_FOR_CALLS, _FOR_LINES, _MANY_LINES = 0.35, 0.05, 8

_CODE = re.compile(r"\b[A-Z]{3,4}\b")
_BESIDE, _IN_AIRPORT = 600, 2000  # metres


def _is_station(place: Place) -> bool:
    return any(mode not in _BY_MODE for mode in place.modes)


def stop_entries(directory: StopDirectory, names: Names | None) -> Iterator[tuple[Entry, Place]]:
    """The names of every place with service, the busiest first."""
    places = directory.busiest_first
    codes = _borrowed_codes(places, names)
    translations = defaultdict(list)
    for name, place in directory.translations:
        translations[place].append(name)
    for rank, place in enumerate(places):
        lines = directory.service.line_names(place.stops)
        importance = max(_BY_MODE.get(mode, _OF_STATION) for mode in place.modes)
        importance += _FOR_CALLS * (1 - math.log1p(rank) / math.log1p(len(places)))
        importance += _FOR_LINES * min(1, len(lines) / _MANY_LINES)
        hints = [*place.modes, "station", _initials(place.name)] if _is_station(place) else []
        context = (*place.modes, *place.operators, *lines, *directory.areas_of(place.stops[0]))
        coded = (f"{code} {place.name}" for code in dict.fromkeys(codes.get(place, ())))
        for name in (place.name, *translations.get(place, ()), *directory.platform_names(place), *coded):
            yield Entry(name, importance, hints, context), place


def _initials(name: str) -> str:
    words = [word for word in words_of(name) if word.isalpha() and word not in FILLERS]
    return "".join(word[0] for word in words) if len(words) > 1 else ""


def _borrowed_codes(places: Sequence[Place], names: Names | None) -> dict[Place, list[str]]:
    """A station goes by the codes of its neighbours whose names share a word with its own.

    So "Bay City Airport" is found by "BCY" if the bus stop outside is "BCY Airport Terminal 2".
    """
    by_word = defaultdict(list)
    for station in filter(_is_station, places):
        for word in set(words_of(station.name)) - FILLERS - STREET_WORDS:
            by_word[word].append(station)
    borrowed: dict[Place, list[str]] = defaultdict(list)
    for codes, name, lat, lon, reach in _with_codes(places, names):
        if stations := [station for word in words_of(name) for station in by_word.get(word, ())]:
            metres = haversine(lat, lon, [each.lat for each in stations], [each.lon for each in stations])
            for near in np.flatnonzero(metres <= reach):
                borrowed[stations[near]] += codes
    return borrowed


def _with_codes(places: Sequence[Place], names: Names | None) -> Iterator[tuple[list[str], str, float, float, int]]:
    """The codes, name, latitude, longitude and reach of stops with a word in capitals, and of airports."""
    for place in places:
        if not place.name.isupper() and (codes := _CODE.findall(place.name)):
            yield codes, place.name, place.lat, place.lon, _BESIDE
    if names is not None:
        for airport in (names[row] for row, category in enumerate(names.category) if category == "Airport"):
            if codes := list(filter(_CODE.fullmatch, airport.alternatives[:1])):
                yield codes, airport.name, airport.lat, airport.lon, _IN_AIRPORT
