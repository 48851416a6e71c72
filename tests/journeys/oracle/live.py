"""A world whose trips are rewritten by live data, one call after another as docs/live.md tells it."""

from dataclasses import replace
from typing import NamedTuple

from tests.journeys.oracle.timetable import Call


class Said(NamedTuple):
    """Of one call: "skipped", "no data", or "times" with the delay of its arrival, its departure or both."""

    kind: str
    arrival: int | None = None
    departure: int | None = None


def retimed(trip, said, delay=None, carried=None):
    """`said` is by position in the trip's calls, `delay` is the whole trip's, and `carried` is a position and how late
    the vehicle leaves it for having come from another trip."""
    events = []  # [time, whether it was stated]
    is_predicted, delay = delay is not None, delay or 0
    for position, call in enumerate(trip.calls):
        kind, arrival, departure = said.get(position, Said(""))
        stand, is_predicted = call.departure - call.arrival, kind == "times" or (is_predicted and kind != "no data")
        if kind == "times":
            first, delay = departure if arrival is None else arrival, arrival if departure is None else departure
        elif is_predicted:
            first = delay
        else:
            first, delay = max(delay, 0), max(delay - stand, 0)
        if stand and departure is None and kind != "skipped":
            delay = max(delay, 0)
        if carried and carried[0] == position:
            delay = carried[1]
        events += [[call.arrival + first, arrival is not None], [call.departure + delay, departure is not None]]
    stated = [event for event in events if event[1]]
    for earlier, later in zip(stated, stated[1:], strict=False):  # noqa: RUF007
        later[0] = max(later[0], earlier[0])
    times = []
    for position, (time, _) in enumerate(events):
        coming = [later for later, is_stated in events[position:] if is_stated]
        times.append(max([min([time, *coming[:1]]), *times[-1:]]))
    calls = []
    for position, call in enumerate(trip.calls):
        stops = said.get(position, Said("")).kind != "skipped"
        calls.append(
            Call(call.stop, *times[2 * position : 2 * position + 2], call.boards and stops, call.alights and stops)
        )
    return replace(trip, calls=tuple(calls))


def next_trips(world, trip):
    """The position where a trip's vehicle goes on, the trip that it becomes, and the position in that."""
    ruled = [
        (link.end, after, link.start)
        for before, link, after in world.links
        if before is trip and link.kind == "rule" and not link.fault
    ]
    last = len(trip.calls) - 1
    block = [
        t for t in world.trips if (t.files, t.day, t.block) == (trip.files, trip.day, trip.block) and t is not trip
    ]
    later = [t for t in block if trip.block and t.calls[0].departure >= trip.calls[0].departure]
    following = min(later, key=lambda each: each.calls[0].departure, default=None)
    is_free = following and following.calls[0].departure >= trip.calls[-1].arrival
    return ruled + [(last, following, 0)] * bool(is_free and all(end != last for end, _, _ in ruled))


def rewrite(world, changed, added):
    """Give a world that nothing was asked of yet other trips. `changed` maps a trip to its new self, or to None."""
    links = []
    for trip, link, following in world.links:
        before, after = changed.get(trip, trip), changed.get(following, following)
        if before and after:
            is_late = before.calls[link.end].arrival > after.calls[link.start].departure
            links.append((before, link._replace(fault=link.fault or "too late" * is_late), after))
    world.links = links
    world.trips = [*filter(None, (changed.get(trip, trip) for trip in world.trips)), *added]
