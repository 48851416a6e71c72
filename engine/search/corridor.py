"""The *corridor* of a request: for each bag, the last time at which a rider there can still arrive by its end.

One plain search back from the destination finds it. That ignores fares and options, which only ever forbid journeys, so
no label outside the corridor can be of use.
"""

from ..arrays import INFINITY
from ..graph.heap import pop, push
from ..kernel import by_reference, inline, kernel
from ..network.layout import departure_at, last_arriving
from .given import SearchInput, SearchQuery
from .labels import SearchScratch
from .landmarks import aim_at, least_time


@kernel
def find_corridor(
    given: SearchInput, query: SearchQuery, scratch: SearchScratch, slack: int, follows_pass: bool
) -> None:
    """Fill `latest`, and raise the pass's `start` to `slack` before the latest departure that there is.

    If it `follows_pass`, it keeps to where and when that one was able to be, which is far less work.
    Invariant: the queue is by the latest departure from the origin that each of its bags could serve.
    """
    given, scratch = by_reference(given), by_reference(scratch)
    state, layout, changes, ports = scratch.state[0], given.layout, given.changes, given.ports
    for bag in range(len(scratch.latest)):
        scratch.latest[bag] = -INFINITY
    for stop in range(len(scratch.to_go)):
        scratch.to_go[stop] = -1
    for port in range(ports):
        scratch.egress[port] = -1  # by boarding port here: the walk to it from the origin
    for row in range(len(query.origin)):
        scratch.egress[query.origin[row].port] = row
    aim_at(given.potentials, given.stop_of_bag, layout.boarding, query.origin, -1, scratch.goal_potentials)
    for walk in query.destination:
        _reach(given, scratch, ports + walk.port, state.end - walk.seconds, follows_pass)
    while state.queued and not state.is_full and not query.cancel[0]:
        state.queued, key, bag, time = pop(scratch.queue, state.queued)
        if -key < state.start:
            break
        if bag < ports and time == scratch.latest[bag]:
            if scratch.egress[bag] >= 0:
                state.start = max(
                    state.start, min(time - query.origin[scratch.egress[bag]].seconds, state.last_departure) - slack
                )
            for change in changes.arriving[changes.first_to[bag] : changes.first_to[bag + 1]]:
                _reach(given, scratch, ports + change.alight, time - change.seconds - state.spare_time, follows_pass)
        elif bag >= 2 * ports or time == scratch.latest[bag]:
            # Rides end where one can alight at this port, or go on from there to this slot.
            ends, row = (layout.alighting, bag - ports) if bag < 2 * ports else (layout.seats_into, bag - 2 * ports)
            for position in ends.items[ends.first[row] : ends.first[row + 1]]:
                _ride_back(given, scratch, position, time, follows_pass)
    state.queued = 0


@inline
def _ride_back(given: SearchInput, scratch: SearchScratch, position: int, time: int, follows_pass: bool) -> None:
    """Follow the last run that reaches a slot by `time` back along its pattern, as far as no later one has been."""
    layout = given.layout
    slot = layout.slots[position]
    if follows_pass and scratch.earliest[2 * given.ports + position - 1] > time:
        return
    run = last_arriving(layout, slot, time)
    while run >= slot.first_run and slot.step > 0:
        position -= 1
        slot = layout.slots[position]
        time = departure_at(layout, slot, run)
        if not _reach(given, scratch, 2 * given.ports + position, time, follows_pass):
            return
        if slot.board >= 0:
            _reach(given, scratch, slot.board, time, follows_pass)


@inline
def _reach(given: SearchInput, scratch: SearchScratch, bag: int, time: int, follows_pass: bool) -> bool:
    """Note that a rider can be in a bag this late. False if that is no news, or if they cannot be there so soon."""
    state, stop = scratch.state[0], given.stop_of_bag[bag]
    if time <= scratch.latest[bag] or (follows_pass and time < scratch.earliest[bag]):
        return False
    if scratch.to_go[stop] < 0:
        scratch.to_go[stop] = least_time(given.potentials, stop, -1, scratch.goal_potentials)
    if time - scratch.to_go[stop] < state.start:
        return False
    scratch.latest[bag], slot, into = time, bag - 2 * given.ports, given.layout.seats_into.first
    if slot < 0 or into[slot] < into[slot + 1]:
        state.is_full |= state.queued + 2 >= len(scratch.queue)
        if not state.is_full:
            state.queued = push(scratch.queue, state.queued, scratch.to_go[stop] - time, bag, time)
    return True
