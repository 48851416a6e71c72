"""Text and tags as small cached images. Copying one is far quicker than shaping and outlining its text again."""

import math
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPaintDevice, QPainter, QPen

from .theme import DETAIL_BOLD, SMALL, SMALL_BOLD, Face, font

_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextSingleLine
_HALO = [(1.4 * math.cos(turn * math.pi / 4), 1.4 * math.sin(turn * math.pi / 4)) for turn in range(8)]
_SHADOW = 3


class Sprite(NamedTuple):
    """An image, and the size of the box that it stands for. A shadow may reach `bleed` beyond that box."""

    image: QImage
    width: int
    height: int
    bleed: int = 0

    def draw(self, painter: QPainter, left: float, top: float) -> None:
        """Draw it on whole pixels, so that it stays sharp."""
        painter.drawImage(round(left) - self.bleed, round(top) - self.bleed, self.image)


def blank_image(width: float, height: float, ratio: float) -> QImage:
    """A transparent image of a size in device-independent pixels."""
    size = max(1, math.ceil(width * ratio)), max(1, math.ceil(height * ratio))
    image = QImage(*size, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(0)
    return image


def smooth_painter(device: QPaintDevice) -> QPainter:
    """An antialiasing painter, for a `with` statement."""
    painter = QPainter(device)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    return painter


def round_pen(color: QColor | str, width: float) -> QPen:
    """A solid pen with round ends and corners."""
    return QPen(QColor(color), width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)


def draw_dot(painter: QPainter, x: float, y: float, radius: float, fill: QColor | str, pen: QPen | None = None) -> None:
    """A filled circle, with an outline if a pen is given."""
    painter.setPen(pen or Qt.PenStyle.NoPen)
    painter.setBrush(QColor(fill))
    painter.drawEllipse(QPointF(x, y), radius, radius)


@lru_cache(maxsize=16)
def dot_sprite(radius: float, fill: str, edge: str, ratio: float) -> Sprite:
    """A ringed dot, for where there are many."""
    side = 2 * math.ceil(radius + 1)
    image = blank_image(side, side, ratio)
    with smooth_painter(image) as painter:
        draw_dot(painter, side / 2, side / 2, radius, fill, round_pen(edge, 1.2))
    return Sprite(image, side, side)


def _image_font(face: Face) -> QFont:
    made = font(face)
    made.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)  # which would fringe text on a clear image
    return made


def _fitted(text: str, metrics: QFontMetricsF, widest: int) -> tuple[str, int]:
    text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, widest)
    return text, math.ceil(metrics.horizontalAdvance(text))


@lru_cache(maxsize=1024)
def text_sprite(text: str, color: str, ratio: float, face: Face = SMALL, halo: str = "", widest: int = 200) -> Sprite:
    """One line of plain text, cut short past `widest`. A halo keeps it readable over lines."""
    made = _image_font(face)
    text, width = _fitted(text, QFontMetricsF(made), widest)
    box = QRectF(0, 0, width + 4, face.size + 6)
    image = blank_image(box.width(), box.height(), ratio)
    with smooth_painter(image) as painter:
        painter.setFont(made)
        if halo:
            painter.setPen(QColor(halo))
            for shift in _HALO:
                painter.drawText(box.translated(*shift), _CENTRED, text)
        painter.setPen(QColor(color))
        painter.drawText(box, _CENTRED, text)
    return Sprite(image, int(box.width()), int(box.height()))


@lru_cache(maxsize=512)
def pill_sprite(
    text: str, color: str, fill: str, edge: str, ratio: float, *, small: bool = False, widest: int = 340
) -> Sprite:
    """Bold text on a rounded plate: a tag or, when small, a line's badge."""
    face, height, padding, corner = (SMALL_BOLD, 19, 6, 5) if small else (DETAIL_BOLD, 24, 10, 12)
    made = _image_font(face)
    text, width = _fitted(text, QFontMetricsF(made), widest)
    box = QRectF(_SHADOW, _SHADOW, width + 2 * padding, height)
    image = blank_image(box.width() + 2 * _SHADOW, height + 2 * _SHADOW, ratio)
    with smooth_painter(image) as painter:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(0, 0, 0, 16))
        for spread in () if small else (1, 2):
            painter.drawRoundedRect(box.adjusted(-spread, 1 - spread, spread, 1 + spread), corner + 1, corner + 1)
        painter.setPen(round_pen(edge, 1))
        painter.setBrush(QColor(fill))
        painter.drawRoundedRect(box.adjusted(0.5, 0.5, -0.5, -0.5), corner, corner)
        painter.setFont(made)
        painter.setPen(QColor(color))
        painter.drawText(box, _CENTRED, text)
    return Sprite(image, int(box.width()), height, _SHADOW)
