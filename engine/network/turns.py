"""Lets trips with rules of their own take turns at one port, where a station has very many of them.

With a port for each of n arrivals and n departures, a stop needs n² changes. But a rule between two trips matters only
around the time when they meet. Applied to a trip that arrives much earlier, it allows a change that has time enough
anyway. Applied to one that arrives much later, it allows nothing, as the second trip has gone. So arrivals that are
far apart can share a port, and a stop needs only as many as it has such arrivals in its busiest hour.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

from ..gtfs.model import Region
from ..text.times import DAY
from .rulings import Party, Ruling
from .stations import Stations

#: A station with no more arrivals that rules name than this keeps a port for each.
MOST_OWN_PORTS = 100
#: Sharing changes no answer while a rider's spare time and the vehicles' delays come to less than these seconds.
LEEWAY = 3600


class Turns(NamedTuple):
    """The arrivals that share ports."""

    port_of: dict[Party, int]  # arrivals of one kind with the same number share a port
    rulings: list[Ruling]  # those given, in a form that does no harm to the others at the port


class _Spell(NamedTuple):
    """The times of arrival for which a ruling makes a difference, and the time of its own trip's."""

    start: int
    end: int
    ruling: Ruling


def take_turns(
    region: Region,
    stations: Stations,
    rulings: Sequence[Ruling],
    kind_of: Callable[[Party], Hashable],
    needs: Callable[[Ruling], tuple[int | None, int | None]],
) -> Turns:
    """Share out the arrivals of rulings between two trips. Only arrivals of one kind may share.

    `needs` gives the seconds of a ruling's change with it and without it, or None where there is no such change.
    """
    by_arrival = defaultdict(list)
    for ruling in rulings:
        by_arrival[ruling.leaving].append(ruling)
    crowds = Counter(stations.of_stop.item(arrival.stop) for arrival in by_arrival)
    repeating = set(region.frequencies.trip.tolist())
    turns, by_kind = Turns({}, []), defaultdict(list)
    for arrival, own in by_arrival.items():
        is_crowded = crowds[stations.of_stop.item(arrival.stop)] > MOST_OWN_PORTS
        is_timetabled = arrival.trip not in repeating and repeating.isdisjoint(each.entering.trip for each in own)
        spells = [_spell(region, each, *needs(each)) for each in own] if is_crowded and is_timetabled else []
        if len(found := [spell for spell in spells if spell]) < len(own):
            turns.rulings.extend(own)
            continue
        turns.rulings.extend(spell.ruling for spell in found)
        start, end = min(spell.start for spell in found), max(spell.end for spell in found) + LEEWAY
        by_kind[kind_of(arrival)].append((start % DAY, start % DAY + end - start, arrival))
    for arrivals in by_kind.values():
        turns.port_of.update(_share(arrivals))
    return turns


def _spell(region: Region, ruling: Ruling, with_it: int | None, without: int | None) -> _Spell | None:
    """None if it makes a difference at all times, or a trip calls at the stop twice."""
    first_call, calls, leaving, entering = region.trips.first_call, region.calls, ruling.leaving, ruling.entering
    came = range(first_call.item(leaving.trip) + 1, first_call.item(leaving.trip + 1))
    goes = range(first_call.item(entering.trip), first_call.item(entering.trip + 1) - 1)
    arrivals = [calls.arrival.item(call) for call in came if calls.stop.item(call) == leaving.stop]
    departures = [calls.departure.item(call) for call in goes if calls.stop.item(call) == entering.stop]
    if without is None or len(arrivals) != 1 or len(departures) != 1:
        return None
    arrival, wait = arrivals[0], (departures[0] - arrivals[0]) % DAY
    if departures[0] < arrival and wait > DAY // 2:  # it has just gone, and is not the next service day's
        wait -= DAY
    if with_it is None:
        # A ban would also stop the earlier arrivals at the port. A time that is too long stops only this one.
        with_it = max(without, wait + LEEWAY)
        ruling = ruling._replace(seconds=with_it)
    times = arrival, arrival + wait - with_it, arrival + wait - without
    return _Spell(min(times), max(times), ruling)


def _share(arrivals: Sequence[tuple[int, int, Party]]) -> dict[Party, int]:
    """A port for each (start, end, arrival), such that the spells at a port do not overlap, on this day or the next."""
    opened: list[int] = []  # by port, the start of its first spell
    busy: list[tuple[int, int]] = []  # a heap of (until, port)
    ports = {}
    for start, end, arrival in sorted(arrivals):
        if busy and busy[0][0] < start and end - DAY < opened[busy[0][1]]:
            port = heapq.heappop(busy)[1]
        else:
            port = len(opened)
            opened.append(start)
        heapq.heappush(busy, (end, port))
        ports[arrival] = port
    return ports
