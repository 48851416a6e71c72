"""What the inspector lays over the map: hubs or figures for every stop, and the selected labels' paths."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
from PySide6.QtCore import QObject

from farewise.engine import Inspector, Stop
from farewise.engine.inspection.model import SYMBOLS, Group

from .. import format
from ..controls.parts import Dropdown
from ..map import MapView, Overlay, OverlayPath, OverlayPoint
from ..theme import Theme, current_theme, theme_signals
from .reading import Focus
from .session import Session
from .wording import side_color

# What a dot may show, and its caption.
_LAYERS = {
    "Map: hubs": "Hubs by size: L⁺ blue, L⁻ orange, common green",
    "Map: ranks": "The larger the dot, the higher the stop’s rank",
    "Map: label counts": "The larger the dot, the more labels at the stop",
    "Map: paths only": "",
}
_HUBS, _RANKS, _COUNTS, _NOTHING = _LAYERS
_SMALL_NETWORK = 50  # stops; all of one stays in view
_MOST_LINES = 6


class MapOverlay(QObject):
    """`picker` chooses the dots. A click on a hub selects its group."""

    def __init__(self, session: Session, view: MapView) -> None:
        super().__init__(session)
        self._session, self._view = session, view
        self._lane = session.state.workers.lane("overlay")
        self.picker = Dropdown("What the map shows", [(name, name) for name in _LAYERS])
        self.picker.currentIndexChanged.connect(lambda: self._draw(fit_dots=True))
        session.focus_changed.connect(lambda asked: self._draw(fit_paths=asked))
        theme_signals().changed.connect(self._redraw)
        view.overlay_clicked.connect(self._pick)

    def _redraw(self) -> None:
        self._draw()

    def _draw(self, fit_paths: bool = False, fit_dots: bool = False) -> None:
        if (reading := self._session.reading) is None:
            self._lane.cancel()
            self._view.set_overlay(None)
            return
        inspector, focus, layer, theme = (
            reading.inspector,
            self._session.focus,
            self.picker.currentText(),
            current_theme(),
        )
        fit_paths = fit_paths and len(inspector.planner.stops) > _SMALL_NETWORK
        show = partial(self._show, fit_paths, fit_dots)
        self._lane.submit("Drawing the labels", lambda _: _overlay(inspector, focus, layer, theme), show)

    def _show(self, fit_paths: bool, fit_dots: bool, overlay: Overlay) -> None:
        if fit_dots:
            self._view.set_overlay(overlay._replace(paths=()))
            self._view.fit_overlay()
        self._view.set_overlay(overlay)
        if fit_paths and overlay.paths:
            self._view.fit_overlay()

    def _pick(self, key: object) -> None:
        if isinstance(key, Group):
            self._session.show_hub(key.hub)


def _overlay(inspector: Inspector, focus: Focus, layer: str, theme: Theme) -> Overlay:
    points = []
    if layer != _NOTHING:
        points = list(_hubs(focus, theme) if layer == _HUBS else _stops(inspector, layer == _RANKS, theme))
    for group in focus.groups[:1]:
        tip = f"The selected hub: {group.hub.name}"
        points += [
            _dot(group.hub.stop, size, color, tip, group) for size, color in ((11, theme.text), (5, theme.surface))
        ]
    paths = [
        OverlayPath(stretch.points, side_color(label.group.side, theme), 5, stretch.route is None)
        for label, path in zip(focus.labels, focus.paths, strict=True)
        for stretch in path.stretches
    ]
    return Overlay([point for point in points if math.isfinite(point.lat)], paths, _LAYERS[layer])


def _hubs(focus: Focus, theme: Theme) -> Iterator[OverlayPoint]:
    """One dot for the hubs at a stop, with an area that grows with its largest group."""
    groups = sorted((group for shown in focus.shown.values() for group in shown), key=lambda each: -len(each.labels))
    sides = {(group.side, group.hub) for group in groups}
    at_stop: dict[str, list[Group]] = {}
    for group in groups:
        at_stop.setdefault(group.hub.stop.key, []).append(group)
    for here in at_stop.values():
        common = [group for group in here if {("up", group.hub), ("down", group.hub)} <= sides]
        lines = [f"{SYMBOLS[each.side]} {each.hub.name}: {format.count(len(each.labels), 'label')}" for each in here]
        tip = "\n".join(lines[:_MOST_LINES] + ["…"] * (len(lines) > _MOST_LINES))
        radius = 2.5 + 5.5 * math.sqrt(len(here[0].labels) / len(groups[0].labels))
        color = theme.accent if common else side_color(here[0].side, theme)
        yield _dot(here[0].hub.stop, radius, color, tip, (common or here)[0])


def _stops(inspector: Inspector, by_rank: bool, theme: Theme) -> Iterator[OverlayPoint]:
    figures = inspector.by_stop()
    used = np.flatnonzero(figures["rank"] >= 0)
    ranks, labels = figures["rank"][used], figures["labels"][used]
    shares = 1 - np.log1p(ranks) / np.log(ranks.max(initial=0) + 2) if by_rank else labels / labels.max(initial=1)
    for position in np.argsort(shares).tolist():
        stop, share = inspector.planner.stops[used[position]], float(shares[position])
        tip = f"{stop.name}\nHighest rank {ranks[position]}, {format.count(labels[position], 'label')}"
        color = theme.fares[min(int(share * len(theme.fares)), len(theme.fares) - 1)]
        yield _dot(stop, 2 + 8 * share, color, tip, None)


def _dot(stop: Stop, radius: float, color: str, tip: str, key: Group | None) -> OverlayPoint:
    return OverlayPoint(stop.lat, stop.lon, radius, color, tip, key)
