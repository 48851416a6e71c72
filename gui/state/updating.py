"""What new live data does to the journeys that are listed. The chosen one stays, even if it no longer works."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from farewise.engine import Journey, Planner, Progress
from farewise.engine.frontend import Engine, runs_of
from farewise.engine.messages import Code, code_of

from .outcome import Outcome, solve
from .trip import Trip


class Chosen(Code):
    """The reason of a journey that is listed only because the user chose it."""

    KEPT = "your choice"
    BROKEN = "no longer possible"


class Update(NamedTuple):
    """The new outcome, and by their `runs_of` what has become of the journeys that were listed."""

    outcome: Outcome
    revisited: dict[object, Journey | None]

    def relist(self, others: Sequence[Journey], chosen: Journey | None) -> tuple[tuple[Journey, ...], int]:
        """What to list below the outcome's own journeys, and the position among all of the chosen one or the best."""
        kept = [now for each in others if not isinstance(code_of(each.reason), Chosen) and (now := self._now(each))]
        if chosen is not None:
            now, reason = self._now(chosen), chosen.reason if chosen.reason and not is_broken(chosen) else Chosen.KEPT()
            kept.append(chosen := replace(now, reason=reason) if now else replace(chosen, reason=Chosen.BROKEN()))
        listed, below = [runs_of(each) for each in self.outcome.journeys], []
        for journey in kept:
            if runs_of(journey) not in listed:
                listed.append(runs_of(journey))
                below.append(journey)
        return tuple(below), self.outcome.best if chosen is None else listed.index(runs_of(chosen))

    def _now(self, journey: Journey) -> Journey | None:
        now = self.revisited.get(runs_of(journey), journey)
        return now and replace(now, reason=journey.reason)


def find_update(planner: Planner, trip: Trip, listed: Sequence[Journey], engine: Engine, progress: Progress) -> Update:
    """Runs on a worker."""
    assert trip.query is not None
    revisited = {runs_of(each): planner.revisit(trip.query, each, progress=progress) for each in listed}
    return Update(solve(planner, trip, None, None, engine, progress), revisited)


def is_broken(journey: Journey) -> bool:
    """Whether a journey is still listed though live data has made it impossible."""
    return code_of(journey.reason) is Chosen.BROKEN
