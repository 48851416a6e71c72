"""One window's whole state."""

from dataclasses import replace

from PySide6.QtCore import QObject, QTimer

from farewise.engine import Journey, Place

from ..start.arguments import Arguments
from ..workers import Workers
from .agenda.editing import AgendaEditing
from .agenda.planning import AgendaPlanning
from .agenda.saved import SavedAgendas
from .alternatives import Alternatives
from .cities import Cities
from .date_notices import DateNotices
from .day_profiles import DayProfiles
from .departures import Departures
from .fare_question import FareQuestion
from .feeds import Feeds
from .indexing import Indexing
from .live import LiveData
from .messages import Messages
from .offers import Offers
from .planning import Planning
from .preferences import Paths, Preferences, set_key
from .pricing import Pricing
from .reach import Reach
from .shortlist import Shortlist
from .trip import Trip, trip_from_json, trip_to_json

_SAVE_TRIP_MS = 1000


class State(QObject):
    """Makes the parts and joins them. With `read_only`, nothing is saved."""

    def __init__(self, parent: QObject | None = None, *, read_only: bool = False) -> None:
        super().__init__(parent)
        self.workers = Workers(self)
        self.messages = Messages(self)
        self.preferences = Preferences(self, self.workers, self.messages, read_only)
        self.feeds = Feeds(self, self.workers, self.messages, self.preferences)
        self.planning = Planning(self, self.workers)
        # It hears of a new planner first, so that the others find the offers that go with it.
        self.offers = Offers(self, self.messages, self.preferences, self.feeds, self.planning)
        self.departures = Departures(self, self.workers, self.planning)
        self.alternatives = Alternatives(self, self.workers, self.planning)
        self.profiles = DayProfiles(self, self.workers, self.planning)
        self.reach = Reach(self, self.workers, self.planning)
        self.indexing = Indexing(self, self.workers, self.messages, self.planning)
        self.pricing = Pricing(self, self.workers, self.messages, self.planning)
        self.validity = DateNotices(self, self.workers, self.messages, self.planning)
        self.shortlist = Shortlist(self, self.preferences, self.feeds)
        self.indexing.automatic = self.preferences.settings.get("build_index", default=True)
        self._trip_paths: Paths = ()
        self._trip_timer = QTimer(self, singleShot=True, interval=_SAVE_TRIP_MS)
        self._trip_timer.timeout.connect(self._remember_trip)
        self.planning.trip_changed.connect(self._trip_timer.start)
        self.workers.failed.connect(self.messages.post_fault)
        self.shortlist.changed.connect(self._rename_places)
        self.feeds.leaving.connect(self._remember_trip)
        self.feeds.opened.connect(self._start)
        self.feeds.opened.connect(self.offers.inherit)
        self.feeds.reopened.connect(self._carry_over)
        # These hear of new feeds once the planning has them.
        self.cities = Cities(self, self.workers, self.messages, self.preferences, self.feeds)
        self.live = LiveData(self, self.workers, self.messages, self.feeds, self.cities, self.planning)
        self.fare_question = FareQuestion(self, self.preferences, self.feeds, self.pricing)
        saved = SavedAgendas(self.preferences, self.feeds)
        self.agenda = AgendaPlanning(self, self.workers, self.messages, self.planning, self.offers, saved)
        self.editing = AgendaEditing(self, self.planning, self.agenda)
        self.feeds.opened.connect(lambda: self.agenda.resume(in_front=not self.feeds.arguments.names_a_trip))
        self.departures.opened.connect(lambda: self.agenda.show(False))

    @property
    def journey(self) -> Journey | None:
        """The selected one, of the agenda or of the single trip, whichever is in front."""
        return self.agenda.journey if self.agenda.in_front else self.planning.journey

    def begin(self, arguments: Arguments) -> None:
        """Open what the command line names or, if it names at most streets and live data, what was open last time."""
        names_no_feed = arguments == Arguments(streets=arguments.streets, realtime=arguments.realtime)
        last = self.preferences.recent_sets()[:1] if names_no_feed else []
        if arguments == Arguments() and not any(self.preferences.recent_sets()):
            self.cities.welcome()
        self.feeds.open(last[0] if last else arguments.feeds, arguments)

    def choose(self, end: str, place: Place | None) -> None:
        """Set the trip's "origin" or "destination" to a place that the user picked."""
        self.agenda.show(False)
        if place is not None:
            self.shortlist.note_use(place)
        self.planning.change(**{end: place and self.shortlist.named(place)})

    def close(self, seconds: float) -> bool:
        """Save, and stop all work. Says whether the workers ended within this time."""
        self._remember_trip()
        self.feeds.remember_pending()
        self.preferences.save()
        return self.workers.close(seconds)

    def _start(self, trip: Trip) -> None:
        assert self.feeds.planner is not None
        self._remember_trip()
        self._trip_paths = self.feeds.paths
        self.planning.start(self.feeds.planner, self._named(trip))

    def _carry_over(self) -> None:
        old, new, trip = self.planning.planner, self.feeds.planner, self.planning.trip
        assert old is not None and new is not None and trip is not None
        self.planning.start(new, self._named(trip_from_json(trip_to_json(trip, old), new, trip)))

    def _named(self, trip: Trip) -> Trip:
        origin, destination = (place and self.shortlist.named(place) for place in (trip.origin, trip.destination))
        return replace(trip, origin=origin, destination=destination)

    def _rename_places(self) -> None:
        if self.planning.trip is not None:
            self.planning.set_trip(self._named(self.planning.trip))

    def _remember_trip(self) -> None:
        planner, trip = self.planning.planner, self.planning.trip
        if planner is not None and trip is not None:
            self.preferences.put("feed_sets", set_key(self._trip_paths), "trip", value=trip_to_json(trip, planner))
