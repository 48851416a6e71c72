"""What pricing takes and gives. Money is in the minor unit of the tariff's currency."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, NamedTuple, Protocol

from ..gtfs.model import Notice, Route, Stop


class PlannedRide(Protocol):
    """A ride as an answer gives it."""

    @property
    def route(self) -> Route | None: ...
    @property
    def stops(self) -> Sequence[Stop]: ...
    @property
    def departure(self) -> datetime: ...
    @property
    def arrival(self) -> datetime: ...
    @property
    def stays_on_board(self) -> bool: ...


class Ride(NamedTuple):
    """A ride on one trip."""

    route: int  # position in `Region.routes`
    stops: Sequence[int]  # every call from boarding to alighting, as positions in `Region.stops`
    departure: int  # Unix seconds
    arrival: int
    seated: bool = False  # the rider stayed on board from the ride before


@dataclass(frozen=True, slots=True)
class Ticket:
    """Something to buy, and the rides that it pays for."""

    name: str
    price: int
    feed: str
    rides: tuple[int, ...]  # rides on other tickets may lie between them
    estimated: bool = False  # this is the unpriced fare, or rests on a column that is not understood
    medium: str = ""  # the name of the way to pay, if the price depends on one
    count: int = 1  # in a party: how many riders buy one. `price` is for them all
    rider: str = ""  # in a party: their kind


class Price(NamedTuple):
    """The cheapest way to pay for a journey."""

    total: int
    tickets: tuple[Ticket, ...]  # in the order of their first rides; their prices add up to `total`
    estimated: tuple[bool, ...]  # for each ride
    split_saving: int = 0  # how much more the journey costs on the fewest tickets that cover it


@dataclass(frozen=True, slots=True)
class Choice:
    """A rider category, a fare medium or a pass. `FareSettings` takes its `id`."""

    id: str
    name: str
    feeds: tuple[str, ...]  # those that offer it


@dataclass(frozen=True, slots=True)
class Choices:
    """What a rider can say about their tickets."""

    categories: tuple[Choice, ...] = ()
    media: tuple[Choice, ...] = ()
    operators: tuple[Choice, ...] = ()  # passes for all the rides of an operator
    products: tuple[Choice, ...] = ()  # passes that are a fare or a product of a feed

    @property
    def passes(self) -> tuple[Choice, ...]:
        """Everything that `FareSettings.passes` can hold."""
        return self.operators + self.products


FareSource = Literal["v1", "v2", "custom", "none"]


@dataclass(frozen=True, slots=True)
class FareReport:
    """How well one feed is priced, or one of its operators."""

    feed: str  # what settings call it: the feed's name, or `Agency.key`
    version: FareSource
    currency: str  # the feed's own, before any rate; empty if it has no fares
    fares: int  # how many fares or products are in use
    priced_share: float  # of the stop-to-stop rides that its trips offer, from 0 to 1
    unpriced_fare: int  # what any other ride costs
    unpriced_routes: tuple[str, ...]  # names of the routes with such rides
    warnings: tuple[Notice, ...]  # rows that were left out, and rules that look wrong
    own_fare: str = ""  # the key in `FareSettings.custom` of the fare that replaces the feed's
    name: str = ""  # of the operator, unless it is a feed of several
    operators: tuple["FareReport", ...] = ()  # for a feed of several: one for each, those with most routes first

    @property
    def without_fares(self) -> tuple["FareReport", ...]:
        """Those of its operators that have no fare at all, or itself if it has only one."""
        return tuple(each for each in self.operators or (self,) if each.version == "none")
