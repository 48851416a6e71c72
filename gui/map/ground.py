"""The artists of the layers under a journey: the backdrop, the reach and the network."""

import math
from collections.abc import Iterator
from functools import cache, lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from farewise.engine import Route

from ..look.sprites import draw_dot, round_pen
from ..look.theme import Theme, blend, map_color
from .backdrop import Backdrop
from .drawings import TRUNK_MODES, NetworkDrawing
from .frame import Frame
from .pieces import Pieces
from .reach import EDGE_LEVEL, LIMIT_LEVEL, ReachDrawing
from .strokes import draw_piece

#: Below these metres to a pixel, every station is marked, and then every stop.
STATION_DETAIL, STOP_DETAIL = 90, 9
REACH_OPACITY = 0.68

_STRIP_PIXELS = 120_000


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


def draw_network(network: NetworkDrawing, theme: Theme, painter: QPainter, frame: Frame) -> Iterator[None]:
    """Every line in quiet colours, and the stops that the zoom has room for."""
    yield from _draw_lines(network.lines, theme, painter, frame)
    metres, pixels = frame.metres_per_pixel, frame.to_screen(network.points)
    marked = frame.shows(pixels) & np.where(network.is_trunk, metres < STATION_DETAIL, metres < STOP_DETAIL)
    pen, weight = round_pen(blend(theme.faint, theme.land, 0.25), 1), math.sqrt(_weight(frame))
    for (x, y), is_trunk in zip(pixels[marked].tolist(), network.is_trunk[marked].tolist(), strict=True):
        draw_dot(painter, x, y, (2.3 if is_trunk else 1.8) * weight, theme.surface, pen)
        yield


def band_colors(count: int, theme: Theme) -> list[str]:
    """Colours from near to far, spread over the theme's whole ramp."""
    return [theme.reach[round(step)] for step in np.linspace(0, len(theme.reach) - 1, count)]


@lru_cache(maxsize=8)
def _shades(limits: tuple[int, ...], theme: Theme) -> NDArray[np.uint32]:
    """The premultiplied pixel for each value of the low 16 bits of `ReachDrawing.field`."""
    colors = [QColor(color) for color in band_colors(len(limits), theme)]
    table = np.array([*((c.blue(), c.green(), c.red(), 255) for c in colors), (0, 0, 0, 0)])
    by_time = table[np.searchsorted(np.array(limits) / limits[-1] * LIMIT_LEVEL, np.arange(256))]
    cover = np.clip((np.arange(256) - EDGE_LEVEL) / 24 + 0.5, 0, 1) * REACH_OPACITY
    channels = (cover[:, None, None] * by_time).astype(np.uint32) << np.array((0, 8, 16, 24), np.uint32)
    return np.asarray(channels.sum(axis=2), np.uint32).ravel()


def _as_image(pixels: NDArray[np.uint32], form: QImage.Format) -> QImage:
    """An image over the array's own memory. The array must outlive it."""
    return QImage(pixels.data, pixels.shape[1], pixels.shape[0], form)


def draw_reach(reach: ReachDrawing, theme: Theme, painter: QPainter, frame: Frame) -> Iterator[None]:
    """Enlarge the field and colour it by band, a strip at a time."""
    if reach.bounds is None:
        return
    field, shades = _as_image(reach.field, QImage.Format.Format_RGB32), _shades(reach.limits, theme)
    left, top, right, bottom = (frame.to_screen(np.reshape(reach.bounds, (2, 2))) * frame.ratio).ravel().tolist()
    start, end = max(0, int(left)), int(min(frame.width * frame.ratio, right))
    if end <= start:
        return
    rows = max(1, _STRIP_PIXELS // (end - start))
    for row in range(max(0, int(top)), int(min(frame.height * frame.ratio, bottom)), rows):
        pixels = np.zeros((rows, end - start), np.uint32)
        strip = _as_image(pixels, QImage.Format.Format_RGB32)
        with QPainter(strip) as enlarger:
            enlarger.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            enlarger.drawImage(QRectF(left - start, top - row, right - left, bottom - top), field)
        colored = shades.take(pixels & 0xFFFF)
        image = _as_image(colored, QImage.Format.Format_ARGB32_Premultiplied)
        image.setDevicePixelRatio(frame.ratio)
        painter.drawImage(QPointF(start, row) / frame.ratio, image)
        yield
