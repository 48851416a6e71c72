"""What the catalogue says of one feed."""

import re
from dataclasses import dataclass
from functools import cache
from importlib import resources
from typing import ClassVar, NamedTuple
from urllib.parse import urlsplit

from ..download import is_unencrypted
from .wording import Caveat

#: The pages of the licences that most feeds use, and their names.
_LICENCES = (
    (r"creativecommons\.org/publicdomain/zero/.*", "CC0"),
    (r"creativecommons\.org/licenses/([a-z-]+)/(\d\.\d).*", r"CC \1 \2"),
    (r"opendatacommons\.org/licenses/odbl.*", "ODbL"),
    (r".*/(licences/etalab|licence-ouverte).*", "Licence Ouverte"),
    (r"nationalarchives\.gov\.uk/doc/open-government-licence.*", "Open Government Licence"),
)


class Box(NamedTuple):
    """The area of a feed's stops, in degrees."""

    west: float
    south: float
    east: float
    north: float

    @property
    def area(self) -> float:
        """In square degrees, which serve to compare boxes that overlap."""
        return max(self.east - self.west, 0) * max(self.north - self.south, 0)

    @property
    def middle(self) -> tuple[float, float]:
        """Its longitude and latitude."""
        return (self.west + self.east) / 2, (self.south + self.north) / 2

    def holds(self, lon: float, lat: float) -> bool:
        """Whether a point lies in it."""
        return self.west <= lon <= self.east and self.south <= lat <= self.north

    def overlap(self, other: "Box") -> float:
        """The area that both have."""
        return Box(*map(max, self[:2], other[:2]), *map(min, self[2:], other[2:])).area


@dataclass(frozen=True)
class Endpoint:
    """Where a timetable is downloaded from."""

    serves: ClassVar[str] = "timetables"

    url: str
    key_name: str = ""  # of the parameter or header that carries a key, if one is needed
    key_in_header: bool = False
    key_page: str = ""  # where to ask for a key

    @property
    def host(self) -> str:
        """All of the address that a message may show."""
        return _host(self.url)

    @property
    def key_id(self) -> str:
        """The name under which its API key is stored, or empty if it needs none. Endpoints may share one."""
        return self.key_name and f"{self.host_key_id} {self.serves}"

    @property
    def host_key_id(self) -> str:
        """The name of a key that serves both the timetables and the live data of its host."""
        return f"{self.host} {self.key_name.lower()}"

    @property
    def may_expose_key(self) -> bool:
        """Whether its key would cross the network unencrypted, should its server have no https."""
        return bool(self.key_name) and is_unencrypted(self.url)


class LiveEndpoint(Endpoint):
    """Where live data is fetched from."""

    serves = "live data"


@dataclass(frozen=True, kw_only=True)
class Listing:
    """A timetable in the catalogue. Its addresses and pages are http or https, or else empty."""

    id: str
    operator: str
    title: str = ""  # tells the feeds of one operator apart
    town: str = ""
    province: str = ""
    country: str = ""  # its code
    status: str = "active"  # or "inactive" once its dates have passed, "future" or "development"
    is_official: bool = False
    has_fares: bool = False
    licence_page: str = ""
    box: Box | None = None
    source: Endpoint
    mirror: str = ""
    live: tuple[LiveEndpoint, ...] = ()

    @property
    def name(self) -> str:
        """Who runs what."""
        is_apart = self.operator and self.title and self.title.casefold() not in self.operator.casefold()
        return f"{self.operator}: {self.title}" if is_apart else self.operator or self.title or self.id

    @property
    def country_name(self) -> str:
        """In English."""
        return countries().get(self.country, self.country)

    @property
    def place(self) -> str:
        """Such as "Kingston, Ontario, Canada"."""
        return ", ".join(dict.fromkeys(filter(None, (self.town, self.province, self.country_name))))

    @property
    def licence(self) -> str:
        """Its name if it is a common one, else whose terms they are. Empty if the catalogue gives none."""
        page = re.sub(r"^https?://(www\.)?", "", self.licence_page.lower())
        for pattern, name in _LICENCES:
            if match := re.fullmatch(pattern, page):
                return match.expand(name).upper() if match.re.groups == 2 else name
        return page and f"Terms of {_host(self.licence_page).removeprefix('www.')}"

    @property
    def is_current(self) -> bool:
        """Whether it is in force, or about to be."""
        return self.status in ("active", "future")

    @property
    def caveat(self) -> str:
        """Why it may not serve today, in a few words."""
        code = Caveat.__members__.get(self.status.upper())
        return code() if code else ""


def _host(url: str) -> str:
    try:
        return urlsplit(url).hostname or ""
    except ValueError:
        return ""


@cache
def countries() -> dict[str, str]:
    """English names by code, from the time zones' table. That says "Britain (UK)" and "Korea (South)"."""
    lines = resources.files("tzdata").joinpath("zoneinfo", "iso3166.tab").read_text("utf-8").splitlines()
    names = dict(line.split("\t")[:2] for line in lines if "\t" in line and not line.startswith("#"))
    return names | {"GB": "United Kingdom", "KR": "South Korea"}
