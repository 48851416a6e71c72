"""What is answered. Times are aware datetimes in the zone of their stop; money is in the currency's minor unit."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal, NamedTuple

from ..fares import Ticket
from ..gtfs.model import Route, Stop
from ..live.alerts import Alert
from ..messages import Code
from ..network.live import RunName
from ..streets import WalkStep

AnsweredBy = Literal["index", "search"]


class Reason(Code):
    """Why an alternative is listed."""

    FEWER_CHANGES = "fewer changes"
    LESS_WALKING = "less walking"
    LATER = "next departure"
    EARLIER = "earlier departure"


class Cancellation(Code):
    """Why a scheduled departure cannot be boarded."""

    TRIP = "cancelled"
    CALL = "does not stop"


def _seconds_between(start: datetime, end: datetime) -> int:
    # Subtracting datetimes of one zone ignores a daylight-saving change between them.
    return round(end.timestamp() - start.timestamp())


@dataclass(frozen=True, slots=True)
class Leg:
    """A ride on one trip or, with no route, a walk."""

    stops: tuple[Stop, ...]  # both ends, and every call between them
    departure: datetime
    arrival: datetime
    route: Route | None = None
    trip_id: str = ""
    headsign: str = ""
    offsets: tuple[int, ...] = ()  # for a ride, seconds from `departure` to each of `stops`
    metres: int = 0  # for a walk
    estimated: bool = False  # no fare covers this ride
    stays_on_board: bool = False  # the vehicle of the ride before goes on as this trip
    notes: tuple[str, ...] = ()  # such as "Phone the operator to board"
    _calls: range = range(0)  # its rows in `Region.calls`
    straight: bool = False  # a walk measured as a straight line, for want of streets
    _step_free: bool = False  # a walk that avoids steps
    spare: int | None = None  # for a ride after a change: the seconds in hand, beyond what the change needs
    trip_name: str = ""  # what riders know the trip by, such as a train number
    headway: int = 0  # seconds between vehicles where there is no timetable, so that the times are only a guide
    on_demand: bool = False  # the ride must be booked, and `notes` say how
    departure_delay: int | None = None  # seconds behind the schedule, if live data predicts it. The times include it
    arrival_delay: int | None = None
    added: bool = False  # live data added the trip to the schedule
    alerts: tuple[Alert, ...] = ()
    _run: RunName | None = None
    cancellation: str = ""  # on a departure board: why live data says that it cannot be boarded
    _first_stop: str = ""  # the name of the stop where a ride's trip starts
    steps: tuple[WalkStep, ...] = ()  # for a walk: its directions, as far as streets and entrances are known

    @property
    def origin(self) -> Stop:
        """Where it starts."""
        return self.stops[0]

    @property
    def destination(self) -> Stop:
        """Where it ends."""
        return self.stops[-1]

    @property
    def is_tight(self) -> bool:
        """Whether the change before this ride leaves no minute to spare."""
        return self.spare is not None and self.spare < 60

    @property
    def direction(self) -> str:
        """The headsign, less a first part that names the route or where the trip starts.

        "A Line - Pomona" gives "Pomona", and so does "Azusa - Pomona" on a trip from Azusa.
        """
        if self.route is None:
            return ""
        sign = self.headsign.removeprefix(f"{self.route.name} - ")
        start, _, rest = sign.partition(" - ")
        return rest if rest and f" {start} ".casefold() in f" {self._first_stop} ".casefold() else sign

    @property
    def duration(self) -> int:
        """In seconds."""
        return _seconds_between(self.departure, self.arrival)


@dataclass(frozen=True, slots=True)
class Journey:
    """A way to make the trip. It has no legs when the origin is the destination."""

    departure: datetime
    arrival: datetime
    fare: int
    legs: tuple[Leg, ...]
    tickets: tuple[Ticket, ...]  # they add up to `fare`, and there are none under the paper's costs
    estimated: bool = False
    over_budget: bool = False
    split_saving: int = 0  # how much less these tickets cost than one through ticket, if there is a dearer one
    reason: str = ""  # for an alternative: why a rider may prefer it

    @property
    def duration(self) -> int:
        """In seconds, waits included."""
        return _seconds_between(self.departure, self.arrival)

    @property
    def rides(self) -> tuple[Leg, ...]:
        """The legs that are not walks."""
        return tuple(leg for leg in self.legs if leg.route is not None)

    @property
    def metres(self) -> int:
        """How far the rider walks."""
        return sum(leg.metres for leg in self.legs)

    @property
    def walking(self) -> int:
        """For how many seconds the rider walks."""
        return sum(leg.duration for leg in self.legs if leg.route is None)

    @property
    def changes(self) -> int:
        """How often the rider changes vehicle."""
        return max(0, sum(not ride.stays_on_board for ride in self.rides) - 1)


def legs_to_tell(journey: Journey) -> tuple[Leg, ...]:
    """For directions: all but a first or last walk of no length, which a point has if it lies on a stop."""
    ends = (journey.legs[0], journey.legs[-1]) if journey.rides else ()
    return tuple(leg for leg in journey.legs if leg.route or leg.metres or leg not in ends)


@dataclass(frozen=True, slots=True)
class Answer:
    """The best journey within the budget, or None."""

    journey: Journey | None
    answered_by: AnsweredBy
    within_budget: Journey | None = None  # the exact answer, when α > 1 gave a faster `journey` that is over budget
    reason: str = ""  # why the search answered, in a sentence


@dataclass(frozen=True, slots=True)
class Front:
    """The cost/time Pareto options, from the best in time to the cheapest. Those over the budget are marked."""

    journeys: tuple[Journey, ...]
    answered_by: AnsweredBy


class Tradeoff(NamedTuple):
    """A Pareto option without its journey. `time` is the arrival or departure on `Query`'s clock, or the duration."""

    time: int
    fare: int


class Departure(NamedTuple):
    """A best journey of the day, in brief. `depart` and `arrive` are on the clock that `Query` uses."""

    depart: int
    arrive: int
    duration: int
    fare: int

    @property
    def estimated(self) -> bool:
        """Whether part of the fare is an estimate. It is no field, so that a departure unpacks into four values."""
        return isinstance(self, EstimatedDeparture)


class EstimatedDeparture(Departure):
    """A departure whose fare is partly an estimate."""

    __slots__ = ()
