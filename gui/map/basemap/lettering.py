"""Chooses the names that one zoom has room for, and makes their images.

That is slow, so it is done with the basemap's layer and without regard to the journey. `labels.py` then only has to
leave out the names that are in the journey's way.
"""

import cmath
import math
from collections import defaultdict
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from PySide6.QtGui import QColor, QFontMetricsF, QPainterPath

from ...look.sprites import Sprite, blank_image, draw_dot, round_pen, smooth_painter, text_sprite
from ...look.theme import BODY, DETAIL_BOLD, HEADING, SMALL, Face, Theme, blend, font
from ..board import Board, Footprint, footprint
from ..bulk import in_view
from ..frame import Frame
from .sites import NameKind, NameSites, PointSites

BEYOND = "No street data here"

#: For each kind: its typeface, and the pixels that it keeps clear around it.
_LETTERING: dict[NameKind, tuple[Face, int]] = {
    "town": (HEADING, 16),
    "district": (DETAIL_BOLD, 20),
    "sea": (BODY._replace(italic=True), 12),
    "water": (SMALL._replace(italic=True), 8),
    "park": (SMALL._replace(italic=True), 16),
    "street": (SMALL, 8),
    "landmark": (SMALL, 22),
    "note": (SMALL._replace(italic=True), 0),
}
_WIDEST = 190
_MOST_TRIED = 400  # of each sort of site
_LEAST_LETTER = 4.5  # pixels
_MOST_STRAY = 5  # pixels between a name and its line
_REPEAT = 380  # pixels before a name is written again
_DOT_GAP, _BESIDE, _SLIDE = 6, 15, 90  # pixels


@dataclass(frozen=True, eq=False)
class MapName:
    """A name whose middle is at a point of the plane."""

    text: str
    is_area: bool
    x: float
    y: float
    sprite: Sprite
    footprint: Footprint
    sidesteps: tuple[tuple[float, float], ...]  # pixels by which it may move, the best first


class _Spot(NamedTuple):
    text: str
    kind: NameKind
    x: float  # in pixels
    y: float
    angle: int | None = None  # degrees clockwise, for a name along a line
    room: float = math.inf


def choose_names(sites: NameSites, theme: Theme, frame: Frame) -> Generator[None, None, tuple[MapName, ...]]:
    """Areas come first, then lines, then landmarks. Yields wherever it may be paused."""
    board, names = Board(frame, ()), []
    written: dict[str, list[tuple[float, float]]] = defaultdict(list)
    metrics = {kind: QFontMetricsF(font(face)) for kind, (face, _) in _LETTERING.items()}
    areas, landmarks = _at_points(sites.areas, frame), _at_points(sites.landmarks, frame)
    for candidates in (areas, _along_lines(sites, frame), landmarks, _beyond(sites, frame)):
        for text, kind, x, y, angle, room in candidates:
            yield
            if any(math.dist((x, y), other) < _REPEAT for other in written[text]):
                continue
            face, clearance = _LETTERING[kind]
            width = math.ceil(metrics[kind].horizontalAdvance(text))
            if width > room or width > _WIDEST * (1 if angle is None else 1.4):
                continue
            own = footprint(width + 2 * _DOT_GAP * (kind == "landmark"), face.size, angle or 0)
            if board.is_free(own, x, y):
                board.cover(footprint(width + 2 * clearance, face.size + 2 * clearance, angle or 0), x, y)
                written[text].append((x, y))
                sprite = _sprite(text, kind, angle, theme, frame.ratio)
                left, top = frame.to_plane(x + (kind == "landmark") * (sprite.width / 2 - _DOT_GAP / 2), y)
                is_area = angle is None and kind not in ("landmark", "note")
                sidesteps = _sidesteps(kind, angle, (room - width) / 2)
                names.append(MapName(text, is_area, left, top, sprite, own, sidesteps))
    return tuple(names)


def _at_points(sites: PointSites, frame: Frame) -> Iterator[_Spot]:
    near = np.flatnonzero(sites.farthest >= frame.metres_per_pixel)
    pixels = frame.to_screen(sites.points[near])
    seen = np.flatnonzero(frame.shows(pixels))[:_MOST_TRIED]
    for site, (x, y) in zip(near[seen].tolist(), pixels[seen].tolist(), strict=True):
        yield _Spot(sites.texts[site], sites.kinds[site], x, y)


def _along_lines(sites: NameSites, frame: Frame) -> Iterator[_Spot]:
    """A long stretch is named at even steps, which a pan does not move."""
    fine_enough = (stray for stray in sites.stretches if stray * frame.scale <= _MOST_STRAY)
    stretches = sites.stretches[max(fine_enough, default=min(sites.stretches))]
    seen = in_view(stretches.boxes, frame)
    roomy = (stretches.farthest[seen] >= frame.metres_per_pixel) & (stretches.room[seen] * frame.scale > _LEAST_LETTER)
    for stretch in seen[roomy][:_MOST_TRIED].tolist():
        start, end = frame.to_screen(stretches.segments[stretch].reshape(2, 2))
        line, length = stretches.line[stretch], math.dist(start, end)
        angle = round((math.degrees(math.atan2(*(end - start)[::-1])) + 90) % 180 - 90)  # never upside down
        count = math.ceil(2 * length / _REPEAT) | 1
        shares = (np.arange(count) + 0.5) / count
        shares = shares[np.argsort(abs(shares - 0.5), kind="stable")]
        spots = start + shares[:, None] * (end - start)
        shown = frame.shows(spots)
        for (x, y), share in zip(spots[shown].tolist(), shares[shown].tolist(), strict=True):
            room = 2 * min(share, 1 - share) * length
            yield _Spot(sites.line_texts[line], sites.line_kinds[line], x, y, angle, room)


def _beyond(sites: NameSites, frame: Frame) -> Iterator[_Spot]:
    """Says why the ground is blank, on a grid that moves with the map."""
    step, room = 1.2 * _REPEAT / frame.scale, 70 / frame.scale
    left, top, right, bottom = frame.bounds
    spots = np.mgrid[left // step * step : right : step, top // step * step : bottom : step].reshape(2, -1).T
    for x, y in frame.to_screen(spots[~shapely.dwithin(sites.known, shapely.points(spots), room)]).tolist():
        yield _Spot(BEYOND, "note", x, y)


def _sidesteps(kind: NameKind, angle: int | None, slack: float) -> tuple[tuple[float, float], ...]:
    """A street's name may stand beside it and slide along it, so that the street which a journey takes is named."""
    if angle is not None:
        slides = (0, _SLIDE, -_SLIDE) if slack >= _SLIDE else (0,)
        turn = cmath.rect(1, math.radians(angle))
        moves = (turn * complex(along, across) for along in slides for across in (0, -_BESIDE, _BESIDE))
        return tuple((move.real, move.imag) for move in moves)
    steps = (0, 0), (0, -18), (0, 18), (-60, 0), (60, 0), (-60, -24), (60, 24)
    return steps[: {"landmark": 1, "sea": len(steps)}.get(kind, 3)]


@lru_cache(maxsize=1024)
def _sprite(text: str, kind: NameKind, angle: int | None, theme: Theme, ratio: float) -> Sprite:
    face, is_water = _LETTERING[kind][0], kind in ("sea", "water")
    inks = {"park": blend(theme.good, theme.park, 0.2).name(), "landmark": theme.landmark_text}
    ink = theme.water_text if is_water else inks.get(kind, theme.muted if kind == "street" else theme.district_text)
    halo = theme.water if is_water else theme.park if kind == "park" else theme.land
    if kind == "note":
        return text_sprite(text, theme.faint, ratio, face, halo=theme.unmapped)
    if angle is not None:
        return _slanted(text, face, angle, ink, halo if is_water else theme.street, ratio)
    words = text_sprite(text, ink, ratio, face, halo=halo, widest=_WIDEST + 4)
    if kind != "landmark":
        return words
    image = blank_image(words.width + _DOT_GAP, words.height, ratio)
    with smooth_painter(image) as painter:
        draw_dot(painter, _DOT_GAP / 2, words.height / 2, 2.2, ink)
        words.draw(painter, _DOT_GAP, 0)
    return Sprite(image, words.width + _DOT_GAP, words.height)


def _slanted(text: str, face: Face, angle: int, ink: str, halo: str, ratio: float) -> Sprite:
    """Drawn from the letters' outlines, since an image of text blurs when it is turned."""
    made, outline = font(face), QPainterPath()
    metrics = QFontMetricsF(made)
    length = metrics.horizontalAdvance(text)
    outline.addText(-length / 2, metrics.capHeight() / 2 - 0.5, made, text)
    cos, sin, thickness = abs(math.cos(math.radians(angle))), abs(math.sin(math.radians(angle))), face.size + 6
    width, height = math.ceil(length * cos + thickness * sin) + 4, math.ceil(length * sin + thickness * cos) + 4
    image = blank_image(width, height, ratio)
    with smooth_painter(image) as painter:
        painter.translate(width / 2, height / 2)
        painter.rotate(angle)
        painter.strokePath(outline, round_pen(halo, 2.8))
        painter.fillPath(outline, QColor(ink))
    return Sprite(image, width, height)
