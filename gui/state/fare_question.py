"""Asks once what a ticket costs with operators that have no fares. The answer holds wherever their feed is opened."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from farewise.engine import FareSettings, FlatFare, InputError
from farewise.engine.frontend import CustomFare, FareReport

from .feeds import Feeds
from .preferences import Preferences, set_key
from .pricing import Pricing

_REFUSED = {"refused": True}


class FareQuestion(QObject):
    """A question that is closed, or never answered, counts as refused."""

    asked = Signal(object)  # the `FareReport`s of the feeds that have such operators

    def __init__(self, parent: QObject, preferences: Preferences, feeds: Feeds, pricing: Pricing) -> None:
        super().__init__(parent)
        self._preferences, self._feeds, self._pricing = preferences, feeds, pricing
        self.automatic = not preferences.read_only
        pricing.changed.connect(self._follow)

    def answer(self, reports: Sequence[FareReport], ticked: Collection[str], fare: FlatFare) -> None:
        """Give one ticket to some of the feeds' operators, which go by the `feed` of their reports."""
        chosen = {each.feed: ids for each in reports if (ids := _chosen(each, ticked)) is not None}
        chosen = {name: ids for name, ids in chosen.items() if name in self._paths}
        if chosen:
            custom = {"+".join(who for name, ids in chosen.items() for who in _names(name, ids)): fare}
            for name, ids in chosen.items():
                saved = FareSettings(custom=custom).to_json() | ({"operators": ids} if ids else {})
                self._preferences.put("fare_answers", self._paths[name], value=saved)
            self._add(custom)

    @property
    def _paths(self) -> dict[str, str]:
        planner = self._feeds.planner
        return {feed.name: str(feed.path) for feed in planner.summary.feeds} if planner else {}

    def _follow(self) -> None:
        """Each set of feeds is seen to once, so that a fare which the user has since removed does not come back."""
        settings, seen = self._preferences.settings, ("feed_sets", set_key(self._feeds.paths), "fares_asked")
        fareless = [report for report in self._pricing.reports if report.without_fares]
        if not (self.automatic and fareless) or settings.get(*seen, default=False):
            return
        self._preferences.put(*seen, value=True)
        unasked, sharing = [], defaultdict[tuple[str, CustomFare], list[str]](list)
        for report in fareless:
            path = self._paths[report.feed]
            if not (saved := dict(settings.get("fare_answers", path, default=dict[str, object]()))):
                unasked.append(report)
                self._preferences.put("fare_answers", path, value=dict(_REFUSED))
            ids, lacking = saved.pop("operators", []), [each.feed for each in (report, *report.without_fares)]
            names = [name for name in _names(report.feed, ids) if name in lacking] if isinstance(ids, list) else []
            with suppress(InputError):
                for ticket in FareSettings.from_json(saved).custom.items() if names else ():
                    if ids or report.version == "none":  # a feed may have come to publish fares since
                        sharing[ticket] += names
        if sharing:
            self._add({"+".join(names): fare for (_, fare), names in sharing.items()})
        if unasked:
            self.asked.emit(unasked)

    def _add(self, custom: Mapping[str, CustomFare]) -> None:
        fares = self._feeds.fares_and_rules[0]
        self._feeds.reopen(fares=replace(fares, custom={**fares.custom, **custom}))


def _chosen(report: FareReport, ticked: Collection[str]) -> list[str] | None:
    """The ids of a feed's ticked operators. It is empty if all are ticked, and None if none is."""
    own = [each.feed for each in report.without_fares if each.feed in ticked]
    if len(own) == len(report.operators or (report,)):
        return []
    return [key.removeprefix(f"{report.feed}:") for key in own] or None


def _names(feed: str, operator_ids: Sequence[str]) -> list[str]:
    return [f"{feed}:{each}" for each in operator_ids] or [feed]
