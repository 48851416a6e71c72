"""Chooses the tags, badges and names to show, and where. What matters most is placed first."""

import cmath
import math
from collections.abc import Hashable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from farewise.engine.arrays import Floats

from ..look.sprites import Sprite, pill_sprite, text_sprite
from ..look.theme import BODY, BODY_BOLD, DETAIL, SMALL, Theme, badge_text_color, blend, line_color
from .backdrop import AreaName, Backdrop
from .basemap.lettering import MapName
from .board import CELL, Board, around
from .content import Content
from .drawings import Course, LegDrawing, NetworkDrawing
from .edges import Arrow, arrowhead_sprite
from .frame import Frame
from .ground import STOP_DETAIL
from .routes import end_box, leg_runs
from .strokes import dots_along

_ANY = 10_000  # crossings allowed to a label that must be shown
_TAG_SPOTS = 10
_NAME_CELL = (190, 105)  # at most one of the network's names to this many pixels
_MOST_NAMES = 40
#: Stops within so many pixels and so many metres look like one station, whatever each is called, and get one name.
_SAME_SPOT, _SAME_STATION = 24, 250
#: With a basemap, whose names need room too: the same cell, and the metres to a pixel below which bus stops are named.
_SPARSE_CELL, _SPARSE_STOP_DETAIL = (260, 170), 2.5


class MapLabel(NamedTuple):
    """Text in its place."""

    text: str
    box: QRectF
    sprite: Sprite
    dot: QPointF | None = None  # the stop, if nothing else marks it


class Tag(NamedTuple):
    """Where an option's fare and time go. Its look follows hover and selection, and its size does not."""

    box: QRectF
    option: int
    anchor: QPointF  # on the course


def tag_sprite(
    text: str, theme: Theme, ratio: float, *, chosen: bool = False, hovered: bool = False, dimmed: bool = False
) -> Sprite:
    """A tag in one of its states."""
    if chosen:
        return pill_sprite(text, theme.on_accent, theme.accent, theme.accent, ratio)
    edge = theme.accent if hovered else theme.border if dimmed else theme.faint
    ink, fill = (theme.muted, theme.window) if dimmed else (theme.text, theme.surface)
    return pill_sprite(text, ink, fill, edge, ratio)


@lru_cache(maxsize=128)
def _trace(leg: LegDrawing, frame: Frame) -> Floats:
    """The visible part of a leg as pixels, less than a cell apart."""
    pixels = np.vstack([np.empty((0, 2)), *(dots_along(run, CELL) for run in leg_runs(leg, frame))])
    return pixels[frame.shows(pixels)]


def _spread(pixels: Floats, count: int) -> Floats:
    return pixels[np.linspace(0, len(pixels) - 1, count).astype(int)] if len(pixels) else pixels


@lru_cache(maxsize=16)
def _tag_spots(courses: tuple[Course, ...], frame: Frame) -> list[list[list[float]]]:
    """Points on each course for its tag: first those far from the other courses, and then those near its middle."""
    traces = [np.vstack([np.empty((0, 2)), *(_trace(leg, frame) for leg in course)]) for course in courses]
    nowhere = np.full(128, 1e6)
    coarse = np.array([_spread(trace, 128) @ np.array((1, 1j)) if len(trace) else nowhere for trace in traces])
    result = []
    for option, trace in enumerate(traces):
        spots = _spread(trace, 21)[2:-2]
        score = -4 * np.abs(np.linspace(-1, 1, len(spots)))
        gaps = np.abs((spots @ np.array((1, 1j)))[:, None, None] - coarse).min(axis=2)
        changes = frame.to_screen(np.reshape([leg.stop_points[0] for leg in courses[option]], (-1, 2)))
        score -= 30 * (np.abs(spots[:, None] - changes).max(axis=2) < 14).any(axis=1)
        if len(courses) > 1:
            score += np.sqrt(np.minimum(np.delete(gaps, option, axis=1), 40)).mean(axis=1) * 4
        result.append(spots[np.argsort(-score)[:_TAG_SPOTS]].tolist())
    return result


@lru_cache(maxsize=2)
def _named_places(network: NetworkDrawing, frame: Frame, sparse: bool) -> list[tuple[str, float, float]]:
    """The most important place in each cell of a grid that moves with the map, so a pan keeps the same names."""
    eligible = network.is_trunk
    cell, stop_detail = (_SPARSE_CELL, _SPARSE_STOP_DETAIL) if sparse else (_NAME_CELL, 2 * STOP_DETAIL)
    if frame.metres_per_pixel < stop_detail or (np.count_nonzero(eligible) < 8 and not sparse):
        eligible = np.ones_like(eligible)
    pixels = frame.to_screen(network.points)
    seen = np.flatnonzero(eligible & frame.grown(cell[0]).shows(pixels + cell[0]))
    if len(seen) > _MOST_NAMES // (2 if sparse else 1):
        cells = (network.points[seen] * frame.scale // cell) @ np.array((1 << 24, 1))
        seen = seen[np.sort(np.unique(cells, return_index=True)[1])]
    seen = seen[frame.shows(pixels[seen])][:_MOST_NAMES]
    names = (network.places[index].name for index in seen.tolist())
    return [(name, x, y) for name, (x, y) in zip(names, pixels[seen].tolist(), strict=True)]


@lru_cache(maxsize=2)
def _named_areas(
    backdrop: Backdrop, network: NetworkDrawing | None, frame: Frame
) -> list[tuple[AreaName, list[list[float]]]]:
    """Each area that has room for its name, with the spots nearest the network's middle, which a pan does not move."""
    middle = np.reshape(network.bounds if network and network.bounds else frame.bounds, (2, 2)).mean(axis=0)
    result = []
    for area in backdrop.names:
        pixels = frame.to_screen(area.spots)
        roomy = np.flatnonzero(frame.shows(pixels) & (area.room * frame.scale > (42 if len(pixels) > 1 else 22)))
        if len(roomy):
            closest = roomy[np.hypot(*(area.spots[roomy] - middle).T).argsort()[:40]]
            result.append((area, pixels[closest].tolist()))
    return result


class LabelLayout:
    """The labels of one view. No two overlap."""

    def __init__(self, content: Content, frame: Frame, theme: Theme, reserved: Sequence[QRectF]) -> None:
        self._content, self._frame, self._theme = content, frame, theme
        self._courses = tuple(journey.legs for journey in content.journeys)
        traces = [_trace(leg, frame) for course in self._courses for leg in course]
        self._board = Board(frame, traces + content.overlay.traces(frame, CELL))
        self._said: set[str] = set()
        self._named_spots: list[tuple[float, float]] = frame.to_screen(content.end_points).tolist()
        self.tags: list[Tag] = []
        self.labels: list[MapLabel] = []
        self.arrowheads: list[MapLabel] = []
        self.names: list[MapLabel] = []  # the basemap's. The box of a slanted one is larger than its letters
        for box in reserved:
            self._board.take(box)
        self._place_ends()
        arrows = content.network.edges.arrows(frame) if content.network and content.network.edges else []
        self._place_arrowheads(arrows)
        self._place_tags()
        if content.chosen:
            self._place_journey(content.chosen.legs)
        self._place_areas()
        self._place_names([name for name in content.names if name.is_area])
        self._place_network()
        self._place_names([name for name in content.names if not name.is_area])
        self._place_edge_texts(arrows)

    @staticmethod
    def key(content: Content, frame: Frame, theme: Theme) -> Hashable:
        """All that a layout takes from the content. Of a tag, that is only its width."""
        journeys = tuple((each.legs, tag_sprite(each.tag, theme, frame.ratio).width) for each in content.journeys)
        ground = frame, theme, content.network, content.names, content.backdrop, content.overlay
        return ground, content.ends, journeys, content.selected

    def option_at(self, point: QPointF) -> int:
        """The option whose tag is at a pixel, or -1."""
        return next((tag.option for tag in self.tags if tag.box.contains(point)), -1)

    def _name(
        self, text: str, sprite: Sprite, x: float, y: float, gap: float, crossings: int, dot: bool = False
    ) -> None:
        if text in self._said or not (0 <= x < self._frame.width and 0 <= y < self._frame.height):
            return
        corners = around(x, y, sprite.width, sprite.height, gap)
        if box := self._board.place(corners, sprite.width, sprite.height, crossings):
            self._said.add(text)
            self._named_spots.append((x, y))
            self.labels.append(MapLabel(text, box, sprite, QPointF(x, y) if dot else None))

    def _has_name(self, x: float, y: float) -> bool:
        """Whether the station at a pixel is named already, perhaps after another of its platforms."""
        near = min(_SAME_SPOT, _SAME_STATION / self._frame.metres_per_pixel)
        return any(abs(x - other_x) < near and abs(y - other_y) < near for other_x, other_y in self._named_spots)

    def _place_ends(self) -> None:
        theme, frame = self._theme, self._frame
        pixels = frame.to_screen(self._content.end_points)
        ends = zip(self._content.ends, pixels.tolist(), frame.shows(pixels), strict=True)
        shown = [(end, place, x, y) for (end, place), (x, y), in_view in ends if in_view]
        for end, _, x, y in shown:
            self._board.take(end_box(end, x, y))
        for end, place, x, y in shown:
            sprite = text_sprite(place.name, theme.text, frame.ratio, BODY_BOLD, halo=theme.land, widest=230)
            marker = end_box(end, x, y)
            for gap in (16, marker.height() / 2 + 10):
                self._name(place.name, sprite, x, marker.center().y(), gap, _ANY)

    def _place_arrowheads(self, arrows: Sequence[Arrow]) -> None:
        theme, ratio = self._theme, self._frame.ratio
        for arrow in arrows:
            sprite, at = arrowhead_sprite(round(math.degrees(cmath.phase(arrow.heading))), theme, ratio), arrow.point()
            box = QRectF(at.real - sprite.width / 2, at.imag - sprite.height / 2, sprite.width, sprite.height)
            self._board.take(box.adjusted(CELL, CELL, -CELL, -CELL))
            self.arrowheads.append(MapLabel("", box, sprite))

    def _place_edge_texts(self, arrows: Sequence[Arrow]) -> None:
        theme, ratio = self._theme, self._frame.ratio
        for arrow in (arrow for arrow in arrows if arrow.lines):
            sprites = [text_sprite(line, theme.muted, ratio, halo=theme.land) for line in arrow.lines]
            width, step = max(sprite.width for sprite in sprites), sprites[0].height - 3
            size = width, step * len(sprites)
            if block := self._board.place(arrow.corners_beside(*size), *size, _ANY):
                for row, (line, sprite) in enumerate(zip(arrow.lines, sprites, strict=True)):
                    self.labels.append(MapLabel(line, QRectF(block.x(), block.y() + row * step, width, step), sprite))

    def _place_tags(self) -> None:
        """In the options' order, so that choosing one moves no tag, unless that leaves no room for the chosen one."""
        options, selected = range(len(self._courses)), self._content.selected
        before = self._board.copy()
        self.tags = list(self._tags(options))
        if selected in options and all(tag.option != selected for tag in self.tags):
            self._board = before
            self.tags = list(self._tags(sorted(options, key=lambda option: option != selected)))

    def _tags(self, options: Sequence[int]) -> Iterator[Tag]:
        spots = _tag_spots(self._courses, self._frame)
        for option in options:
            sprite = tag_sprite(self._content.journeys[option].tag, self._theme, self._frame.ratio)
            for gap, crossings in ((13, 0), (30, 0), (16, _ANY), (56, _ANY)):
                anchors = {
                    (round(left), round(top)): (x, y)
                    for x, y in spots[option]
                    for left, top in around(x, y, sprite.width, sprite.height, gap)
                }
                if box := self._board.place(anchors, sprite.width, sprite.height, crossings):
                    x, y = anchors[round(box.x()), round(box.y())]
                    self._board.take(QRectF(x - 2, y - 2, 4, 4))
                    yield Tag(box, option, QPointF(x, y))
                    break

    def _place_journey(self, legs: Course) -> None:
        theme, frame = self._theme, self._frame
        rides = [leg for leg in legs if leg.route]
        changes = [(leg.stops[end].name, frame.to_screen(leg.stop_points[end])) for end in (0, -1) for leg in rides]
        for _, (x, y) in changes:
            if np.isfinite(x + y):
                self._board.take(QRectF(x - 4, y - 4, 8, 8))
        ends = frame.to_screen(self._content.end_points)
        for name, (x, y) in changes:
            if not ((np.hypot(*(ends - (x, y)).T) < _SAME_SPOT).any() or self._has_name(x, y)):
                self._name(name, text_sprite(name, theme.text, frame.ratio, DETAIL, halo=theme.land), x, y, 11, 6)
        if self._content.network and self._content.network.is_geographic:  # a graph's edges have no names
            for leg in rides:
                self._place_badge(leg)
        for leg in rides:
            pixels = frame.to_screen(leg.stop_points)
            if np.hypot(*np.diff(pixels, axis=0).T).mean() > 36:
                for stop, (x, y) in zip(leg.stops[1:-1], pixels[1:-1].tolist(), strict=True):
                    if not self._has_name(x, y):
                        sprite = text_sprite(stop.name, theme.text, frame.ratio, halo=theme.land)
                        self._name(stop.name, sprite, x, y, 9, 0)

    def _place_badge(self, leg: LegDrawing) -> None:
        trace = _trace(leg, self._frame)
        if leg.route is None or len(trace) * CELL < 36:
            return
        colors = badge_text_color(leg.route).name(), line_color(leg.route).name(), self._theme.surface
        sprite = pill_sprite(leg.route.name, *colors, self._frame.ratio, small=True, widest=260)
        for share in (0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8):
            corner = trace[int(share * len(trace))] - (sprite.width / 2, sprite.height / 2)
            if box := self._board.place([(corner[0], corner[1])], sprite.width, sprite.height, _ANY):
                self.labels.append(MapLabel(leg.route.name, box, sprite))
                return

    def _place_areas(self) -> None:
        theme, backdrop = self._theme, self._content.backdrop
        for area, spots in _named_areas(backdrop, self._content.network, self._frame) if backdrop else ():
            color = {"park": blend(theme.good, theme.park, 0.3).name(), "other": theme.muted}.get(area.kind)
            face = (BODY if area.kind == "water" else SMALL)._replace(italic=True)
            sprite = text_sprite(area.text, color or theme.water_text, self._frame.ratio, face)
            corners = [(x - sprite.width / 2, y - sprite.height / 2 + shift) for x, y in spots for shift in (0, 14)]
            if box := self._board.place(corners, sprite.width, sprite.height):
                self.labels.append(MapLabel(area.text, box, sprite))

    def _place_names(self, names: Sequence[MapName]) -> None:
        frame, board = self._frame, self._board
        for name in names:
            x, y = (name.x - frame.left) * frame.scale, (name.y - frame.top) * frame.scale
            if name.text in self._said or not (0 <= x < frame.width and 0 <= y < frame.height):
                continue
            for across, down in name.sidesteps:
                if board.is_free(name.footprint, x + across, y + down):
                    board.cover(name.footprint, x + across, y + down)
                    width, height = name.sprite.width, name.sprite.height
                    box = QRectF(x + across - width / 2, y + down - height / 2, width, height)
                    self.names.append(MapLabel(name.text, box, name.sprite))
                    if name.is_area:
                        self._said.add(name.text)
                    break

    def _place_network(self) -> None:
        theme, network = self._theme, self._content.network
        for name, x, y in _named_places(network, self._frame, bool(self._content.names)) if network else ():
            is_new = name not in self._said and not self._has_name(x, y)
            if is_new and (box := self._board.place([(x - 2, y - 2)], 4, 4, _ANY)):
                sprite = text_sprite(name, theme.muted, self._frame.ratio, halo=theme.land, widest=150)
                on_journey = self._board.is_crossed(box)  # where a dot would look like one of its stops
                self._name(name, sprite, x, y, 11 if on_journey else 7, 0, dot=not on_journey)
