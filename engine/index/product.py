"""The kernel that multiplies a timetable by a fare automaton, so that tickets become layers of a plain graph.

A vertex is a *place* in a fare state. The places are the boarding ports, then the alighting ports, then the *slots*:
on board a pattern at the end of one of its hops, where the clock is the arrival time. Time limits are left out.
"""

from typing import NamedTuple

from ..arrays import Ints
from ..fares.automaton.model import FREE, Automaton
from ..fares.automaton.moves import moves_of
from ..kernel import Records, inline, kernel, record
from ..network.changes import Changes

#: A hop of a pattern. Table 2i of the graph boards slot i, and table 2i + 1 stays on board into it.
SLOT = record("board alight board_class alight_class cost is_last")

VERTEX = record("place state")

#: How many of each a `Product` has so far.
COUNTS = record("vertices links")


class Factors(NamedTuple):
    """What is multiplied. The slots that start at port p are `boarded[first_boarded[p]:first_boarded[p + 1]]`."""

    slots: Records
    first_boarded: Ints
    boarded: Ints
    changes: Changes
    fares: Automaton
    first_seat: int


class Product(NamedTuple):
    """The result, with room to grow."""

    counts: Records  # one COUNTS
    vertices: Records
    links: Records  # SKETCH
    lookup: Ints  # an open hash table of vertices, at least twice their number and a power of 2


@kernel
def multiply(factors: Factors, product: Product) -> bool:
    """Find all that can be reached from a stop with no ticket. False if there is not enough room.

    Invariant: the vertices before `source` have all their links, and the rest are the queue of a breadth-first search.
    """
    ports = len(factors.first_boarded) - 1
    for port in range(factors.first_seat):
        if factors.first_boarded[port] < factors.first_boarded[port + 1]:
            _vertex(product, port, FREE)
    source = 0
    while source < product.counts[0].vertices:
        place, state = product.vertices[source].place, product.vertices[source].state
        if place < ports:
            _add_boardings(factors, product, source, place, state)
        elif place < 2 * ports:
            _add_changes(factors, product, source, place - ports, state)
        else:
            _add_riding(factors, product, source, place - 2 * ports, state)
        if product.counts[0].vertices == len(product.vertices) or product.counts[0].links == len(product.links):
            return False
        source += 1
    return True


@inline
def _add_boardings(factors: Factors, product: Product, source: int, port: int, state: int) -> None:
    moves = factors.fares.boarding
    for row in range(factors.first_boarded[port], factors.first_boarded[port + 1]):
        slot = factors.boarded[row]
        low, high = moves_of(moves, factors.slots[slot].board_class, state)
        for move in range(low, high):
            _add_hop(factors, product, source, slot, moves.table[move].target, moves.table[move].cost, 2 * slot)


@inline
def _add_changes(factors: Factors, product: Product, source: int, port: int, state: int) -> None:
    for row in range(factors.changes.first_from[port], factors.changes.first_from[port + 1]):
        change = factors.changes.leaving[row]
        if change.joined == factors.fares.states[state].joined:
            _add_link(product, source, change.board, state, 0, change.seconds, -1)


@inline
def _add_riding(factors: Factors, product: Product, source: int, slot: int, state: int) -> None:
    hop, moves = factors.slots[slot], factors.fares.alighting
    if hop.alight >= 0:
        place = len(factors.first_boarded) - 1 + hop.alight
        low, high = moves_of(moves, hop.alight_class, state)
        for move in range(low, high):
            _add_link(product, source, place, moves.table[move].target, moves.table[move].cost, 0, -1)
    if not hop.is_last:
        _add_hop(factors, product, source, slot + 1, state, 0, 2 * slot + 3)


@inline
def _add_hop(factors: Factors, product: Product, source: int, slot: int, state: int, cost: int, table: int) -> None:
    hop, fares = factors.slots[slot], factors.fares
    if fares.states[state].tracks:
        low, high = moves_of(fares.passing, hop.alight_class, state)
        if low == high:
            return
        state = fares.passing.table[low].target
    _add_link(product, source, 2 * (len(factors.first_boarded) - 1) + slot, state, cost + hop.cost, 0, table)


@inline
def _add_link(product: Product, source: int, place: int, state: int, cost: int, duration: int, table: int) -> None:
    if product.counts[0].vertices < len(product.vertices) and product.counts[0].links < len(product.links):
        link = product.links[product.counts[0].links]
        link.source, link.target = source, _vertex(product, place, state)
        link.cost, link.duration, link.table = cost, duration, table
        product.counts[0].links += 1


@inline
def _vertex(product: Product, place: int, state: int) -> int:
    mask = len(product.lookup) - 1
    cell = ((place * 2654435761 + state * 2246822519) >> 7) & mask
    while product.lookup[cell] >= 0:
        known = product.vertices[product.lookup[cell]]
        if known.place == place and known.state == state:
            return int(product.lookup[cell])
        cell = (cell + 1) & mask
    position = int(product.counts[0].vertices)
    product.vertices[position].place, product.vertices[position].state = place, state
    product.lookup[cell] = position
    product.counts[0].vertices += 1
    return position
