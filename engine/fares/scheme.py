"""What every kind of tariff offers for one feed, and what it is told about the rider."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from ..arrays import INFINITY
from .model import FareSource, Ride, Ticket
from .timeframes import Timeframes

#: No single price may be higher, in minor units, so that the sum over a journey stays below INFINITY.
MAX_PRICE = INFINITY // 64
#: A higher limit on transfers counts as no limit. Each step of a count is a layer of the index.
MAX_TRANSFERS = 16
UNLIMITED = INFINITY
UNPRICED_NAME = "Estimated fare"

#: For each ride that a scheme is given, the positions in the journey of the rides that it stands for.
Spans = Sequence[tuple[int, ...]]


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
    categories: Mapping[str, str] = field(default_factory=dict)  # names by id, like the next three
    media: Mapping[str, str] = field(default_factory=dict)
    products: Mapping[str, str] = field(default_factory=dict)
    passes: Mapping[str, str] = field(default_factory=dict)  # the products that are worth offering as a pass


class Holdings(NamedTuple):
    """The rider's tickets, in the ids of one feed."""

    category: str = ""
    medium: str = ""
    products: frozenset[str] = frozenset()
    routes: frozenset[int] = frozenset()  # those whose operator's pass is held


class Terms(NamedTuple):
    """What turns a source into prices."""

    holdings: Holdings
    unpriced: int
    convert: Callable[[Money], int | None]  # to the tariff's minor unit; None, with a notice, if that cannot be done


class Scheme(ABC):
    """The prices of one feed for one rider. No ticket reaches from one feed into another."""

    timeframes: Timeframes | None = None

    def __init__(self, feed: str, unpriced: int, route_class: Mapping[int, int]) -> None:
        self.feed = feed
        self.unpriced = unpriced
        #: By position in `Region.routes`: numbers from 0, equal for routes that are priced alike.
        self.route_class = route_class
        #: The network of each route that a leg join rule applies to.
        self.joinable: Mapping[int, str] = {}

    @abstractmethod
    def price(self, rides: Sequence[Ride], spans: Spans) -> tuple[list[Ticket], int]:
        """The cheapest tickets for consecutive rides, and what splitting saved."""

    @abstractmethod
    def places(self, route_class: int, stops: Iterable[int]) -> list[int]:
        """A number for each stop, equal for stops that no fare on these routes tells apart."""

    @abstractmethod
    def covers(self, route_class: int, places: Sequence[int], first: int, last: int) -> bool:
        """Whether some fare, at some time, covers a ride from `places[first]` to `places[last]`."""

    def joins(self, from_route: int, from_stop: int, to_route: int, to_stop: int) -> bool:
        """Whether this change makes the two rides one fare leg."""
        return False

    def frames_used(self, route_class: int) -> frozenset[str]:
        """The timeframes that prices on these routes depend on."""
        return frozenset()


def number_alike(signatures: Iterable[Hashable]) -> list[int]:
    """Numbers from 0 in order of first appearance, equal for equal signatures."""
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(signature, len(numbers)) for signature in signatures]
