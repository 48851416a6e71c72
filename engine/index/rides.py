"""From the paths of an index's graph to the rides that they stand for."""

from typing import NamedTuple

import numpy as np

from ..acctl.restore import NO_ROOM, RestoreInput, RestoreScratch, restore_path
from ..arrays import INFINITY, Ints
from ..fares.automaton.model import FREE
from ..kernel import Records, inline, kernel, record
from ..network.layout import PatternTable, departure_at
from .product import FAR_OFF
from .reduction import RODE_ON, STAYED_SEATED

#: The fields of a `RideCalls`.
RIDE = record("first_call last_call shift is_seated")

#: rides, fare_events  Where a path's rows end in those arrays of `Rides`. They begin where the path before ends.
#: may_expire          A ticket's time limit may run out on the way.
PATH = record("rides fare_events may_expire")


class RideInput(NamedTuple):
    """What the edges of a path mean."""

    meanings: Records  # by vertex
    hops: Records  # by event
    layout: PatternTable
    first_call: Ints  # by trip
    scheme_of_stop: Ints
    time_limits: Ints  # by fare scheme


class Rides(NamedTuple):
    """The rides of several paths."""

    paths: Records  # PATH, after a first row of zeros
    rides: Records  # RIDE
    #: All that fares can know of the rides, but for their times and lengths. For each ride: how it is entered, as a
    #: negative number, the ticket's state, and the fare class of its first call and of each call that has another.
    fare_events: Ints


def new_rides(paths: int, edges: int) -> Rides:
    """Room for so many paths, with so many edges in all."""
    return Rides(np.zeros(paths + 1, PATH), np.empty(edges, RIDE), np.empty(4 * edges, np.int32))


@kernel
def list_rides(given: RideInput, edges: Records, found: Rides, path: int) -> None:
    """Write the rides of the path of this number. One lasts while the rider rides on, and the hops follow in order."""
    found.paths[path + 1] = found.paths[path]
    end, slots, last_run, last_slot = found.paths[path + 1], given.layout.slots, -1, -1
    for edge in edges:
        if edge.event < 0:
            continue
        hop = given.hops[edge.event]
        is_new = hop.entry != RODE_ON or hop.run != last_run or hop.slot != last_slot + 1
        if is_new:
            ride, run = found.rides[end.rides], given.layout.runs[hop.run]
            ride.first_call = ride.last_call = given.first_call[run.trip] + slots[hop.slot].step - 1
            ride.shift, ride.is_seated, end.rides = run.shift, hop.entry == STAYED_SEATED, end.rides + 1
            _add_fare_event(found, path, -1 - hop.entry)
            _add_fare_event(found, path, given.meanings[edge.vertex].state)
            _add_fare_event(found, path, slots[hop.slot - 1].board_class)
        if is_new or slots[hop.slot].alight_class != slots[last_slot].alight_class:
            _add_fare_event(found, path, slots[hop.slot].alight_class)
        found.rides[end.rides - 1].last_call += 1
        last_run, last_slot = hop.run, hop.slot
    end.may_expire = _may_expire(given, edges)


@inline
def _may_expire(given: RideInput, edges: Records) -> bool:
    """Whether the rides of some fare scheme take longer than its time limit, counted from the first of them.

    The count starts afresh with each scheme, unless a ticket is kept in the wallet.
    """
    scheme, expiry, had_wallet = -1, INFINITY, False
    for edge in edges:
        if edge.event < 0:
            continue
        hop, has_wallet = given.hops[edge.event], given.meanings[edge.vertex].wallet != FREE
        left = given.layout.slots[hop.slot - 1]
        if given.scheme_of_stop[left.stop] != scheme:
            scheme, leaves = given.scheme_of_stop[left.stop], departure_at(given.layout, left, hop.run)
            own_expiry = leaves + given.time_limits[scheme] if given.time_limits[scheme] < INFINITY else INFINITY
            expiry = min(expiry, own_expiry) if had_wallet or has_wallet else own_expiry
        if edge.arrival > expiry:
            return True
        had_wallet = has_wallet
    return False


@inline
def _add_fare_event(found: Rides, path: int, value: int) -> None:
    found.fare_events[found.paths[path + 1].fare_events] = value
    found.paths[path + 1].fare_events += 1


@kernel
def restore_rides(
    index: RestoreInput, scratch: RestoreScratch, given: RideInput, pairs: Records, sources: Records, found: Rides
) -> bool:
    """Write the rides of each PAIR, or return False for lack of room. A path over a free shortcut gets none."""
    edges = 0
    for path in range(len(pairs)):
        pair = pairs[path]
        length = restore_path(index, scratch, pair.up + 0, pair.down + 0, pair.departure + sources[pair.source].seconds)
        edges += length
        if length == NO_ROOM or edges > len(found.rides):
            return False
        for edge in scratch.edges[: max(length, 0)]:
            length = 0 if given.meanings[edge.vertex].kind == FAR_OFF else length
        list_rides(given, scratch.edges[: max(length, 0)], found, path)
    return True
