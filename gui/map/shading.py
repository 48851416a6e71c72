"""The artist of the reach."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from ..look.theme import Theme, blend
from .basemap.drawing import BasemapDrawing
from .frame import Frame
from .reach import EDGE_LEVEL, LIMIT_LEVEL, ReachDrawing

REACH_OPACITY = 0.68

_STRIP_PIXELS = 120_000
#: In metres to a pixel: reached streets show below the second, and the ground between them fades until the first.
_STREET_DETAIL = (3, 14)


def draw_reach(
    reach: ReachDrawing, basemap: BasemapDrawing | None, theme: Theme, painter: QPainter, frame: Frame
) -> Iterator[None]:
    """Bands of time over the land and, from near by, the streets that are reached."""
    metres = frame.metres_per_pixel
    painter.setOpacity(float(np.interp(metres, _STREET_DETAIL, (0.55, 1))) if reach.streets else 1)
    yield from _draw_field(reach, theme, painter, frame)
    painter.setOpacity(1)
    if basemap is not None:  # the field is too coarse to end exactly at a shore
        yield from basemap.water.erase(painter, frame)
    if metres < _STREET_DETAIL[1]:
        width = min(3.5, max(1, 5 / metres))
        for streets, color in zip(reach.streets, band_colors(len(reach.limits), theme), strict=False):
            yield from streets.stroke(painter, frame, blend(color, theme.text, 0.1), width)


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


def _draw_field(reach: ReachDrawing, theme: Theme, painter: QPainter, frame: Frame) -> Iterator[None]:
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
