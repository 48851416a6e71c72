"""What can be asked."""

import datetime
from dataclasses import dataclass
from typing import Literal

from ..errors import InputError
from ..gtfs.model import MODES
from ..network.rules import check_walk
from ..places import Place

Engine = Literal["auto", "index", "search"]

_MOST_SPARE_TIME = 1800  # well within the leeway of ports that trips share


@dataclass(frozen=True, kw_only=True)
class Options:
    """Limits on the journeys considered. A query with any of them is answered by the search."""

    avoid_modes: frozenset[str] = frozenset()
    avoid_operators: frozenset[str] = frozenset()  # each an agency's key, id or name, or a feed's name
    max_changes: int | None = None
    wheelchair: bool = False
    via: Place | str | None = None
    spare_time: int = 0  # seconds to have in hand at every change, beyond what it needs

    def __post_init__(self) -> None:
        object.__setattr__(self, "avoid_modes", frozenset(self.avoid_modes))
        object.__setattr__(self, "avoid_operators", frozenset(self.avoid_operators))
        if unknown := sorted(self.avoid_modes.difference(MODES)):
            raise InputError(f"Unknown mode {unknown[0]!r}. The modes are {', '.join(MODES)}.")
        if self.max_changes is not None and self.max_changes < 0:
            raise InputError(f"The number of changes cannot be negative: {self.max_changes}.")
        if not 0 <= self.spare_time <= _MOST_SPARE_TIME:
            raise InputError(f"The spare time must be from 0 to {_MOST_SPARE_TIME:,} seconds, not {self.spare_time}.")


NO_OPTIONS = Options()


@dataclass(frozen=True)
class Query:
    """A trip to plan.

    `depart` alone asks for the earliest arrival, `arrive` alone for the latest departure, and both for the shortest
    duration. They are seconds on the date's local clock, at the origin and at the destination: 08:00 is 28,800, and
    01:00 the next morning is 90,000. `budget` is in the currency's minor unit, and None is no limit.
    """

    origin: Place | str
    destination: Place | str
    date: datetime.date
    depart: int | None = None
    arrive: int | None = None
    budget: int | None = None
    options: Options = NO_OPTIONS
    end_walk: float | None = None  # metres, in place of the `end_walk` of the rules. The same index serves any

    def __post_init__(self) -> None:
        if self.depart is None and self.arrive is None:
            raise InputError("Give a time to depart, a time to arrive, or both.")
        if any(time is not None and time < 0 for time in (self.depart, self.arrive)):
            raise InputError("A time cannot be negative.")
        if self.budget is not None and self.budget < 0:
            raise InputError("The budget cannot be negative.")
        check_walk(self.end_walk)
