"""Looking up the moves of a fare automaton in a kernel."""

from ..fares.automaton import SOURCE, Moves
from ..kernel import inline


@inline
def moves_of(moves: Moves, fare_class: int, state: int) -> tuple[int, int]:
    """The rows of the moves from `state` at an event of this class."""
    low, end = moves.first[fare_class], moves.first[fare_class + 1]
    high = end
    while low < high:
        middle = (low + high) >> 1
        if moves.table[middle, SOURCE] < state:
            low = middle + 1
        else:
            high = middle
    while high < end and moves.table[high, SOURCE] == state:
        high += 1
    return low, high
