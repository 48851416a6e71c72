"""The least fare from any port to any other, whatever the time, as hub labels. The index makes and stores them.

They give in microseconds what a blind sweep does: the proof that a budget is hopeless, and a pass's bound on costs.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import INFINITY, Ints, read_only
from ..fares.automaton.model import FREE
from ..kernel import Records, inline, kernel, record, unsigned

#: The least cost between a hub and a rider at a port who holds a ticket in `state`, and has none set aside.
HUB_FARE = record("state hub cost")


class PortLabels(NamedTuple):
    """The labels of port p are `fares[first[p]:first[p + 1]]`, by state."""

    first: Ints
    fares: Records  # HUB_FARE


class LeastFares(NamedTuple):
    """One thread's view of the labels, for one destination at a time."""

    up: PortLabels  # from each boarding port
    down: PortLabels  # to each alighting port, with the fare paid
    from_hub: Ints  # by hub: the least fare on to the destination. Empty where there are no labels


_NO_LABELS = PortLabels(read_only(np.zeros(0, np.int32)), read_only(np.zeros(0, HUB_FARE)))
NO_LEAST_FARES = LeastFares(_NO_LABELS, _NO_LABELS, np.zeros(0, np.int32))


def least_fares(up: PortLabels, down: PortLabels) -> LeastFares:
    """A view of these labels."""
    hubs = 1 + max(int(side.fares["hub"].max(initial=0)) for side in (up, down))
    return LeastFares(up, down, np.empty(hubs, np.int32))


@kernel
def aim_fares(least: LeastFares, origin: Records, destination: Records) -> int:
    """Set `from_hub`, and return the least fare from the origin, or INFINITY. Both ends are ACCESS records."""
    least.from_hub.fill(INFINITY)
    for walk in destination:
        for label in least.down.fares[least.down.first[walk.port] : least.down.first[walk.port + 1]]:
            least.from_hub[label.hub] = min(least.from_hub[label.hub], label.cost)
    fare = INFINITY
    for walk in origin:
        fare = min(fare, least_fare_from(least, walk.port, FREE))
    return fare


@inline
def least_fare_from(least: LeastFares, port: int, state: int) -> int:
    """For a rider who waits at a port with this ticket: the least that the rest costs, or INFINITY."""
    fare = INFINITY
    for label in least.up.fares[least.up.first[unsigned(port)] : least.up.first[unsigned(port + 1)]]:
        if label.state > state:
            break
        if label.state == state:
            fare = min(fare, label.cost + least.from_hub[unsigned(label.hub)])
    return fare


@inline
def least_fare_with(least: LeastFares, states: Records, port: int, state: int, wallet: int) -> int:
    """The same with a ticket set aside, which the labels know only by its worth in `states`. It is 0 with no labels."""
    worth = states[unsigned(wallet)].worth if wallet != FREE else 0
    return max(0, least_fare_from(least, port, state) - worth) if len(least.from_hub) and worth < INFINITY else 0
