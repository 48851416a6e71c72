"""The files that outlive a run, and when they are written."""

import time
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject

from farewise.engine import FareSettings, Rules
from farewise.engine.startup import settings_dir

from ..storage.document import Document
from ..storage.entries import SavedEntry
from ..storage.upgrades import SETTINGS_UPGRADES
from ..workers import Workers
from .messages import BannerMessage, Messages
from .saved_fares import changed_entries, read_saved, to_save

_SAVE_DELAY = 1.0
_RECENT_SETS = 8
Paths = tuple[Path, ...]


def set_key(paths: Sequence[Path]) -> str:
    """What a set of feeds is saved under, in whatever order they were given."""
    return "\n".join(sorted(map(str, paths))) or "demo"


class Preferences(QObject):
    """Settings, favourites, offers and agendas. With `read_only`, changes last only as long as the run."""

    def __init__(self, parent: QObject, workers: Workers, messages: Messages, read_only: bool) -> None:
        super().__init__(parent)
        self._messages, self.read_only = messages, read_only
        self._lane = workers.lane("save", shown=False)
        self.settings = Document(settings_dir() / "settings.json", SETTINGS_UPGRADES)
        self.favourites = Document(settings_dir() / "favourites.json")
        self.offers = Document(settings_dir() / "offers.json")
        self.agendas = Document(settings_dir() / "agendas.json")
        self._documents = [self.favourites, self.offers, self.agendas, self.settings]
        #: By set of feeds: the saved fares and rules that are not in force, and that stay in the file.
        self._unused: dict[str, list[SavedEntry]] = {}
        problems = " ".join(document.problem for document in self._documents if document.problem)
        messages.post("settings", BannerMessage(problems, "warning"))

    def put(self, *keys: str, value: object) -> None:
        """Change a setting, and save it shortly."""
        self.settings.put(*keys, value=value)
        self.save_soon()

    def save_soon(self, delay: float = _SAVE_DELAY) -> None:
        """Save in the background."""
        self._lane.submit("Saving the settings", lambda _: self.save(), self._saved, delay=delay)

    def save(self) -> str:
        """Save now, on any thread. Returns what went wrong, if anything did."""
        problem = ""
        for document in () if self.read_only else self._documents:
            try:
                document.save()
            except OSError as error:
                problem = f"Your settings and favourites could not be saved in {settings_dir()}: {error.strerror}."
        return problem

    def _saved(self, problem: str) -> None:
        self._messages.post("saving", BannerMessage(problem, "warning", "Try again", lambda: self.save_soon(0)))

    def remember_set(self, paths: Paths, fares: FareSettings, rules: Rules) -> None:
        """Note that these feeds are open, with these fares and rules."""
        values = {"opened": time.time(), **to_save(fares, rules, self._unused.get(set_key(paths), []))}
        for name, value in {"paths": [str(path) for path in paths], **values}.items():
            self.put("feed_sets", set_key(paths), name, value=value)

    def recent_sets(self) -> list[Paths]:
        """The sets of feeds that were open, the latest first. The demo is the empty set."""
        keys = self.settings.get("feed_sets", default=dict[str, object]())
        latest = sorted(keys, key=lambda key: -self.settings.get("feed_sets", key, "opened", default=0.0))
        return [self._paths(key, "paths") for key in latest[:_RECENT_SETS]]

    def streets(self, paths: Paths) -> Paths:
        """The extracts that were last opened with these feeds."""
        return self._paths(set_key(paths), "streets")

    def remember_streets(self, paths: Paths, streets: Paths) -> None:
        """Have these feeds open with these extracts from now on."""
        self.put("feed_sets", set_key(paths), "streets", value=[str(path) for path in streets])

    def _paths(self, key: str, name: str) -> Paths:
        saved = self.settings.get("feed_sets", key, name, default=list[object]())
        return tuple(Path(path) for path in saved if isinstance(path, str))

    def of_set(self, paths: Paths, name: str) -> dict[str, object]:
        """A copy of one part of what was saved with these feeds."""
        return dict(self.settings.get("feed_sets", set_key(paths), name, default=dict[str, object]()))

    def fares_and_rules(self, paths: Paths) -> tuple[FareSettings, Rules]:
        """Those saved with these feeds, as far as they can be read."""
        saved = self.settings.get("feed_sets", set_key(paths), default=dict[str, object]())
        fares, rules, unread = read_saved(saved)
        self._unused[set_key(paths)] = [entry for entry, _ in unread]
        causes = " ".join(f"{' › '.join(entry.keys)}: {str(error).rstrip('.')}." for entry, error in unread[:3])
        text = f"Some saved tickets or rules cannot be read. They stay in settings.json, and the rest apply. {causes}"
        forget = partial(self.forget_unused, paths)
        self._messages.post("unused", BannerMessage(text * bool(unread), "warning", "Forget them", forget))
        return fares, rules

    def keep_unused(self, paths: Paths, saved: FareSettings, in_force: FareSettings) -> None:
        """Have those of the saved fares that do not fit the feeds stay in the file, as a later edition may fit."""
        unfit = [entry for entry in changed_entries(saved) if entry not in changed_entries(in_force)]
        self._unused.setdefault(set_key(paths), []).extend(unfit)

    def forget_unused(self, paths: Paths) -> None:
        """Take out of the file what could not be read, or does not fit the feeds."""
        saved = self.settings.get("feed_sets", set_key(paths), default=dict[str, object]())
        fares, rules, _ = read_saved(saved, self._unused.pop(set_key(paths), []))
        self.remember_set(paths, fares, rules)
        self._messages.dismiss("unused", "unfit")
