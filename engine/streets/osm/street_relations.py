"""Gives each house that a relation ties to its street the tags that it would otherwise have had."""

import re

import numpy as np

from ...arrays import offsets
from .unpacking import OsmObjects, member_key

_NAME = re.compile(rb"(?:^|,)(?:name|addr:street)=([^,]+)")
_POSTCODE = re.compile(rb"(?:^|,)(?:addr:postcode|postal_code)=([^,]+)")


def with_streets(relations: OsmObjects, *kinds: OsmObjects) -> list[OsmObjects]:
    """The nodes, ways and multipolygons, with `addr:street` and `addr:postcode` added to the houses that lack them."""
    tags = [list(objects.tags) for objects in kinds]
    places: dict[int, tuple[list[bytes], int]] = {}
    for letter, objects, lines in zip((b"n", b"w", b"r"), kinds, tags, strict=True):
        keys = member_key(letter, objects.ids)
        places |= {keys.item(row): (lines, row) for row in np.flatnonzero(np.isin(keys, relations.parts)).tolist()}
    for own, keys in zip(relations.tags, np.split(relations.parts, offsets(relations.counts)[1:-1]), strict=False):
        members = [places[key] for key in keys.tolist() if key in places]
        # A relation with no name has that of its road.
        roads = (lines[row] for lines, row in members if b"highway=" in lines[row])
        street = next(filter(None, map(_NAME.search, (own, *roads))), None)
        for lines, row in members:
            for key, value in ((b"addr:street=", street), (b"addr:postcode=", _POSTCODE.search(own))):
                if value and b"addr:housenumber=" in lines[row] and key not in lines[row]:
                    lines[row] += b"," + key + value[1]
    return [objects._replace(tags=lines) for objects, lines in zip(kinds, tags, strict=True)]
