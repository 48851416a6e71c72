"""Addresses: of nodes, of buildings, and those that a way interpolates between two nodes."""

from collections.abc import Iterable, Iterator
from itertools import chain, pairwise

import numpy as np
import shapely

from ..osm.clipping import Clipping, Linked
from ..osm.unpacking import Tags
from .clusters import without_repeats
from .model import ADDRESS, NameRow

#: House number, street and postcode.
_Address = tuple[str, str, str]
_Placed = tuple[_Address, float, float]

_NUMBER, _STREET, _PLACE, _POSTCODE = "addr:housenumber", "addr:street", "addr:place", "addr:postcode"
_IMPORTANCE, _OF_INTERPOLATED = 0.1, 0.05
_STEPS = {"all": 1, "odd": 2, "even": 2}
_MOST_INTERPOLATED = 500


def address_of(tags: Tags) -> _Address:
    """Each part may be ""."""
    street = tags.get(_STREET) or tags.get(_PLACE, "")
    return tags.get(_NUMBER, "").strip(), street.strip(), tags.get(_POSTCODE, "")


def addresses(clipping: Clipping) -> list[NameRow]:
    """Those that have a number and a street, each once."""
    by_node = {
        int(clipping.named_nodes.parts[node]): each for node, each in _addresses_in(clipping.named_nodes).items()
    }
    nodes = list(by_node)
    placed = zip(by_node.values(), clipping.lat[nodes].tolist(), clipping.lon[nodes].tolist(), strict=True)
    rows = _rows(chain(placed, _buildings(clipping)), _IMPORTANCE)
    return without_repeats(rows + _rows(_interpolated(clipping, by_node), _OF_INTERPOLATED))


def _addresses_in(objects: Linked) -> dict[int, _Address]:
    streets, postcodes = objects.values(_PLACE) | objects.values(_STREET), objects.values(_POSTCODE)
    numbers = objects.values(_NUMBER)
    return {each: (number, streets.get(each, "").strip(), postcodes.get(each, "")) for each, number in numbers.items()}


def _rows(placed: Iterable[_Placed], importance: float) -> list[NameRow]:
    return [
        NameRow(f"{number} {street}", ADDRESS, "Address", lat, lon, importance, (), number, street, postcode)
        for (numbers, street, postcode), lat, lon in placed
        for number in map(str.strip, numbers.split(";"))
        if number and street
    ]


def _buildings(clipping: Clipping) -> Iterator[_Placed]:
    """Each at the mean of its corners. A multipolygon is where its first way is."""
    by_way = _addresses_in(clipping.ways)
    for number, address in _addresses_in(clipping.multipolygons).items():
        ways = clipping.multipolygons.parts_of(number)
        by_way |= dict.fromkeys(ways[ways >= 0][:1].tolist(), address)
    found, (owner, first, nodes) = list(by_way.values()), clipping.runs(list(by_way))
    corners = np.delete(nodes, first[:-1])  # a ring's first node is also its last
    run = np.repeat(np.arange(len(owner)), np.diff(first) - 1)
    lat, lon = ((np.bincount(run, of[corners]) / np.bincount(run)).tolist() for of in (clipping.lat, clipping.lon))
    return zip(map(found.__getitem__, owner.tolist()), lat, lon, strict=True)


def _interpolated(clipping: Clipping, by_node: dict[int, _Address]) -> Iterator[_Placed]:
    for way, tags in clipping.ways.having("addr:interpolation"):
        nodes, step = clipping.ways.parts_of(way), _STEPS.get(tags["addr:interpolation"])
        if not step or (nodes < 0).any():
            continue
        texts = [by_node[node][0] if node in by_node else "" for node in nodes.tolist()]
        known = [(at, int(text)) for at, text in enumerate(texts) if text.isdecimal() and len(text) < 7]
        for (start, low), (end, high) in pairwise(known):
            between = nodes[start : end + 1]
            line = shapely.linestrings(clipping.lon[between], clipping.lat[between])
            _, street, postcode = by_node[nodes[start]]
            numbers = range(low, high, step if low < high else -step)[1:]
            for number in numbers if len(numbers) <= _MOST_INTERPOLATED and line.length else ():
                point = line.interpolate((number - low) / (high - low), normalized=True)
                yield (str(number), street or address_of(tags)[1], postcode), point.y, point.x
