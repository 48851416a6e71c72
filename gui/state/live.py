"""Keeps the planning on live times: those of the open city, if the user wants them, and any that were given."""

import os
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLocale, QObject, QTimer, Signal

from farewise.engine import Alert, InputError, Planner, Progress
from farewise.engine.cities import Endpoint, KeyRing, StoredFeed
from farewise.engine.frontend import LiveSource, LiveStatus, Poller, PollResult

from ..words.clock import local_now
from ..words.sizes import file_size
from ..workers import Fault, Workers
from .cities import Cities
from .feeds import Feeds
from .messages import BannerMessage, Messages
from .planning import Planning
from .trip import Trip

#: How often the poller is given a turn. It decides by itself when a server is due.
TURN_MS = 3000
_NEAR_DAYS = 1
_HEAVY_TRAFFIC = 100_000_000  # bytes an hour


class LiveData(QObject):
    """Servers are asked only while the trip is for about today. All reading and laying out is done on a worker."""

    changed = Signal()
    alerts_wanted = Signal()

    def __init__(
        self, parent: QObject, workers: Workers, messages: Messages, feeds: Feeds, cities: Cities, planning: Planning
    ) -> None:
        super().__init__(parent)
        self._messages, self._feeds, self._cities, self._planning = messages, feeds, cities, planning
        self._given: list[LiveSource] = []
        self._given_for: object = None  # the paths of the feeds that the sources are for
        self._poller = Poller(())
        self._poll_results: list[PollResult] | None = None  # that the planning has
        self._needing_keys: list[Endpoint] = []
        self._said = ""
        self._told_of: Poller | None = None  # whose traffic the user was told of
        # The first fetch is shown and waited for. Those after it would only make the status bar flicker.
        self._first, self._later = workers.lane("live"), workers.lane("polling", shown=False)
        self._first.stopped.connect(self._stop_waiting)
        self._timer = QTimer(self, interval=TURN_MS)
        self._timer.timeout.connect(self.poll)
        feeds.opened.connect(self._take_arguments)
        cities.changed.connect(self.gather)
        planning.planner_changed.connect(self._start_over)
        planning.trip_changed.connect(self._follow_date)

    @property
    def has_sources(self) -> bool:
        """Whether live data is wanted for the open feeds."""
        return bool(self._poller.sources)

    @property
    def status(self) -> LiveStatus | None:
        """What the live data in use says."""
        return self._planning.live.live_status if self._planning.live else None

    @property
    def alerts(self) -> tuple[Alert, ...]:
        """All that hold now."""
        return self.status.alerts if self.status else ()

    @property
    def hourly_bytes(self) -> int:
        """About what an hour of polling downloads."""
        return self._poller.hourly_bytes

    @property
    def is_resting(self) -> bool:
        """Whether the trip is too far from today for a server to know anything of it."""
        planner, trip = self._planning.planner, self._planning.trip
        if planner is None or trip is None:
            return True
        has_file = any(isinstance(source.origin, Path) for source in self._poller.sources)
        return not has_file and abs((trip.date - local_now(planner)[0]).days) > _NEAR_DAYS

    def add(self, sources: Sequence[str]) -> None:
        """Use more sources, each `[FEED:]URL|FILE`, while these feeds are open. Raises `InputError`."""
        if (planner := self._feeds.planner) is None:
            raise InputError("Open a timetable first.")
        names = [feed.name for feed in planner.summary.feeds]
        self._given += [LiveSource.parse(os.path.expanduser(each), names) for each in sources]  # noqa: PTH111
        self.gather()

    def gather(self) -> None:
        """Look again at which sources there are, as when a key has been given."""
        city, keys, sources = self._cities.current, KeyRing(), list(self._given)
        feeds = city.feeds if city and city.is_live else ()
        endpoints = [(self._name_of(feed), each) for feed in feeds for each in feed.listing.live]
        self._needing_keys = [endpoint for _, endpoint in endpoints if endpoint.key_id]
        for name, endpoint in endpoints:
            if keys.can_access(endpoint):
                try:
                    sources.append(LiveSource(name, keys.address(endpoint)))
                except InputError:  # a row of the catalogue that is no address; the others may serve
                    continue
        lacking = [endpoint for endpoint in self._needing_keys if not keys.can_access(endpoint)]
        text = f"The live data of {', '.join(dict.fromkeys(each.host for each in lacking))} needs a key." * bool(
            lacking
        )
        self._messages.post("live key", BannerMessage(text, "info", "Give the key…", partial(self._ask_keys, lacking)))
        if tuple(dict.fromkeys(sources)) != self._poller.sources:
            self._poller = Poller(sources)
            self._messages.dismiss("live traffic")
            self._start_over()

    def poll(self) -> None:
        """Fetch what is due, and plan on it if it is new."""
        planner, trip = self._planning.planner, self._planning.trip
        if planner is None or trip is None or not self.has_sources or self._given_for != self._feeds.paths:
            return
        if self.is_resting:
            if self._poll_results is not None:
                self._start_over()
        elif not (self._first.busy or self._later.busy):
            work = partial(_apply, self._poller, self._poll_results, planner, trip, QLocale.system().uiLanguages())
            lane = self._first if self._poll_results is None else self._later
            lane.submit("Fetching live data", work, self._use, failed=self._fail)

    def _name_of(self, stored: StoredFeed) -> str:
        """As the planner calls it. For an archive of several feeds it is empty, and each source finds its own."""
        feeds = self._feeds.planner.summary.feeds if self._feeds.planner else ()
        names = [feed.name for feed in feeds if stored.holds(feed.path)]
        return names[0] if len(names) == 1 else ""

    def _take_arguments(self) -> None:
        if self._given_for != self._feeds.paths:
            self._given, self._given_for = [], self._feeds.paths
        try:
            self.add(self._feeds.arguments.realtime)
        except InputError as error:
            self._messages.post("live source", BannerMessage(str(error), "error"))

    def _start_over(self) -> None:
        self._first.cancel()
        self._later.cancel()
        self._poll_results = None
        self._planning.set_live(None)
        self._say("")
        (self._timer.start if self.has_sources else self._timer.stop)()
        self.poll()
        self.changed.emit()

    def _follow_date(self) -> None:
        if self.has_sources:
            if self.is_resting or self._poll_results is None:
                self.poll()
            self.changed.emit()

    def _stop_waiting(self) -> None:
        self._poll_results = []

    def _use(self, result: tuple[list[PollResult], Planner | None]) -> None:
        is_first, (self._poll_results, planner) = self._poll_results is None, result
        if planner is not None and (status := planner.live_status):
            self._planning.set_live(planner, keeps_choice=not is_first)
            self._say("\n".join(dict.fromkeys(f"{each.file}: {each.message}." for each in status.problems)))
            self._tell_of_traffic()
            self.changed.emit()

    def _tell_of_traffic(self) -> None:
        """Once for these sources."""
        if self.hourly_bytes >= _HEAVY_TRAFFIC and self._told_of is not self._poller:
            self._told_of = self._poller
            text = f"This live data downloads about {file_size(self.hourly_bytes)} an hour while you plan for today."
            self._messages.post("live traffic", BannerMessage(text, "info", "Turn it off", self._turn_off))

    def _turn_off(self) -> None:
        self._given = []
        if (city := self._cities.current) is not None and city.is_live:
            self._cities.set_live(city, False)
        self.gather()

    def _fail(self, fault: Fault) -> None:
        """It would fail again, so nothing more is asked until the feeds or the sources change."""
        self._given, self._poller = [], Poller(())
        self._start_over()
        self._messages.post("live source", BannerMessage(f"{fault.text}\nThe schedule is used.", "error"))

    def _say(self, text: str) -> None:
        """Only when it changes, so that a message that was dismissed stays away."""
        if text != self._said:
            self._said = text
            hosts = {each.label for each in self._poll_results or () if each.is_refused}
            refused = [each for each in self._needing_keys if each.host in hosts]
            ask = partial(self._ask_keys, refused)
            action = "Key settings…" if any(each.may_expose_key for each in refused) else "Give another key…"
            self._messages.post("live", BannerMessage(text, "warning", action * bool(refused), ask))

    def _ask_keys(self, endpoints: Sequence[Endpoint]) -> None:
        self._cities.keys_wanted.emit(endpoints, self.gather)


def _apply(
    poller: Poller,
    known: list[PollResult] | None,
    planner: Planner,
    trip: Trip,
    languages: list[str],
    progress: Progress,
) -> tuple[list[PollResult], Planner | None]:
    """What the sources gave, and a planner on it if that is new. Its date is laid out here, so that no slider waits."""
    poll_results = poller.poll(progress)
    if poll_results == known:
        return poll_results, None
    live = planner.with_poll_results(poll_results, languages, progress)
    if query := trip.query:
        live.departure_board(query, 0, progress=progress)
    return poll_results, live
