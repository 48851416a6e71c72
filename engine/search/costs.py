"""Lower bounds on what a label must still pay, from one search back from the destination that ignores time.

That search has no wallet. Instead a ticket that could be kept is carried, for nothing, to wherever it is next of use.
Any journey can be cut short in that way, by leaving out what lies between the rides of its last ticket, then of the
ticket before, and so on. So no journey costs less than the bound.
"""

from ..arrays import INFINITY
from ..fares.automaton.model import FREE
from ..fares.automaton.moves import moves_of
from ..graph.heap import pop, push
from ..kernel import Record, by_reference, inline, kernel, unsigned
from ..network.layout import may_call
from .fares import SearchFares
from .given import CLOSED, SearchInput, SearchQuery
from .scratch import SearchScratch, note_ends


@inline
def cost_to_go(given: SearchInput, scratch: SearchScratch, label: Record) -> int:
    """No way from a label to the destination costs less."""
    bound, bag, columns = scratch.state[0].most_cost_to_go, unsigned(label.bag), given.columns
    if bound == 0:
        return 0
    ticket, first = columns.states[unsigned(label.state)], columns.first[bag]
    if ticket.is_loose:
        bound = min(bound, scratch.costs[unsigned(first)])
    if ticket.scheme == columns.scheme_of_bag[bag]:
        bound = min(bound, scratch.costs[unsigned(first + ticket.column)])
    elif not ticket.is_loose:
        return INFINITY
    if not ticket.is_kept and label.wallet == FREE:
        return int(bound)
    # A journey that uses a kept ticket costs at least what that leads on for, and saves at most its worth.
    with_kept, saving = INFINITY, 0
    for kept in (ticket, columns.states[unsigned(label.wallet)]):
        if kept.is_kept:
            with_kept, saving = min(with_kept, scratch.cost_with_kept[kept.scheme]), saving + kept.worth
    return int(min(bound, max(with_kept, bound - saving)))


@kernel
def bound_costs(given: SearchInput, fares: SearchFares, query: SearchQuery, scratch: SearchScratch) -> None:
    """Fill `costs` and `cost_with_kept`, by Dijkstra's algorithm over the patterns that run in the request's time.

    It stops once it knows the origin's own bound, `cheapest_possible`, or that this is over the budget. The cost
    that it has then come to is `most_cost_to_go`, and stands for every bound that it has not found.
    """
    given, fares, query, scratch = by_reference(given), by_reference(fares), by_reference(query), by_reference(scratch)
    state, columns, changes, ports = scratch.state[0], given.columns, given.changes, given.ports
    for cell in range(len(scratch.costs)):
        scratch.costs[cell] = INFINITY
    for scheme in range(len(scratch.cost_with_kept)):
        scratch.cost_with_kept[scheme] = INFINITY
    note_ends(scratch, query)
    state.cheapest_possible, first_fare = state.budget + 1, _least_first_fare(given, fares, query)
    state.most_cost_to_go = state.cheapest_possible
    for number in range(len(columns.states)):
        ticket = columns.states[number]
        for walk in query.destination[: len(query.destination) * fares.automaton.states[number].final]:
            if number == FREE or ticket.scheme == columns.scheme_of_bag[ports + walk.port]:
                _alight(given, query, scratch, walk.port, ticket.column, 0)
    while state.queued_back and not state.is_full and not query.cancel[0]:
        state.queued_back, cost, bag, column = pop(scratch.queue_back, state.queued_back)
        if cost + first_fare >= state.cheapest_possible:
            state.most_cost_to_go = cost
            break
        if bag < 0:
            _carry_back(given, query, scratch, column, cost)
        elif bag < ports and cost == scratch.costs[columns.first[bag] + column]:
            for change in changes.arriving[changes.first_to[bag] : changes.first_to[bag + 1]]:
                if column == 0 or columns.scheme_of_bag[bag] == columns.scheme_of_bag[ports + change.alight]:
                    _alight(given, query, scratch, change.alight, column, cost)
        elif bag >= ports:
            # Staying on board is taken to be free, and possible in any state.
            into, row = given.layout.seats_into, bag - 2 * ports
            for slot in into.items[into.first[row] : into.first[row + 1]]:
                for any_column in range(columns.first[bag + 1] - columns.first[bag]):
                    _ride_back(given, scratch, slot, any_column, cost)
    state.queued_back, state.most_cost_to_go = 0, min(state.most_cost_to_go, state.cheapest_possible)


@inline
def _least_first_fare(given: SearchInput, fares: SearchFares, query: SearchQuery) -> int:
    least, boarding, slots = INFINITY, fares.automaton.boarding, given.layout.boarding
    for walk in query.origin:
        for row in slots.items[slots.first[walk.port] : slots.first[walk.port + 1]]:
            low, high = moves_of(boarding, given.layout.slots[row].board_class, FREE)
            for move in boarding.table[low:high]:
                least = min(least, move.cost)
    return least


@inline
def _carry_back(given: SearchInput, query: SearchQuery, scratch: SearchScratch, scheme: int, cost: int) -> None:
    """A ticket that can be kept leads on at this cost from some port of a scheme, and so it does from them all."""
    columns = given.columns
    for ticket in columns.states if cost == scratch.cost_with_kept[scheme] else columns.states[:0]:
        for port in range(given.ports if ticket.is_kept and ticket.scheme == scheme else 0):
            if columns.scheme_of_bag[given.ports + port] == scheme:
                _alight(given, query, scratch, port, ticket.column, cost)


@inline
def _alight(given: SearchInput, query: SearchQuery, scratch: SearchScratch, port: int, column: int, cost: int) -> None:
    """Note a bound for those who alighted at a port, and follow back the rides that end there."""
    state, layout, columns = scratch.state[0], given.layout, given.columns
    cell = unsigned(columns.first[unsigned(given.ports + port)] + column)
    if cost >= scratch.costs[cell]:
        return
    scratch.costs[cell] = cost
    for row in layout.alighting.items[layout.alighting.first[port] : layout.alighting.first[port + 1]]:
        slot = layout.slots[unsigned(row)]
        low, high = moves_of(columns.alighting, slot.alight_class, column)
        for move in columns.alighting.table[low : high if slot.step > 0 else low]:
            before = unsigned(columns.first[unsigned(2 * given.ports + row - 1)] + move.target)
            is_news = cost + move.cost < scratch.costs[before] and not (len(query.marks) and query.marks[row] & CLOSED)
            if is_news and may_call(layout, slot, state.start, state.end):
                _ride_back(given, scratch, row, move.target, cost + move.cost)


@inline
def _ride_back(given: SearchInput, scratch: SearchScratch, row: int, column: int, cost: int) -> None:
    """From a slot back along its pattern, as far as the bound is news, boarding at each call."""
    state, layout, columns = scratch.state[0], given.layout, given.columns
    fare_class, low, high = -1, 0, 0
    while layout.slots[unsigned(row)].step > 0:
        cost += layout.slots[unsigned(row)].cost
        row -= 1
        bag, slot = 2 * given.ports + row, layout.slots[unsigned(row)]
        if not _lower(given, scratch, bag, column, cost):
            return
        if layout.seats_into.first[unsigned(row)] < layout.seats_into.first[unsigned(row + 1)]:
            _queue(scratch, cost, bag, column)
        if slot.board_class != fare_class:
            fare_class, (low, high) = slot.board_class, moves_of(columns.boarding, slot.board_class, column)
        for move in columns.boarding.table[low : high if slot.board >= 0 else low]:
            total, scheme = cost + move.cost, columns.scheme_of_bag[unsigned(bag)]
            if _lower(given, scratch, slot.board, move.target, total):
                _queue(scratch, total, slot.board, move.target)
                if move.target == 0 and scratch.access[slot.board] >= 0:
                    state.cheapest_possible = total
            if move.is_kept and total < scratch.cost_with_kept[scheme]:
                scratch.cost_with_kept[scheme] = total
                _queue(scratch, total, -1, scheme)


@inline
def _lower(given: SearchInput, scratch: SearchScratch, bag: int, column: int, cost: int) -> bool:
    cell = unsigned(given.columns.first[unsigned(bag)] + column)
    if cost >= min(scratch.costs[cell], scratch.state[0].cheapest_possible):
        return False
    scratch.costs[cell] = cost
    return True


@inline
def _queue(scratch: SearchScratch, cost: int, bag: int, column: int) -> None:
    state = scratch.state[0]
    state.is_full |= state.queued_back + 2 >= len(scratch.queue_back)
    if not state.is_full:
        state.queued_back = push(scratch.queue_back, state.queued_back, cost, bag, column)
