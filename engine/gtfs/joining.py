"""Joining the regions of single feeds into one, by shifting every position past the feeds before."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np

from ..arrays import Ints, offsets
from .calendar import Calendar
from .model import Calls, Concourse, Feed, Frequencies, Links, Region, Transfer, Trips
from .shapes import JoinedShapes


def join_regions(parts: Sequence[Region]) -> Region:
    """One region from several that each hold one feed."""
    stops, routes = _starts(len(part.stops) for part in parts), _starts(len(part.routes) for part in parts)
    trips, services = _starts(len(part.trips.id) for part in parts), _starts(len(part.calendar) for part in parts)
    shapes = _starts(int(part.trips.shape.max()) + 1 for part in parts)

    calls = Calls(*map(np.concatenate, zip(*(part.calls for part in parts), strict=True)))
    periods = Frequencies(*map(np.concatenate, zip(*(part.frequencies for part in parts), strict=True)))
    links = Links(*map(np.concatenate, zip(*(part.links for part in parts), strict=True)))
    first_calls = _starts(len(part.calls.stop) for part in parts)
    details = [detail for part in parts for detail in part.call_details]
    first_details, narrow = _starts(len(part.call_details) for part in parts), np.min_scalar_type(len(details))
    detail = [part.calls.detail.astype(narrow) + first for part, first in zip(parts, first_details, strict=True)]
    return Region(
        feeds=tuple(map(_shifted_feed, (part.feeds[0] for part in parts), stops, routes, trips, services)),
        stops=[
            replace(stop, parent=stop.parent + start) if stop.parent >= 0 else stop
            for part, start in zip(parts, stops, strict=True)
            for stop in part.stops
        ],
        routes=[route for part in parts for route in part.routes],
        trips=_joined_trips([part.trips for part in parts], routes, services, shapes),
        calls=calls._replace(stop=_shifted([part.calls.stop for part in parts], stops), detail=np.concatenate(detail)),
        frequencies=periods._replace(trip=_shifted([part.frequencies.trip for part in parts], trips)),
        transfers=[
            _shifted_transfer(transfer, stop, route, trip)
            for part, stop, route, trip in zip(parts, stops, routes, trips, strict=True)
            for transfer in part.transfers
        ],
        links=links._replace(
            from_call=_shifted([part.links.from_call for part in parts], first_calls),
            to_call=_shifted([part.links.to_call for part in parts], first_calls),
        ),
        calendar=_joined_calendar([part.calendar for part in parts], services),
        lat=np.concatenate([part.lat for part in parts]),
        lon=np.concatenate([part.lon for part in parts]),
        shape=JoinedShapes([part.shape for part in parts], shapes),
        call_details=details,
        concourses=[
            _shifted_concourse(concourse, start)
            for part, start in zip(parts, stops, strict=True)
            for concourse in part.concourses
        ],
    )


def _starts(counts: Iterable[int]) -> list[int]:
    return list(accumulate(counts, initial=0))[:-1]


def _shifted(columns: Sequence[Ints], starts: Sequence[int]) -> Ints:
    """The columns joined, each shifted by its start. A -1 stays -1."""
    pairs = zip(columns, starts, strict=True)
    return np.concatenate([np.where(column < 0, column, column + start) for column, start in pairs])


def _shifted_feed(feed: Feed, stop: int, route: int, trip: int, service: int) -> Feed:
    return replace(
        feed,
        stops=range(stop, stop + len(feed.stops)),
        routes=range(route, route + len(feed.routes)),
        trips=range(trip, trip + len(feed.trips)),
        services={key: position + service for key, position in feed.services.items()},
    )


def _shifted_transfer(transfer: Transfer, stop: int, route: int, trip: int) -> Transfer:
    starts = (0, stop, stop, route, route, trip, trip, 0, 0)
    return Transfer._make(
        value + by if by and value >= 0 else value for value, by in zip(transfer, starts, strict=True)
    )


def _shifted_concourse(concourse: Concourse, stop: int) -> Concourse:
    nodes = [node._replace(stop=node.stop + stop) if node.stop >= 0 else node for node in concourse.nodes]
    return concourse._replace(nodes=nodes)


def _joined_trips(parts: Sequence[Trips], routes: list[int], services: list[int], shapes: list[int]) -> Trips:
    return Trips(
        id=[key for part in parts for key in part.id],
        headsign=[headsign for part in parts for headsign in part.headsign],
        short_name=[name for part in parts for name in part.short_name],
        route=_shifted([part.route for part in parts], routes),
        service=_shifted([part.service for part in parts], services),
        shape=_shifted([part.shape for part in parts], shapes),
        wheelchair=np.concatenate([part.wheelchair for part in parts]),
        block=np.concatenate([part.block for part in parts]),
        direction=np.concatenate([part.direction for part in parts]),
        first_call=offsets(np.concatenate([np.diff(part.first_call) for part in parts])),
    )


def _joined_calendar(parts: Sequence[Calendar], services: list[int]) -> Calendar:
    return Calendar(
        first=np.concatenate([part.first for part in parts]),
        last=np.concatenate([part.last for part in parts]),
        weekdays=np.concatenate([part.weekdays for part in parts]),
        exception_service=_shifted([part.exception_service for part in parts], services),
        exception_day=np.concatenate([part.exception_day for part in parts]),
        exception_runs=np.concatenate([part.exception_runs for part in parts]),
    )
