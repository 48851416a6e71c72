"""The settings that decide which journeys exist."""

import math
from dataclasses import dataclass
from typing import Literal

from ..errors import InputError

#: Real fares, or one of the paper's two cost models.
Costs = Literal["fares", "A", "B"]

#: The longest first or last walk, in metres, where there are streets to follow and the rider has set no limit.
USUAL_END_WALK = 1200
LONGEST_WALK = 10_000
_LONGEST_CHANGE = 86_400


class _Unchosen(int):
    """A default that can be told from the same number when a rider chooses it."""


def check_walk(metres: float | None) -> None:
    """Refuse a limit on walks that is out of range."""
    if metres is not None and not 0 <= metres <= LONGEST_WALK:
        raise InputError(f"The longest walk must be from 0 to {LONGEST_WALK:,} metres, not {metres}.")


@dataclass(frozen=True, kw_only=True)
class Rules:
    """How far and how fast the rider walks, and how long a change takes."""

    max_walk: float = _Unchosen(400)  # metres, for a change
    walk_speed: float = 1.1  # metres a second
    min_change: int = 120  # seconds
    end_walk: float | None = None  # metres, for the first and the last walk
    ignore_blocks: bool = False  # a shared block_id keeps nobody on board

    def __post_init__(self) -> None:
        check_walk(self.max_walk)
        check_walk(self.end_walk)
        if not (self.walk_speed >= 0.1 and math.isfinite(self.walk_speed)):
            raise InputError(f"The walking speed must be at least 0.1 metres a second, not {self.walk_speed}.")
        if not 0 <= self.min_change <= _LONGEST_CHANGE:
            raise InputError(f"A change must take from 0 to {_LONGEST_CHANGE:,} seconds, not {self.min_change}.")

    def end_walk_in_force(self, has_streets: bool) -> float | None:
        """The longest first or last walk, or None if `max_walk` limits every walk."""
        takes_default = self.end_walk is None and has_streets and isinstance(self.max_walk, _Unchosen)
        return USUAL_END_WALK if takes_default else self.end_walk
