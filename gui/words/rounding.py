"""Round steps, for the marks of an axis and the bands of a legend."""

import itertools
from collections.abc import Iterator

_CLOCK_MINUTES = (1, 2, 5, 10, 15, 20, 30, 60, 120, 180, 240, 360, 720)


def _round_numbers() -> Iterator[int]:
    return (step * 10**power for power in itertools.count() for step in (1, 2, 5))


def round_step(least: float, *, clock: bool = False) -> int:
    """The smallest round step of at least this size. On a clock, that is round in minutes or hours."""
    steps = _round_numbers()
    if clock:
        steps = itertools.chain((60 * minutes for minutes in _CLOCK_MINUTES), (86_400 * days for days in steps))
    return next(step for step in steps if step >= least)
