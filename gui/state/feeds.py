"""Which feeds are open, and with what streets, fares and rules."""

import os
import re
from collections import ChainMap
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from farewise.engine import FareSettings, Planner, Progress, Rules
from farewise.engine.cities import download_feed
from farewise.engine.download import is_web_address
from farewise.engine.frontend import CurrencyError
from farewise.engine.startup import cache_dir

from ..start.arguments import Arguments
from ..workers import Fault, Workers
from .first_trip import FirstTrip, first_trip
from .messages import BannerMessage, Messages
from .opening import Opening, open_planner, warmed
from .preferences import Paths, Preferences, set_key

Sources = Sequence[str | Path]  # files, folders and URLs
_WATCH_INTERVAL_MS = 2000
_NO_ARGUMENTS = Arguments()


class Feeds(QObject):
    """Owns the planner. Whatever goes wrong with a new one, the old one stays.

    Opening other feeds replaces an earlier opening. A revision of the open feeds replaces nothing: each waits its turn
    on a lane of its own, and is applied to the planner that the one before it made.
    """

    leaving = Signal()  # feeds are about to be opened, perhaps the same ones, with what is saved for them
    opened = Signal(object)  # other feeds are open; gives the Trip to start with
    reopened = Signal()  # the same feeds, read again or with other settings
    rates_needed = Signal(object, object, object)  # currency codes, the FareSettings so far, and what to call with new

    def __init__(self, parent: QObject, workers: Workers, messages: Messages, preferences: Preferences) -> None:
        super().__init__(parent)
        self._messages, self._preferences = messages, preferences
        self.planner: Planner | None = None
        self.paths: Paths = ()  # none for the demo
        self.settings_from: Paths = ()  # the set whose saved settings the latest opening took
        self.arguments = _NO_ARGUMENTS  # that they were opened with
        self.lane = workers.lane("feeds")
        self.lane.stopped.connect(self._offer_demo)
        self._request: tuple[Sources, Arguments, Paths] = (), _NO_ARGUMENTS, ()  # that `lane` is opening
        self._revisions: list[dict[str, Any]] = []  # settings, or none for a reload; the first is under way
        self.revising = workers.lane("revisions")
        self.revising.stopped.connect(self._revisions.clear)
        self._watching = workers.lane("watch", shown=False)
        self._watch_timer = QTimer(self, interval=_WATCH_INTERVAL_MS)
        self._watch_timer.timeout.connect(self.check_files)

    @property
    def title(self) -> str:
        """The open feeds in a few words."""
        return self.title_of(self.paths)

    @property
    def city_name(self) -> str:
        """Of the city that the open feeds were opened as, if they were."""
        return self._city_of(self.paths)

    def title_of(self, paths: Paths) -> str:
        """A set of feeds by the name of its city, or else by its first few names."""
        return self._city_of(paths) or _set_title(paths)

    @property
    def streets(self) -> Paths:
        """The extracts that the planner walks on."""
        return self.planner.streets.paths if self.planner and self.planner.streets else ()

    @property
    def fares_and_rules(self) -> tuple[FareSettings, Rules]:
        """Those that the planner will have after the pending revisions. A dialog starts from these."""
        assert self.planner is not None
        pending = ChainMap(*reversed(self._revisions))
        return pending.get("fares", self.planner.fares), pending.get("rules", self.planner.rules)

    def open(self, sources: Sources, arguments: Arguments = _NO_ARGUMENTS, like: Paths = ()) -> None:
        """Open files, folders and URLs as one set, or with none the demo. A new set takes the settings of `like`."""
        self._request = sources, arguments, like
        self.remember_pending()
        self.leaving.emit()

        def open_paths(paths: Paths) -> None:
            self.settings_from = saved_with = paths if not like or self._preferences.of_set(paths, "fares") else like
            streets = _local(arguments.streets) or self._preferences.streets(saved_with)
            self._open_paths(paths, streets, arguments, *self._preferences.fares_and_rules(saved_with))

        if not any(map(is_web_address, sources)):
            open_paths(_local(sources))
            return

        def download(progress: Progress) -> Paths:
            folder = cache_dir() / "feeds"
            return _local(
                [download_feed(str(each), folder, progress) if is_web_address(each) else each for each in sources]
            )

        self.lane.submit("Downloading", download, open_paths, failed=self._refuse)

    def add(self, sources: Sequence[str]) -> None:
        """Open more feeds beside the present ones, which keep their streets, fares and rules."""
        self.open([*(self._request[0] if self.lane.busy else self.paths), *sources], like=self.paths)

    def open_streets(self, extracts: Sequence[str]) -> None:
        """Walk on these extracts in place of the present ones, or with none in straight lines."""
        if self.lane.busy and extracts:  # they are meant for the feeds that are on their way
            sources, arguments, like = self._request
            self.open(sources, replace(arguments, streets=tuple(extracts)), like)
        elif self.planner is None:
            self._offer_demo("Open a timetable first: only the streets near its stops are read.")
        else:
            self._messages.dismiss("streets")
            self.reopen(streets=_local(extracts))

    def reopen(self, **settings: Any) -> None:
        """Give the same feeds other settings, as `Planner.with_settings` takes them."""
        if self.planner is not None:
            self._revisions.append(settings)
            if not self.revising.busy:
                self._messages.dismiss("opening")
                self._revise()

    def reload(self) -> None:
        """Read the same files again."""
        if {} not in self._revisions[1:]:
            self.reopen()

    def remember_pending(self) -> None:
        """Save the fares and rules that still wait their turn, as the feeds may close before it comes."""
        if any(self._revisions):
            self._preferences.remember_set(self.paths, *self.fares_and_rules)

    def check_files(self) -> None:
        """Look whether a feed has changed on disk. This also happens every few seconds."""
        if (planner := self.planner) is not None and not self._watching.busy:
            self._watching.submit("Checking the feeds", lambda _: planner.is_stale(), self._checked)

    def _city_of(self, paths: Paths) -> str:
        return self._preferences.settings.get("feed_sets", set_key(paths), "city", default="")

    def _checked(self, stale: bool) -> None:
        if stale:
            self._watch_timer.stop()
            text = "A feed has changed on disk. Answers come from the earlier version until you reload it."
            self._messages.post("stale", BannerMessage(text, "warning", "Reload", self.reload))

    def _revise(self) -> None:
        if (old := self.planner) is None or not self._revisions:
            return
        settings = self._revisions[0]
        read = partial(
            Planner.open, self.paths, streets=self.streets, rules=old.rules, fares=old.fares, costs=old.costs
        )
        make = partial(old.with_settings, **settings) if settings else partial(read, index=old.index_settings)

        def ended(result: Planner | Fault) -> None:
            del self._revisions[0]
            if isinstance(result, Planner):
                self._messages.dismiss("stale")
                self._hold(result)
                if "streets" in settings:
                    self._preferences.remember_streets(self.paths, self.streets)
            elif settings:
                fares = settings.get("fares", old.fares)
                self._refuse(result, (fares, lambda rated: self.reopen(**{**settings, "fares": rated})))
            else:
                text = f"{result.text}\nAnswers still come from the feeds as they were."
                self._messages.post("stale", BannerMessage(text, "error", "Reload", self.reload))
            self._revise()
            if self.planner is not old:
                self.reopened.emit()

        applying = "Reading the streets" if settings.get("streets") else "Applying the settings"
        title = applying if settings else "Reading the feeds"
        self.revising.submit(title, lambda progress: warmed(make(progress=progress)), ended, failed=ended)

    def _open_paths(
        self, paths: Paths, streets: Paths, arguments: Arguments, fares: FareSettings, rules: Rules
    ) -> None:
        saved = self._preferences.of_set(paths, "trip")

        def work(progress: Progress) -> tuple[Opening, FirstTrip]:
            opening = open_planner(paths, streets, fares, rules, progress)
            return opening, first_trip(warmed(opening.planner), saved, arguments)

        def done(found: tuple[Opening, FirstTrip]) -> None:
            self._settle_streets(paths, streets, found[0].streets_problem, given=bool(arguments.streets))
            self._preferences.keep_unused(paths, fares, found[0].planner.fares)
            self.arguments = arguments
            self._adopt(paths, *found)

        def failed(fault: Fault) -> None:
            self._refuse(fault, (fares, lambda rated: self._open_paths(paths, streets, arguments, rated, rules)))

        self.lane.submit(f"Opening {self.title_of(paths)}", work, done, failed=failed)

    def _settle_streets(self, paths: Paths, streets: Paths, problem: str, given: bool) -> None:
        """Saved extracts that fail stay saved, since their disk may only be unplugged."""

        def forget() -> None:
            self._preferences.remember_streets(paths, ())
            self._messages.dismiss("streets")

        if not problem:
            self._preferences.remember_streets(paths, streets)
            self._messages.dismiss("streets")
        elif given:
            self._messages.post("streets", BannerMessage(problem, "error"))
        else:
            text = f"The feeds are open without their streets. {problem}"
            self._messages.post("streets", BannerMessage(text, "warning", "Forget these streets", forget))

    def _adopt(self, paths: Paths, opening: Opening, first: FirstTrip) -> None:
        self.remember_pending()
        self.revising.stop()
        self._messages.dismiss("stale", "fault", "opening")
        self.paths, problem = paths, opening.fares_problem
        self._hold(
            opening.planner,
        )
        warning = problem and f"Some saved tickets or fares do not fit these feeds, and are not applied. {problem}"
        forget = partial(self._preferences.forget_unused, paths)
        self._messages.post("unfit", BannerMessage(warning, "warning", "Forget them", forget))
        self._messages.post("date", BannerMessage(first.date_note, "warning"))
        self._messages.post("request", BannerMessage("\n".join(first.refused), "error"))
        self.opened.emit(first.trip)

    def _hold(self, planner: Planner) -> None:
        self.planner = planner
        self._watching.cancel()
        self._watch_timer.start()
        self._preferences.remember_set(self.paths, planner.fares, planner.rules)

    def _refuse(self, fault: Fault, retry: tuple[FareSettings, object] | None = None) -> None:
        if isinstance(fault.error, CurrencyError) and retry:
            ask = partial(self.rates_needed.emit, fault.error.codes, *retry)
            self._messages.post("opening", BannerMessage(fault.text, "error", "Give a rate…", ask))
        else:
            self._offer_demo(fault.text)

    def _offer_demo(self, problem: str = "") -> None:
        if self.planner is None:
            text, demo = problem or "No feed is open.", partial(self.open, ())
            self._messages.post("opening", BannerMessage(text, "error" if problem else "info", "Open the demo", demo))
        elif problem:
            self._messages.post("opening", BannerMessage(problem, "error"))


def _set_title(paths: Paths) -> str:
    """A set of feeds by its first few names."""
    names = [re.sub(r"(?i)(?<=.)\.(zip|csv|tgz|tar(\.\w+)?)$", "", path.name) for path in paths]
    if len(names) > 2:
        return f"{names[0]} and {len(names) - 1} more"
    return " and ".join(names) or "the demo region"


def _local(sources: Sources) -> Paths:
    # Links are not followed: a feed takes its name from the path that was given.
    return tuple(dict.fromkeys(Path(os.path.abspath(os.path.expanduser(each))) for each in sources))  # noqa: PTH100, PTH111
