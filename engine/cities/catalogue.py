"""The Mobility Database's list of feeds."""

import io
import math
import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict
from functools import cached_property

from ..errors import InputError
from ..places.words import fold
from ..progress import Progress
from ..text import Layout, Row, quoted, read_rows
from ..text.quoting import normalized
from .finding import ListingIndex, names_town, towns_named
from .listing import Box, Endpoint, Listing, LiveEndpoint, countries
from .lists import open_list
from .ranking import fit_to_town, is_local
from .towns import Town, largest_town_in, name_key
from .wording import PublicList

MOBILITY_DATABASE = "https://files.mobilitydatabase.org/feeds_v2.csv"

_EDGES = ("minimum_longitude", "minimum_latitude", "maximum_longitude", "maximum_latitude")
_URLS = ("authentication_type", "authentication_info", "api_key_parameter_name", "latest", "license")
_LAYOUT = Layout(
    required=("id", "provider", "urls.direct_download"),
    optional=(
        *("data_type", "is_official", "name", "static_reference", "status", "features", "redirect.id"),
        *(f"location.{name}" for name in ("country_code", "subdivision_name", "municipality")),
        *(f"location.bounding_box.{edge}" for edge in _EDGES),
        *(f"urls.{name}" for name in _URLS),
    ),
)
_IN_ADDRESS, _IN_HEADER = "1", "2"
_PRICING_FEATURES = frozenset({"fares v1", "fares v2", "fare products"})
#: Each box is widened by so many degrees, so that a single line has an area.
_MARGIN = 0.005
#: Two feeds serve the same area if this share of the smaller lies in the larger, and that is not so many times larger.
_SHARED_AREA, _MOST_TIMES_LARGER = 0.5, 400
#: The same for another country's feed. A larger one has only a stray stop or a long-distance line here.
_MOST_TIMES_LARGER_ABROAD = 10

_Cells = Mapping[str, str]


class Catalogue:
    """Immutable. Deprecated rows are left out, but their ids lead to the rows that took their place."""

    def __init__(self, rows: Iterable[_Cells]) -> None:
        rows = [row for row in rows if row["id"]]
        current = [row for row in rows if row["status"].lower() != "deprecated"]
        timetables = {row["id"]: row for row in current if row["data_type"].lower() in ("gtfs", "")}
        self._redirects = {row["id"]: _items(row["redirect.id"]) for row in rows}
        self._current = frozenset(timetables)
        live: defaultdict[str, list[LiveEndpoint]] = defaultdict(list)
        for row in current:
            if row["data_type"].lower() in ("gtfs_rt", "gtfs-rt") and (endpoint := _endpoint(row)).url:
                for target in dict.fromkeys(
                    t for named in _items(row["static_reference"]) for t in self._follow(named)
                ):
                    live[target].append(LiveEndpoint(**asdict(endpoint)))
        listings = (_listing(row, live[key]) for key, row in timetables.items() if self._follow(key) == [key])
        self.listings = {each.id: each for each in listings if each.source.url or each.mirror}
        #: What could not be read, and why it may be out of date, in sentences.
        self.warning = ""

    @classmethod
    def parse(cls, content: bytes) -> "Catalogue":
        """From the CSV, whose columns are read by name."""
        guesses: list[str] = []
        try:
            rows = list(read_rows(io.BytesIO(content), _LAYOUT, guesses.append, names_ignored=False))
        except InputError as error:
            raise InputError(f"{error.__cause__ or error}.") from None
        catalogue = cls(row.cells for row in rows if not row.error)
        if not catalogue.listings:
            raise InputError("it lists no timetable.")
        catalogue.warning = " ".join(f"In the catalogue, {each}" for each in _faults(rows, guesses))
        return catalogue

    def search(self, text: str, limit: int) -> list[Listing]:
        """The feeds of a place or an operator, or the one with an id, best first."""
        return (self.successors(text.strip()) or self._index.search(text))[:limit]

    def town_meant(self, text: str, listing: Listing) -> str:
        """The town that someone had in mind who typed a text and chose a listing. Empty if it was an operator."""
        if town := self._town_typed(text, listing):  # in the spelling that was typed, if that is another
            is_other_name = name_key(text) in town.names - {name_key(town.name)}
            return (text.strip().title() if text.islower() else text.strip()) if is_other_name else town.name
        if names_town(text, listing.town) or fold(listing.town).startswith(fold(text)):
            return listing.town
        return next((each.town for each in self.search(text, len(self.listings)) if names_town(text, each.town)), "")

    def centre(self, text: str, listing: Listing) -> Box | None:
        """Where someone who typed a text and chose a listing is likely to ride, if a large town tells."""
        town = self._town_typed(text, listing)
        if town is None and listing.box and is_local(listing.box) and not self.town_meant(text, listing):
            town = largest_town_in(listing.box, listing.country)
        return town.box if town else None

    def lacks(self, text: str) -> str:
        """The large town that a text names, with its country, if no listing serves it. Else it is empty."""
        towns, rest = towns_named(text)
        fits = (fit_to_town(each, town) for town in towns for each in self.listings.values())
        is_lacking = towns and not rest and all(fit is None for fit in fits)
        return f"{towns[0].name}, {countries().get(towns[0].country, towns[0].country)}" if is_lacking else ""

    def successors(self, key: str) -> list[Listing]:
        """The listing with an id, or those that have taken its place. None if there are none."""
        return [self.listings[each] for each in self._follow(key) if each in self.listings]

    def resolve(self, key: str) -> list[Listing]:
        """The same, for an id that the user gave."""
        if found := self.successors(key.strip()):
            return found
        if key.strip() in self._redirects:
            raise InputError(f"{quoted(key)} is not a timetable that can be had: it is withdrawn, or is live data.")
        raise InputError(f"The catalogue has no feed {quoted(key)}. `farewise-cli find` gives the ids.")

    def neighbours(self, listing: Listing, limit: int, centre: Box | None = None) -> list[Listing]:
        """The other current feeds of the same area, those whose area is most like its own first.

        The area of a whole country's feed, or of one that has none, is taken to be the `centre`.
        """
        likeness, box = (
            dict[str, float](),
            listing.box if listing.box and is_local(listing.box) else centre or listing.box,
        )
        for other in self.listings.values():
            if other is listing or not other.is_current:
                continue
            if box and other.box:
                shared, (smaller, larger) = box.overlap(other.box), sorted((box.area, other.box.area))
                is_abroad = len({listing.country, other.country} - {""}) > 1
                most = _MOST_TIMES_LARGER_ABROAD if is_abroad else _MOST_TIMES_LARGER
                if shared >= _SHARED_AREA * smaller and other.box.area <= most * box.area:
                    likeness[other.id] = shared / larger
            if listing.town and (other.town, other.place) == (listing.town, listing.place):
                likeness[other.id] = likeness.get(other.id, 0) + 0.25
        return [self.listings[key] for key in sorted(likeness, key=lambda key: -likeness[key])[:limit]]

    def _town_typed(self, text: str, listing: Listing) -> Town | None:
        return next((town for town in towns_named(text)[0] if fit_to_town(listing, town) is not None), None)

    @cached_property
    def _index(self) -> ListingIndex:
        return ListingIndex(list(self.listings.values()))

    def _follow(self, key: str) -> list[str]:
        """The ids of the timetables in force that an id stands for. Redirects may chain, fork and loop."""
        found, met = [], [key]
        for each in met:
            onward = [target for target in self._redirects.get(each, ()) if target in self._redirects]
            met += [target for target in dict.fromkeys(onward) if target not in met]
            if each in self._current and not onward:
                found.append(each)
        return found or [each for each in met if each in self._current][:1]


def open_catalogue(source: str | None, progress: Progress) -> Catalogue:
    """From a file or an address, by default that of FAREWISE_CATALOGUE or else the Mobility Database's."""
    source = source or os.environ.get("FAREWISE_CATALOGUE") or MOBILITY_DATABASE
    catalogue, warning = open_list(source, PublicList.CATALOGUE(), Catalogue.parse, progress)
    catalogue.warning = f"{warning} {catalogue.warning}".strip() if catalogue.warning else warning
    return catalogue


def _faults(rows: Sequence[Row], guesses: Sequence[str]) -> Iterator[str]:
    yield from (guess.partition(", ")[2] for guess in guesses)  # from "line", since a stream has no name
    for lines, fault in (
        ([row.line for row in rows if row.error], "has more cells than the header, so it is left out"),
        (
            [row.line for row in rows if not row.error and _edges(row.cells) is None],
            "has a bounding box that is not four numbers",
        ),
    ):
        if lines:
            yield f"line {lines[0]} {fault}" + (f" ({len(lines):,} cases)." if lines[1:] else ".")


def _items(cell: str) -> list[str]:
    return [item.strip() for item in cell.split("|") if item.strip()]


def _web(cell: str) -> str:
    """An http or https address, or nothing. Some rows leave the scheme out."""
    if re.match(r"https?://\S", cell, re.IGNORECASE):
        return cell
    return f"https://{cell}" if re.match(r"[\w-]+(\.[\w-]+)+(:\d+)?(/|$)", cell) else ""


def _endpoint(row: _Cells) -> Endpoint:
    url, kind = _web(row["urls.direct_download"]), row["urls.authentication_type"].removesuffix(".0")
    if not url or kind not in (_IN_ADDRESS, _IN_HEADER):
        return Endpoint(url)
    name = row["urls.api_key_parameter_name"] or ("Authorization" if kind == _IN_HEADER else "key")
    return Endpoint(url, name, kind == _IN_HEADER, _web(row["urls.authentication_info"]))


def _edges(row: _Cells) -> list[float] | None:
    """West, south, east and north. Empty if the row gives no box, and None if it cannot be read."""
    cells = [normalized(row[f"location.bounding_box.{edge}"]).replace(",", ".") for edge in _EDGES]
    try:
        degrees = [float(cell) for cell in cells] if any(cells) else []
    except ValueError:
        return None
    return degrees if all(map(math.isfinite, degrees)) else None


def _box(row: _Cells) -> Box | None:
    if not (edges := _edges(row)):
        return None
    west, south, east, north = edges
    # An edge of just 0 comes from a stop with no position, and stretches the box to the Gulf of Guinea.
    if not (-180 <= west <= east <= 180 and -90 <= south <= north <= 90) or 0 in (west, south, east, north):
        return None
    return Box(west - _MARGIN, south - _MARGIN, east + _MARGIN, north + _MARGIN)


def _listing(row: _Cells, live: list[LiveEndpoint]) -> Listing:
    def text(column: str) -> str:
        return " ".join(row[column].split())

    return Listing(
        id=row["id"],
        operator=text("provider"),
        title=text("name"),
        town=text("location.municipality"),
        province=text("location.subdivision_name"),
        country=text("location.country_code").upper(),
        status=row["status"].lower() or "active",
        is_official=row["is_official"].lower() == "true",
        has_fares=not _PRICING_FEATURES.isdisjoint(_items(row["features"].lower())),
        licence_page=_web(row["urls.license"]),
        box=_box(row),
        source=_endpoint(row),
        mirror=_web(row["urls.latest"]),
        live=tuple(dict.fromkeys(live)),
    )
