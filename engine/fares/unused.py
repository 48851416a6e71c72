"""Telling a rider when their category or a pass changes nothing on a journey, and where it would."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache, cached_property
from typing import NamedTuple, Protocol

from ..gtfs.model import Region, Route, Stop
from .concessions import names_adult
from .model import Price, Ride
from .rider import find_holdings, list_choices
from .scheme import Holdings, Source
from .settings import FareSettings
from .wording import in_words

_Pricer = Callable[[Sequence[Ride]], Price]


class PlannedRide(Protocol):
    """A ride as an answer gives it."""

    @property
    def route(self) -> Route | None: ...
    @property
    def stops(self) -> Sequence[Stop]: ...
    @property
    def departure(self) -> datetime: ...
    @property
    def arrival(self) -> datetime: ...
    @property
    def stays_on_board(self) -> bool: ...


@dataclass(frozen=True, slots=True)
class UnusedChoice:
    """A rider category or a pass that changes nothing on a journey. As text, it is a sentence or two for the rider."""

    name: str  # such as "The Senior fare"
    operators: tuple[str, ...]  # the names of those that honour it

    def __str__(self) -> str:
        where = f"It is honoured by {in_words(self.operators)}." if self.operators else "No operator here honours it."
        return f"{self.name} changes nothing on this trip. {where}"


class _Trial(NamedTuple):
    alone: FareSettings  # with this choice and no other
    feeds: frozenset[str]  # where it could change a price
    if_unused: UnusedChoice


class ChoiceTrials:
    """Prices a journey with each choice alone and with none, so that two which do the same do not hide each other."""

    def __init__(
        self,
        region: Region,
        settings: FareSettings,
        published: Mapping[str, Source],
        in_use: Mapping[str, Source],
        price: _Pricer,
        pricer_for: Callable[[FareSettings], _Pricer],
    ) -> None:
        """`price` is for `settings`. The sources are by feed, before and after the rider's own fares replace some."""
        self._region, self._settings, self._published, self._in_use = region, settings, published, in_use
        self._bare = replace(settings, category="", passes=frozenset())
        self._pricer = cache(lambda other: price if other == settings else pricer_for(other))

    def unused(self, planned: Sequence[PlannedRide]) -> tuple[UnusedChoice, ...]:
        """In the order of the settings: the category, and then the passes."""
        if not planned or not self._trials:
            return ()
        rides = [self._ride(each, each.route) for each in planned if each.route]
        feeds = {self._region.routes[ride.route].feed for ride in rides}
        return tuple(
            trial.if_unused
            for trial in self._trials
            if not feeds & trial.feeds
            or self._pricer(trial.alone)(rides).total == self._pricer(self._bare)(rides).total
        )

    @cached_property
    def _trials(self) -> list[_Trial]:
        choices = [replace(self._bare, category=self._settings.category)] * bool(self._settings.category)
        choices += [replace(self._bare, passes=frozenset([text])) for text in sorted(self._settings.passes)]
        return [trial for trial in map(self._trial, choices) if trial]

    def _trial(self, alone: FareSettings) -> _Trial | None:
        """None for the adult's category, which is not expected to change anything."""
        region, published = self._region, self._published
        holdings = find_holdings(region, published, alone, list_choices(region, published))
        feed, own = next((feed, own) for feed, own in holdings.items() if own.category or own.products or own.routes)
        if own.category and names_adult(published[feed].categories[own.category]):
            return None
        honoured = sorted(
            r for name, each in holdings.items() for r in each.routes | self._in_use[name].honouring(each)
        )
        routes = [region.routes[route] for route in honoured]
        operators = tuple(dict.fromkeys(route.agency.name or route.feed for route in routes))
        name = _name(published[feed], own, operators)
        return _Trial(alone, frozenset(route.feed for route in routes), UnusedChoice(name, operators))

    @cached_property
    def _positions(self) -> tuple[dict[Route, int], dict[str, int]]:
        region = self._region
        return {route: at for at, route in enumerate(region.routes)}, {s.key: at for at, s in enumerate(region.stops)}

    def _ride(self, planned: PlannedRide, route: Route) -> Ride:
        routes, stops = self._positions
        times = int(planned.departure.timestamp()), int(planned.arrival.timestamp())
        return Ride(routes[route], [stops[stop.key] for stop in planned.stops], *times, planned.stays_on_board)


def _name(source: Source, own: Holdings, operators: Sequence[str]) -> str:
    if own.category:
        return f"The {source.categories[own.category]} fare"
    if own.products:
        return f"Your {source.products[min(own.products)]}"
    return f"Your pass for {in_words(operators)}"
