"""Maps values to pixels, and picks round values to mark."""

import math
from typing import NamedTuple

from ..words.rounding import round_step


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
