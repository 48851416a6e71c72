"""Runs `farewise` with a probe inside, for window.py: `window_probe.py PART STARTED ARGUMENT...` prints JSON."""

import datetime
import itertools
import json
import os
import shutil
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any
from unittest.mock import patch

from PySide6.QtCore import QEvent, QEventLoop, QPointF, Qt, QTimer
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication, QWidget

from farewise.gui import app
from farewise.gui.start.arguments import Arguments
from farewise.gui.start.shell import Launch, Shell

FRAME = 1 / 60
MOVES = 120  # in each direction of a drag
Figures = dict[str, Any]


class Probe:
    """A timer that should fire every 2 ms. The longest gap between two firings is the longest stall."""

    def __init__(self, shell: Shell) -> None:
        self.shell = shell
        self.beat, self.stall = time.perf_counter(), 0.0
        self.timer = QTimer(shell, interval=2, timerType=Qt.TimerType.PreciseTimer)
        self.timer.timeout.connect(self._note_beat)
        self.timer.start()

    @property
    def workspace(self) -> Any:
        """What fills the shell. Its class is not imported here, since that import is part of what is timed."""
        return self.shell.centralWidget()

    def has_begun(self) -> bool:
        """Whether the window is built, and has begun to open its feeds."""
        state = getattr(self.workspace, "state", None)
        if state is not None:
            state.fare_question.automatic = False
        return state is not None and bool(state.feeds.lane.busy or state.feeds.planner or state.messages.shown)

    def _note_beat(self) -> None:
        now = time.perf_counter()
        self.stall, self.beat = max(self.stall, now - self.beat), now

    def run_until(self, condition: Callable[[], object]) -> None:
        """Let the application run, and then paint whatever is due."""
        while not condition():
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        QApplication.sendPostedEvents()
        QApplication.sendPostedEvents()  # a change of layout posts its repaint only now

    def phase(self, ended: Callable[[], object]) -> Figures:
        """How long something takes, and the longest stall meanwhile."""
        self.beat = started = time.perf_counter()
        self.stall = 0
        self.run_until(ended)
        self._note_beat()
        return {"seconds": time.perf_counter() - started, "stall_ms": self.stall * 1000}

    def is_drawn(self) -> bool:
        """Whether all that was asked has been answered. Raises if the window shows an error."""
        state = self.workspace.state
        if errors := [each.text for each in state.messages.shown.values() if each.level == "error"]:
            raise RuntimeError(errors[0])
        later = state.indexing.lane, state.alternatives.lane  # they start only once the controls rest
        return state.planning.trip is not None and all(lane in later for lane in state.workers.active())

    def start_up(self) -> Figures:
        """The phases up to the first answer."""
        phases = {"import and build the window": self.phase(self.has_begun)}
        state = self.workspace.state
        state.indexing.automatic = False
        phases["load the feeds"] = self.phase(lambda: not state.feeds.lane.busy)
        phases["first answer, with any compiling"] = self.phase(lambda: not state.planning.lane.busy)
        phases["draw the map"] = self.phase(lambda: self.is_drawn() and self.workspace.map.view.is_settled())
        return phases

    def drag(self, widget: QWidget, points: Iterable[QPointF]) -> Figures:
        """Move at 60 Hz at most, and time each move until its answer is painted."""
        first, *rest = points
        _send(widget, QEvent.Type.MouseButtonPress, first)
        self.run_until(self.is_drawn)
        times, by_index = [], 0
        for point in rest:
            started = time.perf_counter()
            _send(widget, QEvent.Type.MouseMove, point)
            self.run_until(self.is_drawn)
            times.append(time.perf_counter() - started)
            outcome = self.workspace.state.planning.outcome
            by_index += outcome is not None and outcome.answered_by == "index"
            self.run_until(lambda due=started + FRAME: time.perf_counter() >= due)  # type: ignore[misc]
        _send(widget, QEvent.Type.MouseButtonRelease, rest[-1])
        times.sort()
        spread = {"median_ms": times[len(times) // 2], "p95_ms": times[len(times) * 95 // 100], "longest_ms": times[-1]}
        shares = {"within_frame": sum(each <= FRAME for each in times) / len(times), "by_index": by_index / len(times)}
        return {"count": len(times), **shares, **{key: each * 1000 for key, each in spread.items()}}

    def drag_sliders(self, how: str, moves: int = MOVES) -> Iterator[tuple[str, Figures]]:
        """The budget, and the time in each kind of query, end to end and back, once the day's profile is there."""
        state, sidebar, hour = self.workspace.state, self.workspace.sidebar, 3600
        trip = state.planning.trip
        for name, slider, kind, start, end in (
            ("budget", sidebar.budget.slider, "depart", sidebar.budget.slider.scale.high, 0),
            ("leave at", sidebar.when.slider, "depart", 0, 24 * hour - 300),
            ("arrive by", sidebar.when.slider, "arrive", 0, 24 * hour - 300),
            ("shortest within", sidebar.when.slider, "within", 11 * hour, 24 * hour),
        ):
            state.planning.change(kind=kind, depart=8 * hour, arrive=11 * hour, budget=None)
            self.run_until(lambda: self.is_drawn() and not state.profiles.lane.busy)
            left, right = slider.x_of(start), slider.x_of(end)
            steps = itertools.chain(range(moves), range(moves, -1, -1))
            yield f"{name}, {how}", self.drag(slider, (QPointF(left + (right - left) * i / moves, 10) for i in steps))
        state.planning.set_trip(trip)

    def drag_with_index(self, moves: int = MOVES) -> tuple[Figures, Figures]:
        """The phase of building the index, and the moves after it."""
        state = self.workspace.state
        state.indexing.build()
        phase = self.phase(lambda: not state.workers.active())
        if state.indexing.info is None:
            raise RuntimeError("The index was not built.")
        return phase, dict(self.drag_sliders("index", moves))

    def memory_at_rest(self) -> int:
        """The resident bytes, once all work that the window begins by itself has ended."""
        state = self.workspace.state
        self.run_until(lambda: self.is_drawn() and not (state.workers.active() or state.profiles.lane.busy))
        return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")


def _send(widget: QWidget, kind: QEvent.Type, point: QPointF) -> None:
    left, none = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton
    button, held = (
        none if kind == QEvent.Type.MouseMove else left,
        none if kind == QEvent.Type.MouseButtonRelease else left,
    )
    event = QMouseEvent(kind, point, widget.mapToGlobal(point), button, held, Qt.KeyboardModifier.NoModifier)
    QApplication.sendEvent(widget, event)


def launch(probe: Probe, started: float) -> Figures:
    """Seconds since the process was started."""
    probe.run_until(lambda: probe.shell.windowHandle().isExposed())
    window = time.time() - started
    stall = max(phase["stall_ms"] for phase in probe.start_up().values())
    return {"window_s": window, "answer_s": time.time() - started, "cpu_s": time.process_time(), "stall_ms": stall}


def sliders(probe: Probe, _started: float) -> Figures:
    """Stalls by phase, and moves without and with the index."""
    phases = probe.start_up()
    by_search = dict(probe.drag_sliders("search"))
    phases["build the index, with any compiling"], by_index = probe.drag_with_index()
    return {"phases": phases, "moves": by_search | by_index}


def regions(probe: Probe, _started: float) -> Figures:
    """Fewer and longer moves, without the index and, if it should fit, with it."""
    probe.start_up()
    moves, planning = dict(probe.drag_sliders("search", MOVES // 3)), probe.workspace.state.planning
    from farewise.engine import Progress  # not at the top, since the engine's import is part of what `launch` times
    from farewise.engine.frontend import cost_of_index

    if cost_of_index(planning.planner, planning.trip.date, 1, Progress()).should_fit:
        moves |= probe.drag_with_index(MOVES // 3)[1]
    return moves


def dates(probe: Probe, _started: float) -> Figures:
    """Memory with default settings over 30 dates, and after a visit to each city in OTHER_FEEDS and the way back."""
    probe.start_up()
    state, resident = probe.workspace.state, []
    state.indexing.automatic, home = True, state.feeds.paths
    for _ in range(30):
        state.planning.change(date=state.planning.trip.date + datetime.timedelta(1))
        resident.append(probe.memory_at_rest())
    for paths in (*([each] for each in json.loads(os.environ["OTHER_FEEDS"])), home):
        state.feeds.open(paths)
        probe.memory_at_rest()
    rested = time.perf_counter() + 5  # as long as a rider takes to read an answer
    probe.run_until(lambda: time.perf_counter() > rested)
    return {"third": resident[2], "most": max(resident), "last": probe.memory_at_rest()}


def updates(probe: Probe, _started: float) -> Figures:
    """Memory over 40 live updates. The captures in CAPTURES take turns in the file that the window polls."""
    patch("farewise.engine.live.sources.INTERVAL", 0).start()  # or each update would wait half a minute
    probe.start_up()
    state, resident = probe.workspace.state, []
    polled, *captures = map(Path, json.loads(os.environ["CAPTURES"]))
    probe.run_until(lambda: state.planning.live)
    for turn in range(1, 41):
        before = state.planning.live
        Path(shutil.copy(captures[turn % len(captures)], polled.with_suffix(".new"))).replace(polled)
        probe.run_until(lambda known=before: state.live.poll() or state.planning.live is not known)  # type: ignore[misc]
        del before
        resident.append(probe.memory_at_rest())
    return {"third": resident[2], "most": max(resident), "last": resident[-1]}


def pan(probe: Probe, _started: float) -> Figures:
    """Drags across the whole network, and across a part of it."""
    probe.start_up()
    workspace, moves = probe.workspace, {}
    surface = workspace.map.view.viewport()
    for name, zooms in (("pan, whole network", 0), ("pan, zoomed in 8×", 3)):
        for _ in range(zooms):
            workspace.map.view.zoom_in()
            probe.run_until(workspace.is_settled)
        steps = itertools.chain(range(MOVES), range(MOVES, -1, -1))
        moves[name] = probe.drag(surface, (QPointF(150 + 4 * i, 100 + 2 * i) for i in steps))
    return {"moves": moves}


def streets(probe: Probe, _started: float) -> Figures:
    """Drags over an extract's map from five distances, the zooms between them, and the time slider over the map."""
    probe.start_up()
    workspace, phases, moves = probe.workspace, {}, {}
    view, name = workspace.map.view, workspace.state.planning.planner.streets.paths[0].name.partition(".")[0]
    for metres in (50, 15, 5, 2, 0.5):
        view.camera.zoom(view.frame().metres_per_pixel / metres)
        phases[f"{name}, zoom to {metres} m a pixel"] = probe.phase(workspace.is_settled)
        steps = itertools.chain(range(MOVES), range(MOVES, -1, -1))
        points = (QPointF(150 + 4 * i, 100 + 2 * i) for i in steps)
        moves[f"{name}, pan at {metres} m a pixel"] = probe.drag(view.viewport(), points)
    view.fit()
    slider = workspace.sidebar.when.slider
    for how in ("with", "without"):
        probe.run_until(workspace.is_settled)
        across = (slider.x_of(9 * 3600 + 240 * (i % (MOVES // 2))) for i in range(MOVES))
        there = [QPointF(x, 10) for x in across]
        probe.drag(slider, there)  # so that both meet the same warm caches
        moves[f"{name}, leave at, {how} the map"] = probe.drag(slider, there)
        view.set_basemap(None)
    return {"phases": phases, "moves": moves}


def main() -> None:
    """Run the command, and take over its event loop once the window is shown."""
    part, started, *arguments = sys.argv[1:]
    start = Shell.start

    def measure(shell: Shell) -> None:
        status = 1
        try:
            parts = {each.__name__: each for each in (launch, sliders, regions, pan, streets, dates, updates)}
            print(json.dumps(parts[part](Probe(shell), float(started))))
            status = 0
        finally:
            QApplication.exit(status)

    def start_probed(shell: Shell, given: Arguments, load: Callable[[], Launch]) -> None:
        QTimer.singleShot(0, lambda: measure(shell))
        start(shell, given, load)

    Shell.start = start_probed  # type: ignore[assignment]
    app.main(arguments)


if __name__ == "__main__":
    main()
