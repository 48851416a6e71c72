"""What every kind of tariff offers for one feed, and what it is told about the rider."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from ..arrays import INFINITY
from ..gtfs.model import Agency
from .model import FareSource, Ride
from .timeframes import Timeframes

#: No single price may be higher, in minor units, so that the sum over a journey stays below INFINITY.
MAX_PRICE = INFINITY // 64
#: A higher limit on transfers counts as no limit. Each step of a count is a layer of the index.
MAX_TRANSFERS = 16
UNLIMITED = INFINITY
#: A ticket with unlimited transfers for so many seconds or more is a pass.
SHORTEST_PASS = 12 * 3600


class Money(NamedTuple):
    """An amount in major units, and where a feed gives it."""

    amount: Decimal
    currency: str
    file: str = ""
    line: int | None = None


@dataclass(frozen=True)
class Source:
    """What one feed says about fares, before anything is known about the rider."""

    version: FareSource = "none"
    standard: Sequence[Money] = ()  # the default rider's fares
    categories: Mapping[str, str] = field(default_factory=dict)  # names by id, like the next two
    media: Mapping[str, str] = field(default_factory=dict)
    products: Mapping[str, str] = field(default_factory=dict)
    passes: frozenset[str] = frozenset()  # the products that are passes, and not singles
    offer_categories: frozenset[str] = frozenset()  # with Fares v1: those that passes and books have prices for
    aliases: Mapping[str, str] = field(default_factory=dict)  # for a product, another name that settings may use

    def honouring(self, holdings: "Holdings") -> set[int]:
        """The routes on which the category has a price of its own, or one of the products is of use."""
        return set()


class Holdings(NamedTuple):
    """The rider's tickets, in the ids of one feed."""

    category: str = ""
    medium: str = ""
    products: frozenset[str] = frozenset()
    routes: frozenset[int] = frozenset()  # those whose operator's pass is held


class Terms(NamedTuple):
    """What turns a source into prices."""

    holdings: Holdings
    unpriced: Sequence[int]  # by route
    convert: Callable[[Money], int | None]  # to the tariff's minor unit; None, with a notice, if that cannot be done
    #: The routes of its feeds that another scheme prices, as their operator has another fare.
    ceded: frozenset[int] = frozenset()


@dataclass(frozen=True, eq=False, slots=True)
class FareLeg:
    """Rides in a row that are paid for as one, since the rider stays on board or a join rule makes them one."""

    rides: Sequence[Ride]
    start: int  # the position of the first in the journey
    through_routes: tuple[int, ...]  # routes of another route class, which the rider stays on board onto


class Payment(NamedTuple):
    """A way to pay for one fare leg."""

    cost: int
    ticket: Hashable  # what is left open for later legs, or None. Only its scheme looks inside
    is_new: bool  # the leg starts a ticket
    item: Any = None  # what its scheme needs to name the ticket
    estimated: bool = False
    held: bool = False  # a pass pays
    splits: bool = False  # a rider who wants a through ticket avoids this


class Lasting(NamedTuple):
    """An open ticket, as it stays valid after its journey."""

    ticket: Hashable
    until: int  # the last Unix time at which it can pay for a boarding
    routes: frozenset[int]  # where it can
    payment: Payment | None = None  # what is still to be paid for it


class Scheme(ABC):
    """The prices of one feed for one rider, or of the feeds that share a rider's own fare.

    It knows all the routes of its feeds, though some operators' rides may be priced by another scheme.
    """

    timeframes: Timeframes | None = None
    #: Paying for some rides by themselves never makes the rest of a journey dearer than it is if they are free.
    is_separable = True

    def __init__(self, name: str, terms: Terms, route_class: Mapping[int, int]) -> None:
        self.name = name
        #: The routes that it prices, and by route class what a ride with no fare costs.
        self.routes = frozenset(route_class) - terms.ceded
        self.unpriced = {number: terms.unpriced[route] for route, number in route_class.items()}
        #: By position in `Region.routes`: numbers from 0, equal for routes that are priced alike.
        self.route_class = route_class
        #: The network of each route that a leg join rule applies to.
        self.joinable: Mapping[int, str] = {}

    @abstractmethod
    def pay(self, ticket: Any, leg: FareLeg) -> Iterable[Payment]:
        """Each way to pay for a leg with this ticket in hand, or with None."""

    @abstractmethod
    def set_aside(self, ticket: Any, leg: FareLeg) -> Hashable:
        """The ticket after a leg, of any feed, that it does not pay for. None if it is no longer valid."""

    @abstractmethod
    def outlast(self, ticket: Any) -> Iterable[Lasting]:
        """Each way for a ticket to stay valid after its journey. It needs a time limit, and no fixed ends."""

    def is_owed(self, ticket: Any) -> bool:
        """Whether an open ticket is still to be paid for, and so may not be dropped."""
        return False

    @abstractmethod
    def name_ticket(self, payments: Sequence[Payment], route: int) -> tuple[str, str]:
        """The names of the ticket that these payments make up and of its medium. `route` is that of its first ride."""

    @abstractmethod
    def places(self, route_class: int, stops: Iterable[int], mixed_legs: bool = False) -> list[int]:
        """A number for each stop, equal for stops that no fare on these routes tells apart.

        With `mixed_legs`, a fare leg may run over several route classes, so the fares of them all count.
        """

    @abstractmethod
    def covers(self, route_class: int, places: Sequence[int], first: int, last: int) -> bool:
        """Whether some fare, at some time, covers a ride from `places[first]` to `places[last]`."""

    def joins(self, from_route: int, from_stop: int, to_route: int, to_stop: int) -> bool:
        """Whether this change makes the two rides one fare leg."""
        return False

    def frames_used(self, route_class: int, mixed_legs: bool) -> frozenset[str]:
        """The timeframes that prices on these routes depend on."""
        return frozenset()

    def operator(self, route: int) -> Agency | None:
        """One that stands for all whose rides end the same tickets in the wallet as this route's do."""
        return None


def number_alike(signatures: Iterable[Hashable]) -> list[int]:
    """Numbers from 0 in order of first appearance, equal for equal signatures."""
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(signature, len(numbers)) for signature in signatures]
