"""What reading feeds gives: one region, with every reference resolved to a position in its lists."""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from numpy.typing import NDArray

from ..arrays import Floats, Ints
from .calendar import Calendar

#: `Route.mode` is one of these, for basic and extended route types alike.
MODES = ("bus", "tram", "metro", "rail", "ferry", "cable", "air", "other")

#: The values of `Stop.wheelchair` and `Trips.wheelchair`, beside 0 for unknown.
ACCESSIBLE, NOT_ACCESSIBLE = 1, 2


@dataclass(frozen=True, slots=True)
class Notice:
    """One kind of fault in one file of a feed, and what was done about it."""

    feed: str
    file: str
    message: str
    line: int | None = None  # of the first case, counted from 1 as an editor does
    count: int = 1

    def __str__(self) -> str:
        place = ", ".join(filter(None, (self.feed, self.file, f"line {self.line}" if self.line else "")))
        return ": ".join(filter(None, (place, self.message))) + (f" ({self.count:,} cases)" if self.count > 1 else "")


@dataclass(frozen=True, slots=True)
class Agency:
    """An operator."""

    feed: str
    id: str
    name: str

    @property
    def key(self) -> str:
        """`FEED:agency_id`."""
        return f"{self.feed}:{self.id}"


@dataclass(frozen=True, slots=True)
class Stop:
    """A stop, a platform or a station. The end of a journey at a coordinate is one too, with no feed or id."""

    feed: str
    id: str
    name: str
    lat: float  # NaN, like `lon`, where the feed gives no usable position
    lon: float
    timezone: str  # IANA name: the parent station's, else its own, else the agency's
    zone: str = ""  # its own, else the parent station's
    parent: int = -1  # position of its station in `Region.stops`
    is_station: bool = False
    platform: str = ""
    code: str = ""
    wheelchair: int = 0  # 0 unknown, 1 accessible, 2 not; inherited from the station
    translations: tuple[str, ...] = ()  # of its name

    @property
    def key(self) -> str:
        """`FEED:stop_id`."""
        return f"{self.feed}:{self.id}"


@dataclass(frozen=True, slots=True)
class Route:
    """A line."""

    feed: str
    id: str
    short_name: str
    long_name: str
    mode: str
    agency: Agency
    color: str = ""  # RRGGBB, or empty
    text_color: str = ""
    network: str = ""  # `network_id` in routes.txt
    on_demand: bool = False  # by its route type, it runs only when booked

    @property
    def name(self) -> str:
        """What a badge shows."""
        return self.short_name or self.long_name or self.id


class Trips(NamedTuple):
    """Columns with a row for each trip. A trip has at least two calls, and its times never run backwards."""

    id: list[str]
    headsign: list[str]
    short_name: list[str]
    route: Ints
    service: Ints  # position in `Calendar.running`
    shape: Ints  # argument of `Region.shape`, or -1
    wheelchair: Ints
    block: Ints  # equal for trips of a feed that share a block_id, or -1
    direction: Ints  # its direction_id, or -1
    first_call: Ints  # one longer than the rest: trip i has calls first_call[i] to first_call[i + 1]


class Calls(NamedTuple):
    """Columns with a row for each stop time, by trip and then in order. Blank times are filled in."""

    stop: Ints
    arrival: Ints  # seconds after the service day's "noon minus 12 hours"
    departure: Ints
    pickup: Ints  # 0 to 3, as in the feed
    drop_off: Ints
    sequence: Ints  # its stop_sequence, by which live data names it
    detail: NDArray[Any]  # position in `Region.call_details`, in the narrowest integer that holds it


class Booking(NamedTuple):
    """A row of booking_rules.txt. A number is -1 where its field is empty."""

    minutes_ahead: int = -1
    days_ahead: int = -1
    last_time: int = -1  # seconds after midnight, on the day that `days_ahead` gives
    contact: str = ""  # a phone number or a web address
    message: str = ""


class CallDetail(NamedTuple):
    """What a call tells the rider beyond its times. Many calls share one."""

    headsign: str = ""
    pickup_booking: Booking | None = None
    drop_off_booking: Booking | None = None


class Frequencies(NamedTuple):
    """Columns of frequencies.txt. Such a trip leaves its first stop at `range(start, end, headway)` and only then."""

    trip: Ints
    start: Ints
    end: Ints
    headway: Ints
    exact: Ints  # 1 if those times are a timetable, and 0 if only the headway is promised


#: The values of `Transfer.type`.
RECOMMENDED, TIMED, MINIMUM_TIME, NOT_POSSIBLE, STAY_ON_BOARD, LEAVE_AND_BOARD = range(6)


class Transfer(NamedTuple):
    """A row of transfers.txt. A reference is -1 where the field is empty; a stop may be a station."""

    type: int
    from_stop: int
    to_stop: int
    from_route: int = -1
    to_route: int = -1
    from_trip: int = -1
    to_trip: int = -1
    seconds: int = -1
    names_stops: bool = True  # False if the row left a stop empty, and these are where its trips or routes meet


class PathwayNode(NamedTuple):
    """An end of a pathway: a platform, a boarding area, an entrance or a generic node."""

    stop: int  # the stop that it is, or is a part of, or -1
    lat: float
    lon: float
    on_street: bool  # an entrance, a stop with no station, or one whose stop_access is 1
    step_free: bool  # False for an entrance that is marked as not accessible
    entrance: str | None = None  # its name, if it is an entrance


class Pathway(NamedTuple):
    """A row of pathways.txt, in one direction. Its ends are positions in its concourse's `nodes`."""

    start: int
    end: int
    metres: float
    seconds: int  # all that it takes if it `is_timed`, and else what its steps or its lift add to the walk
    is_timed: bool
    step_free: bool


class Concourse(NamedTuple):
    """Pathways that hang together. Most often they are those of one station."""

    nodes: list[PathwayNode]
    pathways: list[Pathway]

    @property
    def has_entrance(self) -> bool:
        """Without one, the pathways say nothing of the way to the street."""
        return any(node.entrance is not None for node in self.nodes)


#: The kinds of link. ENDS_BLOCK is a block's next trip on which nobody may stay.
BY_RULE, BY_BLOCK, ENDS_BLOCK = range(3)


class Links(NamedTuple):
    """Columns with a row for each place where a vehicle goes on as another trip, on a date when both run.

    The rows that a block gives one call are together, by departure. Only the first whose trip runs is the next trip.
    """

    from_call: Ints
    to_call: Ints
    days: Ints  # how many service days later the second trip is
    kind: Ints


class Table(NamedTuple):
    """A file as trimmed text, for the fare files, whose meaning belongs to the tariffs."""

    columns: Mapping[str, list[str]]  # by lower-case header; only those that the file has
    lines: Sequence[int]  # the line of each row
    decimal_comma: bool = False  # the file is separated by semicolons or tabs, so "2,50" may be a number

    def column(self, name: str) -> list[str]:
        """The named column, or blanks if the file lacks it."""
        return self.columns[name] if name in self.columns else [""] * len(self.lines)


class FeedInfo(NamedTuple):
    """feed_info.txt. The publisher vouches for the timetable from `start` to `end`."""

    publisher: str = ""
    version: str = ""
    start: dt.date | None = None
    end: dt.date | None = None


@dataclass(frozen=True)
class Feed:
    """One feed's share of the region."""

    name: str
    path: Path
    digest: str  # of the content of the files that were read
    timezone: str
    agencies: tuple[Agency, ...]
    stops: range
    routes: range
    trips: range
    services: Mapping[str, int]  # service_id to its position in `Calendar.running`
    fare_tables: Mapping[str, Table]  # by file name without ".txt"; a file with no rows is left out
    notices: tuple[Notice, ...]
    info: FeedInfo = field(default_factory=FeedInfo)
    editions: tuple[str, ...] = ()  # the names of the other open editions of this feed
    passed_over: tuple[str, ...] = ()  # those of its notices' messages that name files which were not read


@dataclass(frozen=True, eq=False)
class Region:
    """Everything read from a set of feeds. It never changes, so any thread may use it."""

    feeds: tuple[Feed, ...]
    stops: list[Stop]  # location types 0 and 1 only
    routes: list[Route]
    trips: Trips
    calls: Calls
    frequencies: Frequencies
    transfers: list[Transfer]
    links: Links
    calendar: Calendar
    lat: Floats  # of each stop
    lon: Floats
    shape: Callable[[int], Floats]  # rows of (lat, lon), possibly none; shapes.txt is parsed on first use
    #: Only for a graph read from a CSV of edges: each trip is one edge, and this is its cost.
    edge_costs: Ints | None = None
    call_details: Sequence[CallDetail] = (CallDetail(),)
    concourses: Sequence[Concourse] = ()
