"""Geofabrik's list of OpenStreetMap extracts, and which of them covers some feeds."""

import contextlib
import logging
import os
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import shapely

from ..download import is_web_address
from ..errors import InputError
from ..progress import Progress
from ..text import parse_json
from ..text.quoting import one_line
from .listing import Box
from .lists import open_list
from .wording import PublicList

GEOFABRIK = "https://download.geofabrik.de/index-v1.json"

#: An extract covers feeds if it has this share of their boxes, whose corners often lie at sea or over a border.
COVERING = 0.9
#: A larger extract is offered only if it has this much more of them.
_WORTH_MORE = 0.05
_MOST_OFFERS = 4
#: One with the middle and this share of the rider's town will do, if the covering one is so many times larger.
_COVERING_TOWN, _FAR_LARGER = 0.5, 3


class Extract(NamedTuple):
    """The streets of a region."""

    id: str
    name: str
    url: str
    share: float = 1.0  # of the area that was asked about
    is_for_town: bool = False  # that is only the rider's town, and not all where the feeds run


class ExtractList:
    """Immutable."""

    def __init__(self, content: bytes) -> None:
        self._regions: list[tuple[Extract, Any]] = []
        try:
            document, guess = parse_json(content)
        except InputError as error:
            raise InputError(f"{error}.") from None
        if guess:
            logging.getLogger(__name__).warning("The list of street extracts: %s", guess)
        with contextlib.suppress(KeyError, TypeError):
            self._regions = [region for feature in document["features"] if (region := _region(feature))]
        if not self._regions:
            raise InputError("it names no region with an outline and an address.")
        self._regions.sort(key=lambda region: region[1].area)

    def offers(self, boxes: Sequence[Box], centre: Box | None = None) -> list[Extract]:
        """The smallest that covers the boxes, or else the nearest to that. Then smaller ones, with less of them.

        A few far stops can call for a whole country. A much smaller extract that covers the `centre` then comes first.
        """
        wanted = shapely.union_all([shapely.box(*box) for box in boxes])
        town = wanted.intersection(shapely.box(*centre)) if centre else shapely.Polygon()
        found: list[tuple[Extract, float]] = []  # each with its area
        for_town = None
        for extract, outline in self._regions if boxes else ():
            if not outline.intersects(wanted):
                continue
            outline = shapely.make_valid(outline)
            share = outline.intersection(wanted).area / wanted.area
            offer = extract._replace(share=share), outline.area
            if for_town is None and centre and town.area and outline.contains(shapely.Point(centre.middle)):
                own = extract._replace(share=outline.intersection(town).area / town.area, is_for_town=True)
                for_town = (own, outline.area) if own.share >= _COVERING_TOWN else None
            if share >= (found[0][0].share if found else 0) + _WORTH_MORE or share >= COVERING:
                found.insert(0, offer)
            if share >= COVERING:
                break
        if for_town and (not found or found[0][0].share < COVERING or found[0][1] >= _FAR_LARGER * for_town[1]):
            covering = (each for each in found[:1] if each[0].share >= COVERING)
            found = [for_town, *covering, *(each for each in found if each[1] < for_town[1])]
        return [extract for extract, _ in found[:_MOST_OFFERS]]


def open_extracts(progress: Progress) -> ExtractList:
    """From the file or address in FAREWISE_EXTRACTS, or else from Geofabrik."""
    source = os.environ.get("FAREWISE_EXTRACTS") or GEOFABRIK
    return open_list(source, PublicList.EXTRACTS(), ExtractList, progress)[0]


def _region(feature: Any) -> tuple[Extract, Any] | None:
    with contextlib.suppress(KeyError, TypeError, ValueError, AttributeError, shapely.errors.ShapelyError):
        about, outline = feature["properties"], shapely.geometry.shape(feature["geometry"])
        name = " ".join(one_line(re.sub(r"<br ?/?>", " ", about["name"])).split()) or str(about["id"])
        if name == about["id"]:  # as for "us/new-york"
            name = name.rpartition("/")[2].replace("-", " ").title()
        if is_web_address(about["urls"]["pbf"]) and outline.area > 0:
            return Extract(str(about["id"]), name, about["urls"]["pbf"]), outline
    return None
