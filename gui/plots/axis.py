"""Maps values to pixels, and picks round values to mark."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

_CLOCK_MINUTES = (1, 2, 5, 10, 15, 20, 30, 60, 120, 180, 240, 360, 720)


def _round_numbers() -> Iterator[int]:
    return (step * 10**power for power in itertools.count() for step in (1, 2, 5))


def round_step(least: float, *, clock: bool = False) -> int:
    """The smallest round step of at least this size. On a clock, that is round in minutes or hours."""
    steps = _round_numbers()
    if clock:
        steps = itertools.chain((60 * minutes for minutes in _CLOCK_MINUTES), (86_400 * days for days in steps))
    return next(step for step in steps if step >= least)


class Axis(NamedTuple):
    """`low` is drawn at the pixel `start`, and `high` at `end`."""

    low: float
    high: float
    start: float
    end: float

    def pixel(self, value: float) -> float:
        """Where a value is drawn. One beyond the axis is drawn at its end."""
        share = (min(max(value, self.low), self.high) - self.low) / (self.high - self.low)
        return self.start + share * (self.end - self.start)

    def value(self, pixel: float) -> float:
        """The value on the axis that is closest to a pixel."""
        share = (pixel - self.start) / (self.end - self.start)
        return self.low + min(max(share, 0), 1) * (self.high - self.low)

    def ticks(self, gap: float, *, clock: bool = False) -> range:
        """Round values, at least `gap` pixels apart."""
        step = round_step(gap * (self.high - self.low) / abs(self.end - self.start), clock=clock)
        return range(math.ceil(self.low / step) * step, math.floor(self.high) + 1, step)
