"""The artists of the layers under a journey: the backdrop and the network."""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np
import shapely
from PySide6.QtGui import QColor, QPainter

from farewise.engine import Route

from ..look.sprites import draw_dot, round_pen
from ..look.theme import Theme, blend, map_color
from .backdrop import Backdrop
from .basemap.drawing import BasemapDrawing
from .drawings import TRUNK_MODES, NetworkDrawing
from .frame import Frame
from .pieces import Pieces
from .strokes import draw_piece

#: Below these metres to a pixel, every station is marked, and then every stop.
STATION_DETAIL, STOP_DETAIL = 90, 9
_AMONG_STREETS = 15, 4


def _weight(frame: Frame) -> float:
    """How much wider lines are than in a view of a whole city."""
    return min(2.2, max(0.8, (40 / frame.metres_per_pixel) ** 0.3))


def draw_backdrop(backdrop: Backdrop, theme: Theme, painter: QPainter, frame: Frame) -> Iterator[None]:
    """Water, parks, streets, and whatever else the file holds."""
    metres = frame.metres_per_pixel
    river, street = min(40, max(2, 110 / metres)), min(9, max(0.9, 24 / metres))
    styles = {
        "other": (theme.border, 1.2),
        "park": (theme.park, 2),
        "water": (theme.water, river),
        "river": (theme.water, river),
        "lane": (blend(theme.land, theme.street, min(1, street / 1.5)).name(), max(0.8, street / 2)),
        "street": (theme.street, street * 1.4),
    }
    for piece, kind in backdrop.pieces.seen_in(frame):
        color, width = styles[kind]
        is_plain_area = kind == "other" and not isinstance(piece, shapely.LineString)
        draw_piece(painter, frame, piece, blend(theme.land, theme.street, 0.6) if is_plain_area else color, width)
        yield


def _draw_lines(lines: Pieces[Route], theme: Theme, painter: QPainter, frame: Frame) -> Iterator[None]:
    weight = _weight(frame)

    @cache
    def style(route: Route) -> tuple[QColor, float]:
        # Opaque, so that a street with twenty routes is no louder than a street with one.
        if route.mode in TRUNK_MODES:
            return blend(map_color(route, theme), blend(theme.land, theme.faint, 0.25), 0.62), 1.9 * weight
        return blend(blend(map_color(route, theme), theme.faint, 0.68), theme.land, 0.52), 1.1 * weight

    for piece, route in lines.seen_in(frame):
        draw_piece(painter, frame, piece, *style(route))
        yield


def draw_network(
    network: NetworkDrawing, basemap: BasemapDrawing | None, theme: Theme, painter: QPainter, frame: Frame
) -> Iterator[None]:
    """Every line in quiet colours, and the stops that the zoom has room for."""
    yield from _draw_lines(network.chords, theme, painter, frame)
    if basemap is not None:  # among real streets, lines that cut across blocks and rivers are only clutter
        yield from basemap.covered.erase(painter, frame)
    yield from _draw_lines(network.lines, theme, painter, frame)
    metres, pixels = frame.metres_per_pixel, frame.to_screen(network.points)
    stations, stops = _AMONG_STREETS if basemap else (STATION_DETAIL, STOP_DETAIL)
    marked = frame.shows(pixels) & np.where(network.is_trunk, metres < stations, metres < stops)
    pen, weight = round_pen(blend(theme.faint, theme.land, 0.25), 1), math.sqrt(_weight(frame))
    for (x, y), is_trunk in zip(pixels[marked].tolist(), network.is_trunk[marked].tolist(), strict=True):
        draw_dot(painter, x, y, (2.3 if is_trunk else 1.8) * weight, theme.surface, pen)
        yield
