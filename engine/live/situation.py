"""The *situation*: all that some captures say about the open feeds."""

import threading
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from ..arrays import Ints
from ..collection import no_collection
from ..gtfs.model import Feed, Notice, Region
from ..network.live import LiveRuns, RunName
from ..network.network import Network
from ..progress import Progress
from .alerts import Alert, AlertedRide, FeedAlerts
from .capture import Capture, Sighting
from .courses import Courses, TripCourse, with_courses
from .propagation import propagate
from .revisions import UNKNOWN_ROUTE, Reviser
from .schedule import Schedule

#: Seconds after which a prediction or a position is no longer used.
STALE_AFTER = 300
#: So many new courses are kept laid out. Past that, only those of the latest captures are.
_MOST_COURSES = 2000


class Delivery(NamedTuple):
    """What one source gave."""

    feed: str  # the one that it is for, or empty for whichever it fits best
    label: str  # a host or a file's name
    capture: Capture | None
    problem: str = ""  # why there is no capture, or only its alerts
    is_refused: bool = False  # the problem is that the server turned us away, so another key may help


class Footing:
    """A network that live trips can be added to, and the means of looking into its feeds."""

    def __init__(self, network: Network, added: frozenset[TripCourse], published_call: Ints | None) -> None:
        self.network, self.added, self.courses = network, added, Courses(network.region)
        #: If courses were added: for each call, its row among those of the feeds as published, or -1.
        self.published_call = published_call
        feeds = {feed.name: feed for feed in network.region.feeds}
        self.schedule: Callable[[str], Schedule] = cache(lambda name: Schedule(network.region, feeds[name]))


class _Pairing(NamedTuple):
    """One capture against one feed."""

    feed: Feed
    reviser: Reviser
    alerts: FeedAlerts
    vehicles: dict[RunName, Sighting]

    @property
    def strength(self) -> int:
        if self.reviser.is_for_another_timetable:
            return 0
        return self.reviser.used + self.alerts.count + sum(name.start > 0 for name in self.vehicles)


class Situation:
    """Immutable."""

    @no_collection()
    def __init__(self, footing: Footing, deliveries: Sequence[Delivery], languages: Sequence[str]) -> None:
        self.footing, self._languages = footing, languages
        self._alerts: defaultdict[str, list[FeedAlerts]] = defaultdict(list)
        self._vehicles: dict[RunName, Sighting] = {}
        #: Why a source is not used, and which updates of the others are left out.
        self.problems: list[Notice] = []
        self.notices: list[Notice] = []
        #: When the newest capture that is used was made, or 0 if none is.
        self.time = 0
        matches = [match for delivery in deliveries if (match := self._read(delivery))]
        self.new_courses = frozenset(course for match in matches for course in match.reviser.new_courses)
        latest = {each.trip.replaces or each.trip.name: each for match in matches for each in match.reviser.revisions}
        trips = [each.trip for each in latest.values()]
        self.runs = LiveRuns(footing.network, trips, *propagate(list(latest.values()))) if trips else None
        outcome = "it is left out" if trips else "the schedule is used"
        self.problems = [replace(each, message=f"{each.message}, so {outcome}") for each in self.problems]

    @property
    def alerts(self) -> tuple[Alert, ...]:
        """All that hold now."""
        return tuple(dict.fromkeys(alert for own in self._alerts.values() for each in own for alert in each.current))

    def alerts_of(self, ride: AlertedRide) -> tuple[Alert, ...]:
        """Those that touch a ride."""
        return tuple(
            dict.fromkeys(alert for each in self._alerts.get(ride.run.feed, ()) for alert in each.of_ride(ride))
        )

    def vehicle_of(self, run: RunName) -> Sighting | None:
        """Where a run's vehicle was last seen."""
        return self._vehicles.get(run)

    def published_calls(self, calls: range) -> range:
        """For a ride over calls of the live network: those of the published trip that it runs along, if any."""
        first, published = calls.start, self.footing.published_call
        if self.runs is not None and first >= self.runs.first_call:
            first = self.runs.calls.model.item(first - self.runs.first_call)
        first = first if published is None else published.item(first)
        return range(first, first + len(calls)) if first >= 0 else range(0)

    def _read(self, delivery: Delivery) -> _Pairing | None:
        if delivery.problem:
            self.problems.append(Notice(delivery.feed, delivery.label, delivery.problem))
        if (capture := delivery.capture) is None:
            return None
        feeds = [feed for feed in self.footing.network.region.feeds if delivery.feed in ("", feed.name)]
        now = capture.time or int(time.time())
        match = max((self._match(feed, capture, now) for feed in feeds), key=lambda each: each.strength)
        name, reviser = match.feed.name, match.reviser
        self._alerts[name].append(match.alerts)
        if reviser.is_for_another_timetable:
            problem = "The live data is for another timetable"
            self.problems.append(Notice(delivery.feed or name * (len(feeds) == 1), delivery.label, problem))
            return None
        self._vehicles |= match.vehicles
        if not delivery.problem:
            self.time = max(self.time, now)
        for reason, count in reviser.left_out.items():
            if reason != UNKNOWN_ROUTE or not delivery.feed:
                self.notices.append(Notice(name, delivery.label, f"An update {reason}, and is left out", None, count))
        return match

    def _match(self, feed: Feed, capture: Capture, now: int) -> _Pairing:
        schedule, vehicles = self.footing.schedule(feed.name), dict[RunName, Sighting]()
        for seen in capture.sightings:
            if seen.time and seen.time < now - STALE_AFTER:
                continue
            if run := schedule.find(seen.run, seen.time or now):
                name = RunName(feed.name, schedule.region.trips.id[run.trip], schedule.unix_start(run, run.shift))
                vehicles[name] = seen
                if run.planned is not None:
                    vehicles.setdefault(name._replace(start=schedule.unix_start(run, run.planned)), seen)
            elif seen.run.trip_id and seen.run.trip_id not in schedule.trips:
                vehicles[RunName(feed.name, seen.run.trip_id, 0)] = seen
        reviser = Reviser(schedule, self.footing.courses, capture.updates, now)
        return _Pairing(feed, reviser, FeedAlerts(schedule, capture.alerts, now, self._languages), vehicles)


class Situations:
    """Makes situations for one network, and keeps what consecutive ones share. Any thread may use it."""

    def __init__(self, published: Network, lay_out: Callable[[Region], Network]) -> None:
        self._published, self._lay_out = published, lay_out
        self._footing: Footing | None = None
        self._lock = threading.Lock()

    def of(self, deliveries: Sequence[Delivery], languages: Sequence[str], progress: Progress) -> Situation:
        """With alerts in the first of the `languages` that they have."""
        with progress.holding(self._lock):
            progress.report("Applying the live data")
            footing = self._footing = self._footing or Footing(self._published, frozenset(), None)
            situation = Situation(footing, deliveries, languages)
            while situation.new_courses:
                progress.report("Pricing the added trips")
                kept = (
                    footing.added if len(footing.added) < _MOST_COURSES or footing is not self._footing else frozenset()
                )
                region, published_call = with_courses(self._published.region, kept | situation.new_courses)
                footing = Footing(self._lay_out(region), kept | situation.new_courses, published_call)
                situation = Situation(footing, deliveries, languages)
            self._footing = footing
            return situation
