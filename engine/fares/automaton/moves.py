"""Looking up the moves of a fare automaton in a kernel."""

from ...kernel import inline
from .model import FREE, Automaton, Moves


@inline
def moves_of(moves: Moves, fare_class: int, state: int) -> tuple[int, int]:
    """The rows of the moves from `state` at an event of this class."""
    low, end = moves.first[fare_class], moves.first[fare_class + 1]
    high = end
    while low < high:
        middle = (low + high) >> 1
        if moves.table[middle].source < state:
            low = middle + 1
        else:
            high = middle
    while high < end and moves.table[high].source == state:
        high += 1
    return low, high


#: The ways to pay at a boarding: with the open ticket, afresh while that is set aside, or with the one in the wallet.
WITH_OPEN, SETTING_ASIDE, FROM_WALLET = range(3)


@inline
def paying(fares: Automaton, way: int, fare_class: int, state: int, wallet: int) -> tuple[int, int]:
    """The state whose boarding moves apply, or -1 if this way is not open, and what the wallet holds afterwards."""
    row = fares.states[wallet if way == WITH_OPEN else state].carry_row
    kept = fares.carry[row, fare_class] if row >= 0 else FREE
    if way == WITH_OPEN:
        return state, kept
    if way == SETTING_ASIDE:
        return -1 if kept == FREE else FREE, kept
    return wallet if wallet != FREE and (kept != FREE or fares.states[state].final) else -1, kept
