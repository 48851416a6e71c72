"""All that the latest GTFS-Realtime messages say about the open feeds: times, alerts and vehicles."""

import datetime as dt
import math
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from ..arrays import Ints
from ..collection import no_collection
from ..gtfs.model import NOT_ACCESSIBLE, Feed, Notice, Region
from ..network.live import LiveRuns, RunName
from ..network.network import Network
from ..progress import Progress, Stage
from .alerts import Alert, AlertedRide, FeedAlerts
from .closures import with_closures
from .decoding import RealtimeMessage, VehiclePosition
from .matching import UpdateMatcher, names_feed
from .next_trips import NextTrips, carry_delays
from .propagation import propagate
from .schedule import Schedule, ScheduledRun
from .stop_patterns import StopPattern, StopPatterns, with_patterns
from .updates import MatchedUpdate, Updates, as_scheduled
from .wording import LiveNotice, LiveProblem, UpdateFault

#: Seconds after which a prediction or a position is no longer used.
STALE_AFTER = 300
#: So many stop patterns of added trips stay in the network. Past that, only those of the latest messages do.
_MOST_PATTERNS = 2000


class PollResult(NamedTuple):
    """The latest message of one source, or why there is none."""

    feed: str  # the name of the feed that it is for, or empty for whichever it fits best
    label: str  # a host or a file's name
    message: RealtimeMessage | None
    problem: str = ""  # why there is no message, or only its alerts
    is_refused: bool = False  # the server refused the key, or it was withheld, so the user can help


class BaseNetwork:
    """The scheduled network, plus the stop patterns of added and moved trips. Live trips are laid over it."""

    def __init__(self, network: Network, added: frozenset[StopPattern], published_call: Ints | None) -> None:
        self.network, self.added, self.patterns = network, added, StopPatterns(network.region)
        #: If patterns were added: for each call, its row among those of the feeds as published, or -1.
        self.published_call = published_call
        feeds = {feed.name: feed for feed in network.region.feeds}
        self.schedule: Callable[[str], Schedule] = cache(lambda name: Schedule(network.region, feeds[name]))
        schedule = self.schedule
        self.next_trips: Callable[[str], NextTrips] = cache(lambda name: NextTrips(schedule(name)))


class _FeedMatch(NamedTuple):
    """What one message says about one feed."""

    feed: Feed
    matcher: UpdateMatcher
    alerts: FeedAlerts
    vehicles: dict[RunName, VehiclePosition]
    access: list[tuple[ScheduledRun, int]]  # runs whose vehicles say whether they take a wheelchair

    @property
    def strength(self) -> int:
        """How much of the message fits this feed. A source that names no feed is for the one that it fits best."""
        if self.matcher.is_for_another_timetable:
            return 0
        return self.matcher.used + self.alerts.count + sum(name.start > 0 for name in self.vehicles)


class RealtimeSnapshot:
    """The live data at one time. It never changes, so any thread may use it."""

    @no_collection()
    def __init__(
        self, base: BaseNetwork, poll_results: Sequence[PollResult], languages: Sequence[str], progress: Progress
    ) -> None:
        self.base, self._languages = base, languages
        self._alerts: defaultdict[str, list[FeedAlerts]] = defaultdict(list)
        self._vehicles: dict[RunName, VehiclePosition] = {}
        #: Why a source is not used, and which updates of the others are left out.
        self.problems: list[Notice] = []
        self.notices: list[Notice] = []
        #: When the newest message that is used was made, or 0 if none is.
        self.time = 0
        matches = [match for polled in poll_results for match in self._read(polled, progress)]
        self.new_patterns = frozenset(pattern for match in matches for pattern in match.matcher.new_patterns)
        self._updates: Updates = {
            each.trip.replaces or each.trip.name: each for match in matches for each in match.matcher.matched
        }
        self.has_trip_updates = bool(self._updates)
        for match in matches:
            for run, wheelchair in match.access:
                self._set_access(as_scheduled(base.schedule(match.feed.name), run), wheelchair)
        carry_delays(self._updates, base.next_trips)
        #: The live trips, less those that alerts make.
        self.runs = self._as_runs(self._updates)
        self._closures = [closure for own in self._alerts.values() for each in own for closure in each.closures]
        outcome = LiveProblem.LEFT_OUT if self._updates else LiveProblem.SCHEDULE_USED
        self.problems = [replace(each, message=outcome(problem=each.message)) for each in self.problems]

    def touches(self, date: dt.date) -> bool:
        """Whether a date's timetable may differ from the schedule."""
        is_updated = self.runs is not None and self.runs.touches(date)
        return is_updated or any(each.touches(self.base.network, date) for each in self._closures)

    def runs_on(self, date: dt.date) -> LiveRuns | None:
        """The live trips for a date's timetable."""
        closures = [each for each in self._closures if each.touches(self.base.network, date)]
        return self._as_runs(with_closures(self._updates, closures, self.base.network, date)) if closures else self.runs

    @property
    def alerts(self) -> tuple[Alert, ...]:
        """All that hold now."""
        return tuple(dict.fromkeys(alert for own in self._alerts.values() for each in own for alert in each.current))

    def alerts_of(self, ride: AlertedRide) -> tuple[Alert, ...]:
        """Those that touch a ride."""
        return tuple(
            dict.fromkeys(alert for each in self._alerts.get(ride.run.feed, ()) for alert in each.of_ride(ride))
        )

    def vehicle_of(self, run: RunName) -> VehiclePosition | None:
        """Where a run's vehicle was last seen."""
        return self._vehicles.get(run)

    def published_calls(self, calls: range, runs: LiveRuns | None) -> range:
        """For a ride in a network with these runs: the calls of the published trip that it runs along, if any."""
        first, published = calls.start, self.base.published_call
        if runs is not None and first >= runs.first_call:
            first = runs.calls.scheduled.item(first - runs.first_call)
        first = first if published is None else published.item(first)
        return range(first, first + len(calls)) if first >= 0 else range(0)

    def _as_runs(self, updates: Updates) -> LiveRuns | None:
        listed = list(updates.values())
        return LiveRuns(self.base.network, [each.trip for each in listed], *propagate(listed)) if listed else None

    def _set_access(self, scheduled: MatchedUpdate, wheelchair: int) -> None:
        key = scheduled.trip.name if scheduled.trip.name in self._updates else scheduled.trip.replaces
        if key is not None:
            update = self._updates.get(key, scheduled)
            if (update.trip.wheelchair == NOT_ACCESSIBLE) != (wheelchair == NOT_ACCESSIBLE):
                self._updates[key] = update._replace(trip=update.trip._replace(wheelchair=wheelchair))

    def _read(self, polled: PollResult, progress: Progress) -> list[_FeedMatch]:
        """The message goes to the feed that it fits best. Updates that are left go to the others that they name."""
        if polled.problem:
            self.problems.append(Notice(polled.feed, polled.label, polled.problem))
        if (message := polled.message) is None:
            return []
        every = self.base.network.region.feeds
        feeds, now = [feed for feed in every if feed.name == polled.feed] or every, message.time or int(time.time())
        best, *others = sorted((self._match(feed, message, now, progress) for feed in feeds), key=lambda m: -m.strength)
        name, matcher = best.feed.name, best.matcher
        if matcher.is_for_another_timetable:
            problem = (LiveProblem.OTHER_TIMETABLE if matcher.has_misfits else LiveProblem.NOTHING_OURS)()
            self.problems.append(Notice(polled.feed or name * (len(feeds) == 1), polled.label, problem))
            self._take_alerts(best, polled)
            return []
        matches, left = [best], matcher.unused
        for other in others:
            if other.strength and (
                own := [each for each in left if names_feed(each, self.base.schedule(other.feed.name))]
            ):
                match = self._match(other.feed, message._replace(updates=own), now, progress)
                if not match.matcher.is_for_another_timetable:
                    used = set(own).difference(match.matcher.unused)
                    matches, left = [*matches, match], [each for each in left if each not in used]
        for match in matches:
            self._take_alerts(match, polled)
            self._vehicles |= match.vehicles
        if not polled.problem:
            self.time = max(self.time, now)
        for reason, count in matcher.left_out.items():
            if reason not in (UpdateFault.UNKNOWN_ROUTE, UpdateFault.UNKNOWN_STOPS) or not (polled.feed or matches[1:]):
                self.notices.append(Notice(name, polled.label, reason(), None, count))
        return matches

    def _take_alerts(self, match: _FeedMatch, polled: PollResult) -> None:
        self._alerts[match.feed.name].append(match.alerts)
        if closing := match.alerts.closing:
            said = LiveNotice.NO_SERVICE(header=closing[0].header)
            self.notices.append(Notice(match.feed.name, polled.label, said, None, len(closing)))

    def _match(self, feed: Feed, message: RealtimeMessage, now: int, progress: Progress) -> _FeedMatch:
        schedule, vehicles, access = self.base.schedule(feed.name), dict[RunName, VehiclePosition](), []
        for seen in message.vehicles:
            if seen.time and seen.time < now - STALE_AFTER:
                continue
            if (run := schedule.find(seen.run, seen.time or now)) and seen.wheelchair is not None:
                access.append((run, seen.wheelchair))
            if math.isnan(seen.lat):
                continue
            if run:
                name = RunName(feed.name, schedule.region.trips.id[run.trip], schedule.unix_start(run, run.shift))
                vehicles[name] = seen
                if run.planned is not None:
                    vehicles.setdefault(name._replace(start=schedule.unix_start(run, run.planned)), seen)
            if seen.run.trip_id and seen.run.trip_id not in schedule.trips:
                vehicles[RunName(feed.name, seen.run.trip_id, 0)] = seen
        matcher = UpdateMatcher(schedule, self.base.patterns, message.updates, now, progress)
        return _FeedMatch(feed, matcher, FeedAlerts(schedule, message.alerts, now, self._languages), vehicles, access)


class SnapshotBuilder:
    """Makes snapshots for one network, and keeps the base network between them. Any thread may use it."""

    def __init__(self, published: Network, lay_out: Callable[[Region], Network]) -> None:
        self._published, self._lay_out = published, lay_out
        self._base: BaseNetwork | None = None
        self._lock = threading.Lock()

    def build(
        self, poll_results: Sequence[PollResult], languages: Sequence[str], progress: Progress
    ) -> RealtimeSnapshot:
        """With alerts in the first of the `languages` that they have."""
        with progress.holding(self._lock):
            progress.report(Stage.APPLYING_LIVE_DATA())
            base = self._base = self._base or BaseNetwork(self._published, frozenset(), None)
            snapshot = RealtimeSnapshot(base, poll_results, languages, progress)
            while snapshot.new_patterns:
                progress.report(Stage.PRICING_ADDED_TRIPS())
                starts_afresh = base is self._base and len(base.added) >= _MOST_PATTERNS
                added = snapshot.new_patterns if starts_afresh else snapshot.new_patterns | base.added
                region, published_call = with_patterns(self._published.region, added)
                base = BaseNetwork(self._lay_out(region), added, published_call)
                snapshot = RealtimeSnapshot(base, poll_results, languages, progress)
            self._base = base
            return snapshot
