"""Finds the trip's options for its whole date, so that the time slider only has to look them up."""

from functools import partial

from PySide6.QtCore import QObject

from farewise.engine.frontend import DayProfile

from ..workers import Workers
from .planning import Planning, ProfileKey

# Long enough for the answer and its alternatives to be drawn, and for someone stepping through dates to move on.
_DELAY = 0.3


class DayProfiles(QObject):
    """Asks only once an answer is shown, and on a lane of its own, so that no answer waits for a profile."""

    def __init__(self, parent: QObject, workers: Workers, planning: Planning) -> None:
        super().__init__(parent)
        self._planning = planning
        self._wanted: ProfileKey | None = None
        self.lane = workers.lane("profile", shown=False)
        planning.trip_changed.connect(self._drop_if_unwanted)
        planning.live_changed.connect(self._drop_if_unwanted)
        planning.outcome_changed.connect(self._follow)

    def _drop_if_unwanted(self) -> None:
        if self._wanted is not None and self._wanted != self._planning.profile_key:
            self._wanted, self._planning.profiles = None, {}
            self.lane.cancel()

    def _follow(self) -> None:
        planning = self._planning
        self._drop_if_unwanted()  # the index may have become ready
        if self._wanted is None and planning.outcome is not None and (key := planning.profile_key):
            self._wanted, work = key, partial(DayProfile, *key)
            # A profile that passes the memory limit is no loss: each time is then searched.
            failed = self.lane.explain(lambda _: None, "")
            self.lane.submit("Looking through the day", work, self._keep, failed=failed, delay=_DELAY)

    def _keep(self, profile: DayProfile) -> None:
        self._planning.profiles = {self._wanted: profile}
