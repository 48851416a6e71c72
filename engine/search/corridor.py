"""The *corridor* of a request: for each bag, the last time at which a rider there can still arrive by its end.

One plain search back from the destination finds it. That ignores fares and options, which only ever forbid journeys, so
no label outside the corridor can be of use.
"""

from ..arrays import INFINITY
from ..graph.heap import pop, push
from ..kernel import Records, by_reference, inline, kernel
from ..network.layout import departure_at, last_arriving, may_call
from .given import SearchInput, SearchQuery
from .landmarks import aim_at, least_time
from .scratch import SearchScratch, note_ends


@kernel
def find_corridor(given: SearchInput, query: SearchQuery, scratch: SearchScratch, slack: int, trail: Records) -> None:
    """Fill `latest`, and raise the pass's `start` to `slack` before the latest departure that there is.

    Given the `trail` of an earlier pass, it keeps to where and when that could be within this one's budget and end.
    That is far less work, and a far narrower corridor.
    Invariant: the queue is by the latest departure from the origin that each of its bags could serve.
    """
    given, query, scratch = by_reference(given), by_reference(query), by_reference(scratch)
    state, layout, changes, ports = scratch.state[0], given.layout, given.changes, given.ports
    for bag in range(len(scratch.latest)):
        scratch.latest[bag] = -INFINITY
    follows_pass = len(trail) > 0
    for bag in range(len(scratch.earliest) * follows_pass):
        scratch.earliest[bag] = INFINITY
    for step in trail:
        if step.least_cost <= state.budget and step.least_arrival <= state.end:
            scratch.earliest[step.bag] = min(scratch.earliest[step.bag], step.time)
    for stop in range(len(scratch.time_to_come)):
        scratch.time_to_come[stop] = -1
    note_ends(scratch, query)
    state.has_corridor, state.corridor_end = 1, state.end
    aim_at(given.potentials, given.stop_of_bag, layout.boarding, query.origin, -1, scratch.end_potentials[0])
    for walk in query.destination:
        _reach(given, scratch, ports + walk.port, state.end - walk.seconds, follows_pass)
    while state.queued_back and not state.is_full and not query.cancel[0]:
        state.queued_back, key, bag, time = pop(scratch.queue_back, state.queued_back)
        if -key < state.start:
            break
        if bag < ports and time == scratch.latest[bag]:
            if scratch.access[bag] >= 0:
                state.start = max(
                    state.start, min(time - query.origin[scratch.access[bag]].seconds, state.last_departure) - slack
                )
            for change in changes.arriving[changes.first_to[bag] : changes.first_to[bag + 1]]:
                _reach(given, scratch, ports + change.alight, time - change.seconds - state.spare_time, follows_pass)
        elif bag >= 2 * ports or time == scratch.latest[bag]:
            # Rides end where one can alight at this port, or go on from there to this slot.
            ends, row = (layout.alighting, bag - ports) if bag < 2 * ports else (layout.seats_into, bag - 2 * ports)
            for position in ends.items[ends.first[row] : ends.first[row + 1]]:
                _ride_back(given, scratch, position, time, follows_pass)
    state.queued_back = 0


@inline
def _ride_back(given: SearchInput, scratch: SearchScratch, position: int, time: int, follows_pass: bool) -> None:
    """Follow the last run that reaches a slot by `time` back along its pattern, as far as no later one has been."""
    layout = given.layout
    if follows_pass and scratch.earliest[2 * given.ports + position - 1] > time:
        return
    slot = layout.slots[position]
    if scratch.latest[2 * given.ports + position - 1] >= time - slot.quickest:
        return
    if not may_call(layout, slot, scratch.state[0].start, time):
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
    if scratch.time_to_come[stop] < 0:
        scratch.time_to_come[stop] = least_time(given.potentials, stop, -1, scratch.end_potentials[0])
    if time - scratch.time_to_come[stop] < state.start:
        return False
    scratch.latest[bag], slot, into = time, bag - 2 * given.ports, given.layout.seats_into.first
    if slot < 0 or into[slot] < into[slot + 1]:
        state.is_full |= state.queued_back + 2 >= len(scratch.queue_back)
        if not state.is_full:
            state.queued_back = push(
                scratch.queue_back, state.queued_back, scratch.time_to_come[stop] - time, bag, time
            )
    return True
