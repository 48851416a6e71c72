"""Staying on board, by rules of type 4 and by blocks. It knows nothing of frequencies."""

from dataclasses import replace
from itertools import pairwise, product
from typing import NamedTuple

from tests.journeys.oracle.timetable import DAY, Stop, metres


class Link(NamedTuple):
    """A feed's claim that the vehicle of one trip goes on as another, between two positions in their calls."""

    before: str
    end: int
    after: str
    start: int
    days: int  # from the service day of the one to that of the other
    kind: str  # "rule" or "block"
    fault: str = ""  # why nobody may stay on board after all


def follow_rules(files, trips):
    """The links of a feed's rules, and its trips with the first calls that those add."""
    links = sorted({_read_rule(row, trips) for row in files.table("transfers") if row["transfer_type"] == "4"})
    kept = [link for link in links if not link.fault]
    picking_up = {link for link in kept if _picks_up(link, trips, kept)}
    longer = dict(trips)
    for link in picking_up:
        calls = (trips[link.before].calls[-1], *trips[link.after].calls)
        longer[link.after] = replace(trips[link.after], calls=calls, added=1)
    return longer, [
        link._replace(
            end=link.end + longer[link.before].added,
            start=0 if link in picking_up else link.start + longer[link.after].added,
        )
        for link in links
    ]


def follow_block(trip, running, ruled):
    """The link to the next trip of the block among those `running` on its service day, or None."""
    end = trip.calls[-1]
    later = [t for t in running if t is not trip and t.block == trip.block and t.calls[0].departure >= end.arrival]
    if not trip.block or not later:
        return None
    following = min(later, key=lambda each: each.calls[0].departure)
    start, last = following.calls[0], len(trip.calls) - 1
    rows = trip.files.table("transfers")
    faults = {
        "a rule goes first": any((link.before, link.end, link.fault) == (trip.id, last, "") for link in ruled),
        "too long": start.departure - end.arrival > 600,
        "elsewhere": end.stop.station != start.stop.station and metres(end.stop, start.stop) > 150,
        "goes back": _goes_back(trip, following),
        "type 5": ("5", trip.id, following.id)
        in {(r["transfer_type"], r["from_trip_id"], r["to_trip_id"]) for r in rows},
    }
    return Link(trip.id, last, following.id, 0, 0, "block", next((name for name in faults if faults[name]), ""))


def _read_rule(row, trips):
    """The first reading that a vehicle can keep to: on the same service day if it can, with the shortest wait."""
    before, after = trips[row["from_trip_id"]], trips[row["to_trip_id"]]
    refused = []
    for pairs, days in product(_readings(row, before, after), (0, 1)):
        waits = [(days * DAY + after.calls[b].departure - before.calls[a].arrival, a, b) for a, b in pairs]
        for wait, end, start in sorted(each for each in waits if each[0] >= 0):
            link = Link(before.id, end, after.id, start, days, "rule")
            if metres(before.calls[end].stop, after.calls[start].stop) > 1000 + 40 * wait:
                refused.append(link._replace(fault="too fast"))
            elif days and wait > 6 * 3600:
                refused.append(link._replace(fault="too long"))
            else:
                return link
    return next(iter(refused), Link(before.id, len(before.calls) - 1, after.id, 0, 0, "rule", "no such calls"))


def _readings(row, before, after):
    """Lists of the (end, start) that a rule may mean, the likelier list first."""
    last = len(before.calls) - 1
    named = [row[field] and Stop(before.files, row[field]) for field in ("from_stop_id", "to_stop_id")]

    def ends_at(stop):
        return [at for at, call in enumerate(before.calls) if at > 0 and call.stop.station == stop.station]

    def starts_at(stop):
        return [at for at, call in enumerate(after.calls[:-1]) if call.stop.station == stop.station]

    if not any(named):
        divides = [(end, 0) for end in ends_at(after.calls[0].stop)]
        joins = [(last, start) for start in starts_at(before.calls[-1].stop)]
        return [[(last, 0)], divides + joins]
    ends = ends_at(named[0]) if named[0] else ends_at(named[1]) or [last]
    starts = starts_at(named[1]) if named[1] else starts_at(named[0]) or [0]
    return [list(product(ends, starts))]


def _picks_up(link, trips, links):
    """Whether riders board the second trip at the last stop of the first."""
    before, after = trips[link.before], trips[link.after]
    end, start = before.calls[-1], after.calls[0]
    return (
        (link.end, link.start, link.days, before.service) == (len(before.calls) - 1, 0, 0, after.service)
        and [other for other in links if (other.after, other.start) == (link.after, 0)] == [link]
        and end.boards
        and end.departure <= start.arrival
        and not (start.stop == end.stop and start.boards)
    )


def _goes_back(trip, following):
    """Whether most stops after the next trip's first are within 300 m of the trip's, and mostly in reverse order."""
    nearest = [
        min((metres(call.stop, passed.stop), -at) for at, passed in enumerate(trip.calls)) for call in following.calls
    ]
    shared = [-negated for distance, negated in nearest if distance <= 300]
    back = sum((b < a) - (b > a) for a, b in pairwise(shared))
    return back > 0 and 2 * sum(distance <= 300 for distance, _ in nearest[1:]) > len(nearest) - 1
