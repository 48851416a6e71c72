"""The settings that decide which journeys exist."""

import math
from dataclasses import dataclass
from typing import Literal

from ..errors import InputError

#: Real fares, or one of the paper's two cost models.
Costs = Literal["fares", "A", "B"]

_LONGEST_WALK = 10_000
_LONGEST_CHANGE = 86_400


@dataclass(frozen=True, kw_only=True)
class Rules:
    """How far and how fast the rider walks, and how long a change takes."""

    max_walk: float = 400  # metres
    walk_speed: float = 1.1  # metres a second
    min_change: int = 120  # seconds

    def __post_init__(self) -> None:
        if not 0 <= self.max_walk <= _LONGEST_WALK:
            raise InputError(f"The longest walk must be from 0 to {_LONGEST_WALK:,} metres, not {self.max_walk}.")
        if not (self.walk_speed >= 0.1 and math.isfinite(self.walk_speed)):
            raise InputError(f"The walking speed must be at least 0.1 metres a second, not {self.walk_speed}.")
        if not 0 <= self.min_change <= _LONGEST_CHANGE:
            raise InputError(f"A change must take from 0 to {_LONGEST_CHANGE:,} seconds, not {self.min_change}.")
