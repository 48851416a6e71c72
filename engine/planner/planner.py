"""The planner: the one object that a program needs."""

import copy
import datetime
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from ...assets import demo_feed
from ..arrays import Floats, Ints
from ..checks import as_date, as_instance, as_integer, as_texts, wrong_type
from ..errors import InputError
from ..fares import Currency, FareSettings, Offer, Party, Tariff
from ..fares.party import RiderKind
from ..gtfs import fingerprint, open_region
from ..gtfs.model import Notice, Region, Stop
from ..index.outlook import BuildCost
from ..index.settings import EXACT, Alpha, IndexInfo, IndexSettings, exact_alpha
from ..live.snapshot import PollResult, RealtimeSnapshot, SnapshotBuilder
from ..network.network import Network
from ..network.paper import open_network
from ..network.rules import Costs, Rules
from ..places import Places, Shapes
from ..progress import Progress, Stage
from ..streets import Streets, read_streets
from . import answers, overview
from .agenda.model import Agenda, AgendaTrip
from .agenda.planning import plan_agenda
from .alternatives import alternatives, neighbours
from .board import departure_board
from .budget import affordable, affords, may_hide_affordable
from .dates import DateNotice, ServiceDates
from .engines import choose_index
from .journey import Answer, Departure, Front, Journey, Leg, Tradeoff
from .live import LiveQuestions, LiveStatus, revisit
from .query import NO_OPTIONS, Engine, Location, Options, Query, without_budget
from .question import Questions
from .reach import NearestStop, ReachedArea, out_of_reach, reach_area, reach_stops
from .summary import RegionSummary
from .variants import for_party, party_of

_DEFAULT_RULES, _DEFAULT_FARES, _DEFAULT_INDEX = Rules(), FareSettings(), IndexSettings()
_UNWATCHED = Progress()
_Paths = Iterable[str | os.PathLike[str]] | str | os.PathLike[str]


class OpenFeeds(NamedTuple):
    """What a planner is made from, before any setting applies."""

    paths: tuple[Path, ...]  # as given; none for the demo
    fingerprint: object
    region: Region
    shapes: Shapes
    summary: RegionSummary
    streets: Streets | None


class Planner:
    """Plans trips on a set of feeds. Make one with `Planner.open`.

    It never changes, and any number of threads may call it at once. The first call for a date lays out that date's
    timetable, so no call belongs on a window's thread. Pass a `Progress` to watch or cancel one.
    """

    def __init__(
        self, source: OpenFeeds, rules: Rules, fares: FareSettings, costs: Costs, index: IndexSettings
    ) -> None:
        self._source, self.costs = source, costs
        self.rules = as_instance(rules, Rules, "The rules")
        self.fares = as_instance(fares, FareSettings, "The fares")
        self.index_settings = as_instance(index, IndexSettings, "The index's settings")
        self.region, self.shapes, self.streets = source.region, source.shapes, source.streets
        self._set_tariff(partial(Tariff, settings=self.fares), None)

    def _set_tariff(self, make_tariff: Callable[[Region], Tariff], places: Places | None) -> None:
        """Make all that depends on the prices."""
        self.tariff = make_tariff(self.region)
        self.places = places or Places(self.region, self.rules.max_walk, self.streets)
        self._network = open_network(self.region, self.streets, self.tariff, self.rules, self.costs)
        self.timescale = self._network.timescale
        self._questions = self._scheduled = Questions(self._network, self.places, self.index_settings)
        self._snapshots = SnapshotBuilder(self._network, partial(_lay_out, self.streets, make_tariff, self.rules))
        self._snapshot: RealtimeSnapshot | None = None
        #: What the snapshot was made from, so that a variant can be given the same live data.
        self._polled: tuple[Sequence[PollResult], Sequence[str]] | None = None
        self._variants: dict[tuple[RiderKind | None, frozenset[int]], Planner] = {}
        self._live_variants: dict[Planner, Planner] = {}  # for each variant: the same with this live data

    @classmethod
    def open(
        cls,
        paths: _Paths = (),
        *,
        streets: _Paths = (),
        rules: Rules = _DEFAULT_RULES,
        fares: FareSettings = _DEFAULT_FARES,
        costs: Costs = "fares",
        index: IndexSettings = _DEFAULT_INDEX,
        progress: Progress | None = None,
    ) -> Self:
        """Read GTFS feeds (zips or folders) or one CSV of edges. With no paths, the demo region.

        `streets` are OpenStreetMap extracts, to walk on and to find addresses in.
        """
        given, progress = _as_paths(paths), _watched_by(progress)
        before = fingerprint(given)
        region = open_region(given or (demo_feed(),), progress)
        extracts = _open_streets(streets, region, progress)
        source = OpenFeeds(given, before, region, Shapes(region), RegionSummary(region), extracts)
        progress.report(Stage.READING_FARES())
        return cls(source, rules, fares, costs, index)

    def with_settings(
        self,
        *,
        streets: _Paths | None = None,
        rules: Rules | None = None,
        fares: FareSettings | None = None,
        costs: Costs | None = None,
        index: IndexSettings | None = None,
        progress: Progress | None = None,
    ) -> Self:
        """On the same feeds, which are not read again. It has no live data, and with `streets=()` no streets."""
        source, progress = self._source, _watched_by(progress)
        if streets is not None:
            source = source._replace(streets=_open_streets(streets, self.region, progress))
        progress.report(Stage.READING_FARES())
        settings = rules or self.rules, fares or self.fares, costs or self.costs, index or self.index_settings
        return type(self)(source, *settings)

    def with_realtime(
        self, sources: _Paths, *, languages: Sequence[str] = (), progress: Progress | None = None
    ) -> Self:
        """A planner on the live times of some GTFS-Realtime sources, each `[FEED:]URL` or `[FEED:]FILE`.

        They are read once, now, and replace any that this planner has. One that cannot be used is among the `notices`.
        """
        from ..live.sources import LiveSource, Poller  # with all of HTTP, which most programs do not need

        feeds, progress = [feed.name for feed in self.region.feeds], _watched_by(progress)
        poller = Poller([LiveSource.parse(each, feeds) for each in _as_path_texts(sources)])
        return self.with_poll_results(poller.poll(progress), as_texts(languages, "The languages"), progress)

    def with_poll_results(
        self, poll_results: Sequence[PollResult], languages: Sequence[str], progress: Progress
    ) -> Self:
        """For the window, which polls: like `with_realtime`, for what the sources have already given."""
        if self._network.shares_ports:
            raise InputError("Live data needs GTFS feeds under their real fares, and not a graph or the paper's costs.")
        planner = copy.copy(self)
        planner._polled, planner._live_variants = (poll_results, languages), {}
        planner._snapshot = self._snapshots.build(poll_results, languages, progress)
        planner._questions = LiveQuestions(self._scheduled, planner._snapshot, self.places, self.index_settings)
        return planner

    @property
    def live_status(self) -> LiveStatus | None:
        """For the window: what the planner's live data says, if it has any."""
        return LiveStatus(self._snapshot) if self._snapshot else None

    @property
    def summary(self) -> RegionSummary:
        """For the window: what the feeds hold. It is the same object for as long as they are not read again."""
        return self._source.summary

    @property
    def paths(self) -> tuple[Path, ...]:
        """The paths that were opened; none for the demo."""
        return self._source.paths

    @property
    def is_demo(self) -> bool:
        """Whether this is the fictional demo region."""
        return not self._source.paths

    @property
    def is_graph(self) -> bool:
        """Whether this is a CSV of edges, whose times are plain numbers and hold on any date."""
        return self.region.edge_costs is not None

    @property
    def stops(self) -> Sequence[Stop]:
        """Every stop and station."""
        return self.region.stops

    @property
    def currency(self) -> Currency:
        """What fares and budgets count."""
        return self._network.currency

    @property
    def offers(self) -> tuple[Offer, ...]:
        """The passes, books and caps that the feeds publish, at the prices of the rider's category."""
        return self.tariff.offers if self.costs == "fares" else ()

    @property
    def timezone(self) -> str:
        """The first feed's time zone."""
        return self.region.feeds[0].timezone

    @property
    def notices(self) -> tuple[Notice, ...]:
        """What was wrong with the live data and the feeds, and what was done about it."""
        live = (*self._snapshot.problems, *self._snapshot.notices) if self._snapshot else ()
        return (*live, *(notice for feed in self.region.feeds for notice in feed.notices), *self._network.notices)

    @cached_property
    def _dates(self) -> ServiceDates:
        return ServiceDates(self.region)

    @property
    def dates(self) -> tuple[datetime.date, datetime.date] | None:
        """The first and last date with service."""
        return self._dates.span

    def runs_on(self, date: datetime.date) -> bool:
        """Whether any trip runs on the date."""
        return self._dates.runs_on(as_date(date))

    def nearest_date(self, date: datetime.date) -> datetime.date:
        """The date itself if it has service, else a near one with ordinary service, on the same weekday if possible."""
        return self._dates.nearest(as_date(date))

    def notices_on(self, date: datetime.date) -> tuple[Notice, ...]:
        """Which edition of a feed is in force on the date, and which feeds are used outside their valid dates."""
        date = as_date(date)
        notices, runs = tuple(self._dates.notices(date)), self._snapshot.runs if self._snapshot else None
        if self._snapshot and runs is not None and not self._snapshot.touches(date):
            message = DateNotice.LIVE_DATA_OF_ANOTHER_DATE(live_date=runs.trips[0].date, date=date)
            notices += (Notice("", "Live data", message),)
        return notices

    def is_stale(self) -> bool:
        """Whether a feed has changed on disk since it was read."""
        return fingerprint(self.paths) != self._source.fingerprint

    def plan(
        self, query: Query, *, alpha: Alpha = 1, engine: Engine = "auto", progress: Progress | None = None
    ) -> Answer:
        """The best journey within the budget.

        With `alpha` above 1 an index's answer may cost up to α times the exact one, and is never slower. The engine
        "index" builds an index if need be, "auto" uses one if it is there, and "search" never does.
        """
        progress, factor = progress or _UNWATCHED, exact_alpha(alpha)
        if party := party_of(self, query):
            return party.plan(query, alpha=alpha, engine=engine, progress=progress)
        question = self._questions.for_index(query, progress)
        return answers.answer(question, choose_index(question, factor, engine, progress), factor, progress)

    def front(
        self, query: Query, *, alpha: Alpha = 1, engine: Engine = "auto", progress: Progress | None = None
    ) -> Front:
        """Every option that no other beats in both time and fare, whatever the budget.

        It covers the query's day, and at least three hours beyond the best time.
        """
        progress = progress or _UNWATCHED
        if party := party_of(self, query):
            return party.front(query, alpha=alpha, engine=engine, progress=progress)
        question = self._questions.for_index(without_budget(query), progress)
        index = choose_index(question, exact_alpha(alpha), engine, progress)
        return answers.front(question, index, query.budget, progress)

    def tradeoffs(
        self, query: Query, *, alpha: Alpha = 1, engine: Engine = "auto", progress: Progress | None = None
    ) -> tuple[Tradeoff, ...]:
        """The times and fares of the front. It looks for rides only where a ticket may expire, so it is quicker."""
        progress = progress or _UNWATCHED
        question = self._questions.for_index(without_budget(query), progress)
        if party := party_of(self, query):
            return answers.tradeoffs_of(question, party.front(query, alpha=alpha, engine=engine, progress=progress))
        return answers.tradeoffs(question, choose_index(question, exact_alpha(alpha), engine, progress), progress)

    def cheapest(
        self, query: Query, *, alpha: Alpha = 1, engine: Engine = "auto", progress: Progress | None = None
    ) -> Answer:
        """The cheapest option of the front, if it is within the budget. Ties go to the best time."""
        front = self.front(query, alpha=alpha, engine=engine, progress=progress)
        if may_hide_affordable(front, query.budget, exact_alpha(alpha)):
            front = self.front(query, engine="search", progress=progress)
        options = affordable(front, query.budget)
        return Answer(front.journeys[options[-1]] if options else None, front.answered_by)

    def alternatives(
        self, query: Query, *, front: Front | None = None, progress: Progress | None = None
    ) -> tuple[Journey, ...]:
        """Journeys within the budget, and off the front, that a rider may prefer to the best. Each has a `reason`.

        Pass the query's `front` if you have it, and it is not found again.
        """
        progress = progress or _UNWATCHED
        party = party_of(self, query)
        options = as_instance(front or self.front(query, progress=progress), Front, "The front").journeys
        best = next((each for each in options if affords(query.budget, each.fare)), None)
        best = best or self.plan(query, progress=progress).journey
        if best and party:
            question = party.lead._questions.prepare(party.lead_query(query), progress)
            known = [party.for_lead(each) for each in options]
            return party.within(query.budget, alternatives(question, party.for_lead(best), known, progress))
        return alternatives(self._questions.prepare(query, progress), best, options, progress) if best else ()

    def neighbours(
        self, query: Query, journey: Journey, later: bool, count: int, *, progress: Progress | None = None
    ) -> tuple[Journey, ...]:
        """The next few journeys of a query that leave after a journey or, unless `later`, that arrive before it."""
        progress = progress or _UNWATCHED
        question, journey = self._questions.prepare(query, progress), as_instance(journey, Journey, "The journey")
        if party := party_of(self, query):
            found = party.lead.neighbours(
                party.lead_query(query), party.for_lead(journey), later, count, progress=progress
            )
            return party.within(query.budget, found)
        return tuple(islice(neighbours(question, journey, later, progress), max(as_integer(count, "The count"), 0)))

    def revisit(self, query: Query, journey: Journey, *, progress: Progress | None = None) -> Journey | None:
        """For the window: a journey of the query that was found under other live data, as it is now, if it still is."""
        found, party = revisit(self._questions.prepare(query, progress or _UNWATCHED), journey), party_of(self, query)
        return party.priced(found) if found and party else found

    def departure_board(self, query: Query, count: int, *, progress: Progress | None = None) -> tuple[Leg, ...]:
        """The next departures from the query's origin that its options allow."""
        return departure_board(self._questions.prepare(query, progress or _UNWATCHED), as_integer(count, "The count"))

    def through_the_day(
        self, query: Query, *, engine: Engine = "auto", progress: Progress | None = None
    ) -> tuple[Departure, ...]:
        """The journeys of the query's date that no other beats in departure, arrival and fare, by departure."""
        progress = progress or _UNWATCHED
        whole_day = replace(without_budget(query), depart=0, arrive=None)
        party = party_of(self, query)
        question = (party.lead if party else self)._questions.prepare(whole_day, progress)
        return overview.through_the_day(question, choose_index(question, EXACT, engine, progress), progress, party)

    def agenda(
        self,
        trips: Iterable[AgendaTrip],
        *,
        offers: Iterable[Offer] = (),
        party: Party | None = None,
        engine: Engine = "auto",
        progress: Progress | None = None,
    ) -> Agenda:
        """Choose the journeys of many trips together with what to buy for them, for every budget.

        On sale are single tickets, the given `offers`, and those of `self.offers` that are no guess.
        """
        return plan_agenda(self, for_party(self, party), trips, offers, engine, _watched_by(progress))

    def reach(
        self,
        origin: Location,
        date: datetime.date,
        depart: int,
        *,
        budget: int | None = None,
        within: int = 3 * 3600,
        options: Options = NO_OPTIONS,
        end_walk: float | None = None,
        progress: Progress | None = None,
    ) -> Ints:
        """For each of `stops`, the seconds that it takes to get there within the budget; -1 if more than `within`."""
        progress, within = progress or _UNWATCHED, as_integer(within, "The time limit in seconds")
        query = Query(origin, origin, date, depart, None, budget, options, end_walk)
        return reach_stops(self._questions.prepare(query, progress), within, progress)

    def reach_area(self, query: Query, within: int, *, progress: Progress | None = None) -> ReachedArea:
        """For a map: what can be reached from the query's origin within so many seconds."""
        progress, within = progress or _UNWATCHED, as_integer(within, "The time limit in seconds")
        if party := party_of(self, query):
            return party.lead.reach_area(party.lead_query(query), within, progress=progress)
        return reach_area(self._questions.prepare(query, progress), within, progress)

    def out_of_reach(self, query: Query, *, progress: Progress | None = None) -> list[NearestStop]:
        """For advice when there is no journey: the nearest stop to each end that has none within its walk."""
        return out_of_reach(self._questions.prepare(query, progress or _UNWATCHED))

    def build_index(self, date: datetime.date, *, alpha: Alpha = 1, progress: Progress | None = None) -> IndexInfo:
        """Build the date's index, or find it in the cache. Raises `LimitError` past the memory limit."""
        progress, factor = progress or _UNWATCHED, exact_alpha(alpha)
        return self._scheduled.day(as_date(date), progress).build_index(factor, progress).info

    def has_index(self, date: datetime.date, *, alpha: Alpha = 1, progress: Progress | None = None) -> bool:
        """Whether the date's index is ready to answer."""
        return self._scheduled.day(as_date(date), progress or _UNWATCHED).find_index(exact_alpha(alpha)) is not None

    def path(self, leg: Leg) -> Floats:
        """The leg on the ground, as rows of (latitude, longitude)."""
        if as_instance(leg, Leg, "The leg")._calls:
            return self.shapes.of_calls(leg._calls, self.streets)
        points = np.array([(stop.lat, stop.lon) for stop in leg.stops])
        placed: Floats = points[np.isfinite(points[:, 0])]
        if leg.route or len(placed) != 2:
            return placed
        return self._network.footpaths(leg._step_free).path(leg.origin, leg.destination, leg.metres)


def cost_of_index(planner: Planner, date: datetime.date, alpha: Alpha, progress: Progress) -> BuildCost:
    """For the window: what `build_index` would take."""
    return planner._scheduled.day(date, progress).cost_of_index(exact_alpha(alpha))


def _as_paths(paths: _Paths) -> tuple[Path, ...]:
    return tuple(map(Path, _as_path_texts(paths)))


def _as_path_texts(paths: _Paths) -> list[str]:
    """As text, since `Path` would spoil a web address."""
    given = [paths] if isinstance(paths, str | bytes) or not isinstance(paths, Iterable) else list(paths)
    for path in given:
        if not isinstance(path, str | os.PathLike):
            raise wrong_type(path, "A path", "text or a Path")
    return list(map(os.fsdecode, given))


def _watched_by(progress: Progress | None) -> Progress:
    return as_instance(progress or _UNWATCHED, Progress, "The progress")


def _open_streets(paths: _Paths, region: Region, progress: Progress | None) -> Streets | None:
    files = _as_paths(paths)
    if files and region.edge_costs is not None:
        raise InputError("A list of edges is not on the ground, so it cannot be opened with streets.")
    return read_streets(files, region.lat, region.lon, progress) if files else None


def _lay_out(streets: Streets | None, make_tariff: Callable[[Region], Tariff], rules: Rules, region: Region) -> Network:
    return open_network(region, streets, make_tariff(region), rules, "fares")
