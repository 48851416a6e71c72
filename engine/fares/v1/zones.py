"""Fares v1: the zones that a ticket is valid in, and what the automaton remembers of those passed."""

from collections.abc import Iterable
from typing import NamedTuple

#: In a rule, any zone. At a stop, no zone. Named zones are numbered from FIRST_ZONE.
ANY_ZONE = 0
#: Stands for every zone that no rule in question names.
OTHER_ZONE = 1
FIRST_ZONE = 2


class ZoneLimit(NamedTuple):
    """A fare's `contains_id` rows."""

    zones: frozenset[int]
    barred: frozenset[frozenset[int]] = frozenset()  # the parts of them that the feed sells a dearer fare for

    def admits(self, passed: frozenset[int]) -> bool:
        """Whether the fare is valid for a ticket that passes just these zones."""
        return bool(passed) and passed <= self.zones and passed not in self.barred


class Passed(NamedTuple):
    """The zones passed so far. Remembering only what a limit can still ask avoids a state for each set of zones."""

    limits: frozenset[ZoneLimit] = frozenset()  # those that hold every zone passed
    zones: frozenset[int] | None = None  # None once there are some, and they can no longer become a barred set

    @classmethod
    def start(cls, limits: Iterable[ZoneLimit | None]) -> "Passed":
        """Before the first call."""
        found = frozenset(filter(None, limits))
        return cls(found, frozenset() if found else None)

    def reach(self, zone: int) -> "Passed":
        """After a call in the zone."""
        if zone == ANY_ZONE or not self.limits:
            return self
        further = Passed(self.limits, None if self.zones is None else self.zones | {zone})
        return further.only(limit for limit in self.limits if zone in limit.zones)

    def only(self, wanted: Iterable[ZoneLimit | None]) -> "Passed":
        """Without what the other limits would ask."""
        limits, zones = self.limits.intersection(wanted), self.zones
        matters = zones is not None and any(not zones or any(zones <= z for z in each.barred) for each in limits)
        return Passed(limits, zones if matters else None)

    def fits(self, limit: ZoneLimit | None) -> bool:
        """Whether a ticket under this limit may end now."""
        return limit is None or (limit in self.limits and (self.zones is None or limit.admits(self.zones)))

    def possible(self) -> frozenset[int]:
        """Zones that include all those passed. There must be a limit left."""
        return frozenset.intersection(*(limit.zones for limit in self.limits)) if self.zones is None else self.zones
