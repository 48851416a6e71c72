"""Addresses: of nodes, of buildings, and those that a way interpolates between two nodes."""

from collections.abc import Iterable, Iterator
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
import shapely

from ..osm.clipping import Clipping, Linked
from ..osm.unpacking import Tags
from .clusters import without_repeats
from .entrances import MAIN, Entrances
from .model import ADDRESS, NameRow


class AddressTags(NamedTuple):
    """Each part may be ""."""

    number: str
    street: str
    postcode: str
    town: str
    other_numbers: tuple[str, ...] = ()  # such as "6" and "1207" for "1207/6", as Czech and Slovak houses have


_Placed = tuple[AddressTags, float, float]

_NUMBER, _STREET, _PLACE, _POSTCODE = "addr:housenumber", "addr:street", "addr:place", "addr:postcode"
_TOWN, _OTHER_NUMBERS = "addr:city", ("addr:streetnumber", "addr:conscriptionnumber", "addr:provisionalnumber")
_IMPORTANCE, _OF_INTERPOLATED = 0.1, 0.05
_STEPS = {"all": 1, "odd": 2, "even": 2}
_MOST_INTERPOLATED = 500


def address_of(tags: Tags) -> AddressTags:
    """That of a landmark."""
    street = tags.get(_STREET) or tags.get(_PLACE, "")
    return AddressTags(tags.get(_NUMBER, "").strip(), street.strip(), tags.get(_POSTCODE, ""), tags.get(_TOWN, ""))


def addresses(clipping: Clipping, entrances: Entrances) -> list[NameRow]:
    """Those that have a number and a street, each once."""
    by_node = {
        int(clipping.tagged_nodes.parts[node]): each for node, each in _addresses_in(clipping.tagged_nodes).items()
    }
    nodes = list(by_node)
    placed = zip(by_node.values(), clipping.lat[nodes].tolist(), clipping.lon[nodes].tolist(), strict=True)
    rows = _rows(chain(placed, _buildings(clipping, entrances)), _IMPORTANCE)
    return without_repeats(rows + _rows(_interpolated(clipping, by_node), _OF_INTERPOLATED))


def _addresses_in(objects: Linked) -> dict[int, AddressTags]:
    streets, postcodes = objects.values(_PLACE) | objects.values(_STREET), objects.values(_POSTCODE)
    towns, others = objects.values(_TOWN), [found for key in _OTHER_NUMBERS if (found := objects.values(key))]
    return {
        each: AddressTags(
            number,
            streets.get(each, "").strip(),
            postcodes.get(each, ""),
            towns.get(each, ""),
            tuple([found[each] for found in others if each in found]),
        )
        for each, number in objects.values(_NUMBER).items()
    }


def _rows(placed: Iterable[_Placed], importance: float) -> list[NameRow]:
    return [
        NameRow(f"{number} {street}", ADDRESS, "Address", lat, lon, importance, others, number, street, postcode, town)
        for (numbers, street, postcode, town, others), lat, lon in placed
        for number in map(str.strip, numbers.replace(",", ";").split(";"))
        if number and street
    ]


def _buildings(clipping: Clipping, entrances: Entrances) -> Iterator[_Placed]:
    """Each at its entrance, or else at the mean of its corners. A multipolygon is where its first way is."""
    by_way = _addresses_in(clipping.ways)
    for number, address in _addresses_in(clipping.multipolygons).items():
        ways = clipping.multipolygons.parts_of(number)
        by_way |= dict.fromkeys(ways[ways >= 0][:1].tolist(), address)
    found, (owner, first, nodes) = list(by_way.values()), clipping.runs(list(by_way))
    corners = np.delete(nodes, first[:-1])  # a ring's first node is also its last
    run = np.repeat(np.arange(len(owner)), np.diff(first) - 1)
    lat, lon = ((np.bincount(run, of[corners]) / np.bincount(run)).tolist() for of in (clipping.lat, clipping.lon))
    ways = np.array(list(by_way), np.int64)[owner]
    for row in np.flatnonzero(entrances.on_way[ways]).tolist():
        # Of several, it is unknown which is the front door. The street of the address is then the better guide.
        if len(doors := entrances.best_on(ways[row : row + 1])) == 1 or entrances.rank[doors[0]] == MAIN:
            lat[row], lon[row] = clipping.lat.item(doors[0]), clipping.lon.item(doors[0])
    return zip(map(found.__getitem__, owner.tolist()), lat, lon, strict=True)


def _interpolated(clipping: Clipping, by_node: dict[int, AddressTags]) -> Iterator[_Placed]:
    for way, tags in clipping.ways.having("addr:interpolation"):
        nodes, step = clipping.ways.parts_of(way), _STEPS.get(tags["addr:interpolation"])
        if not step or (nodes < 0).any():
            continue
        texts = [by_node[node][0] if node in by_node else "" for node in nodes.tolist()]
        known = [(at, int(text)) for at, text in enumerate(texts) if text.isdecimal() and len(text) < 7]
        for (start, low), (end, high) in pairwise(known):
            between = nodes[start : end + 1]
            line = shapely.linestrings(clipping.lon[between], clipping.lat[between])
            _, street, postcode, town, _ = by_node[nodes[start]]
            numbers = range(low, high, step if low < high else -step)[1:]
            for number in numbers if len(numbers) <= _MOST_INTERPOLATED and line.length else ():
                point = line.interpolate((number - low) / (high - low), normalized=True)
                yield AddressTags(str(number), street or address_of(tags).street, postcode, town), point.y, point.x
