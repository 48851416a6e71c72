"""Looking up the moves of a fare automaton in a kernel."""

from ...kernel import inline
from .model import Moves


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
