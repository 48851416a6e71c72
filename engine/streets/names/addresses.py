"""Addresses: of nodes, of buildings, and those that a way interpolates between two nodes."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely

from ..osm.clipping import Clipping
from ..osm.unpacking import Tags
from .clusters import without_repeats
from .model import ADDRESS, NameRow

_NUMBER = "addr:housenumber"
_IMPORTANCE, _OF_INTERPOLATED = 0.1, 0.05
_STEPS = {"all": 1, "odd": 2, "even": 2}
_MOST_INTERPOLATED = 500


def address_of(tags: Tags) -> tuple[str, str, str]:
    """House number, street and postcode, each of which may be ""."""
    street = tags.get("addr:street") or tags.get("addr:place", "")
    return tags.get(_NUMBER, "").strip(), street.strip(), tags.get("addr:postcode", "").strip()


def addresses(clipping: Clipping) -> list[NameRow]:
    """Those that have a number and a street, each once."""
    by_node = {int(clipping.named_nodes.parts[number]): tags for number, tags in clipping.named_nodes.having(_NUMBER)}
    nodes = list(by_node)
    placed = [*zip(by_node.values(), clipping.lat[nodes].tolist(), clipping.lon[nodes].tolist(), strict=True)]
    rows = [row for tags, lat, lon in (*placed, *_buildings(clipping)) for row in _rows(tags, lat, lon, _IMPORTANCE)]
    return without_repeats([*rows, *_interpolated(clipping, by_node)])


def _rows(tags: Tags, lat: float, lon: float, importance: float) -> list[NameRow]:
    numbers, street, postcode = address_of(tags)
    return [
        NameRow(f"{number} {street}", ADDRESS, "Address", lat, lon, importance, (), number, street, postcode)
        for number in map(str.strip, numbers.split(";"))
        if number and street
    ]


def _buildings(clipping: Clipping) -> Iterator[tuple[Tags, float, float]]:
    """Each at the mean of its corners. A multipolygon is where its first way is."""
    found = list(clipping.ways.having(_NUMBER))
    for number, tags in clipping.multipolygons.having(_NUMBER):
        ways = clipping.multipolygons.parts_of(number)
        found += [(way, tags) for way in ways[ways >= 0][:1]]
    owner, first, nodes = clipping.runs([way for way, _ in found])
    corners = np.delete(nodes, first[:-1])  # a ring's first node is also its last
    run = np.repeat(np.arange(len(owner)), np.diff(first) - 1)
    lat, lon = ((np.bincount(run, of[corners]) / np.bincount(run)).tolist() for of in (clipping.lat, clipping.lon))
    return zip((found[way][1] for way in owner.tolist()), lat, lon, strict=True)


def _interpolated(clipping: Clipping, by_node: dict[int, Tags]) -> Iterator[NameRow]:
    for way, tags in clipping.ways.having("addr:interpolation"):
        nodes, step = clipping.ways.parts_of(way), _STEPS.get(tags["addr:interpolation"])
        if not step or (nodes < 0).any():
            continue
        texts = [by_node.get(node, {}).get(_NUMBER, "") for node in nodes.tolist()]
        known = [(at, int(text)) for at, text in enumerate(texts) if text.isdecimal() and len(text) < 7]
        for (start, low), (end, high) in pairwise(known):
            between = nodes[start : end + 1]
            line = shapely.linestrings(clipping.lon[between], clipping.lat[between])
            numbers = range(low, high, step if low < high else -step)[1:]
            for number in numbers if len(numbers) <= _MOST_INTERPOLATED else ():
                point = line.interpolate((number - low) / (high - low), normalized=True)
                yield from _rows(
                    tags | by_node[nodes[start]] | {_NUMBER: str(number)}, point.y, point.x, _OF_INTERPOLATED
                )
