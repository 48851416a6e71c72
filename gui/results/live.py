"""What live data adds to a card, and the line that says whether the times are live."""

import datetime
import textwrap
from collections.abc import Iterator
from zoneinfo import ZoneInfo

from PySide6.QtWidgets import QWidget

from farewise.engine import Alert, Journey, Leg
from farewise.engine.frontend import Lateness, lateness

from ..controls.parts import Button, Line, label, row
from ..look.icons import icon
from ..look.theme import SPACE_M, SPACE_S, SPACE_XS, current_theme, follow_theme
from ..state import State
from ..words import format
from ..words.clock import Clock
from ..words.sizes import file_size
from .directions import Instruction

_ALERT_WIDTH, _ALERT_LINES, _MOST_ALERTS = 54, 2, 3
_NOTABLE_TRAFFIC = 10_000_000  # bytes an hour


def alerts_of(journey: Journey) -> tuple[Alert, ...]:
    """Those that touch any of its rides."""
    return tuple(dict.fromkeys(alert for ride in journey.rides for alert in ride.alerts))


def punctuality(ride: Leg, when: datetime.datetime, delay: int | None, clock: Clock) -> str:
    """Such as "due 08:10, 3 min late", or nothing where there is no prediction."""
    if delay is None or ride.added:
        return ""
    due, words = datetime.datetime.fromtimestamp(when.timestamp() - delay, when.tzinfo), lateness(when, delay)
    return words if words.code is Lateness.ON_TIME else f"due {clock.stop_time(due, due.date())}, {words}"


def with_live_data(steps: tuple[Instruction, ...], journey: Journey, clock: Clock) -> tuple[Instruction, ...]:
    """A journey's steps, with the scheduled times beside the live ones and the alerts under their rides."""
    rides = iter(journey.rides)
    ends = iter(
        [end for r in journey.rides for end in ((r, r.departure, r.departure_delay), (r, r.arrival, r.arrival_delay))]
    )
    told: list[Instruction] = []
    said: set[Alert] = set()
    for step in steps:
        if step.kind == "stop" and step.route and (end := next(ends, None)):
            step = step._replace(aside=" · ".join(filter(None, (step.aside, punctuality(*end, clock)))))
        told.append(step)
        if step.kind == "ride" and (ride := next(rides, None)):
            told += [Instruction("note", line, route=ride.route) for line in _ride_lines(ride, said)]
            said.update(ride.alerts)
    return tuple(told)


def _ride_lines(ride: Leg, said: set[Alert]) -> Iterator[str]:
    if ride.added:
        yield "An extra trip, which is not in the timetable"
    alerts = [alert for alert in ride.alerts if alert not in said]
    for alert in alerts[:_MOST_ALERTS]:
        yield from textwrap.wrap(alert.header, _ALERT_WIDTH, max_lines=_ALERT_LINES, placeholder="…")
    if alerts[_MOST_ALERTS:]:
        yield f"and {format.count(len(alerts) - _MOST_ALERTS, 'more alert')}"


class LiveLine(QWidget):
    """It is there only if live data is wanted."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state, self._is_live = state, False
        self._picture, self.text = label(), Line("caption")
        self.alerts = Button(action=state.live.alerts_wanted.emit, role="quiet", picture="warning")
        self.setLayout(
            row(self._picture, self.text, self.alerts, spacing=6, margins=(SPACE_M + 2, SPACE_XS, SPACE_S, 0))
        )
        self.setFixedHeight(26)
        state.live.changed.connect(self._show)
        follow_theme(self._tint)
        self.hide()

    def _show(self) -> None:
        live = self._state.live
        self.setVisible(live.has_sources)
        if live.has_sources:
            self._is_live, text = self._status()
            traffic = f"about {file_size(live.hourly_bytes)} an hour"
            self.text.setText(
                f"{text} · {traffic}" if self._is_live and live.hourly_bytes >= _NOTABLE_TRAFFIC else text
            )
            self.text.setToolTip(f"Polling downloads {traffic}" * bool(live.hourly_bytes))
            self.alerts.setText(format.count(len(live.alerts), "alert"))
            self.alerts.setVisible(bool(live.alerts))
            self._tint()

    def _status(self) -> tuple[bool, str]:
        live, planning = self._state.live, self._state.planning
        status, planner, trip = live.status, planning.planner, planning.trip
        if live.is_resting or planner is None or trip is None:
            return False, "Scheduled times. Live data is only for today"
        if status is None:
            return False, "Scheduled times. Live data is on its way"
        if not status.has_trip_updates:
            return False, "Scheduled times. " + (
                "There is no live data" if status.problems else "No delays are published"
            )
        made = datetime.datetime.fromtimestamp(status.time, ZoneInfo(planner.timezone))
        if not status.covers(trip.date):
            return False, f"Scheduled times. The live data is of {planning.clock.day(made.date())}"
        return True, f"Live times, as of {planning.clock.moment(made, trip.date)}"

    def _tint(self) -> None:
        theme = current_theme()
        self._picture.setPixmap(icon("live", theme.good if self._is_live else theme.faint).pixmap(14))
