"""What stays put while the map moves: the scale bar, the credits, and the legend."""

import math
from functools import lru_cache

from PySide6.QtCore import QPointF, QRect, QRectF
from PySide6.QtGui import QColor, QPainter

from ..controls.painting import fill_rounded
from ..look.sprites import Sprite, blank_image, round_pen, smooth_painter, text_sprite
from ..look.theme import BODY, DETAIL_BOLD, RADIUS, SPACE_M, SPACE_S, Theme, blend, translucent
from ..words import format
from .content import Content
from .frame import Frame
from .shading import REACH_OPACITY, band_colors
from .tiles import OSM_COPYRIGHT

NO_POSITIONS = "These stops have no positions, so there is no map to draw."

_LONGEST_BAR = 110
_OSM = "OpenStreetMap"


def scale_bar(metres_per_pixel: float) -> tuple[float, int]:
    """The longest round distance that fits the bar, in metres and in pixels."""
    most = metres_per_pixel * _LONGEST_BAR
    power = 10.0 ** math.floor(math.log10(most))
    metres = max(step * power for step in (1, 2, 5) if step * power <= most * (1 + 1e-9))
    return metres, round(metres / metres_per_pixel)


def credit_line(content: Content, tile_credit: str) -> str:
    """Whose data is on the map. What a licence asks for is first, so that it is never the part cut short."""
    drawn = (each.credit for each in (content.basemap, content.network) if each)
    return " · ".join(dict.fromkeys(filter(None, (tile_credit, *drawn))))


def credit_link(content: Content, frame: Frame, theme: Theme, tile_credit: str, pixel: QPointF) -> str:
    """The page that the credit leads to, if it is at this pixel and names OpenStreetMap."""
    text = credit_line(content, tile_credit)
    return OSM_COPYRIGHT if _OSM in text and _credit_piece(text, frame, theme)[0].contains(pixel) else ""


def furniture(content: Content, frame: Frame, theme: Theme, tile_credit: str) -> list[tuple[QRectF, Sprite]]:
    """Each piece, and where it goes."""
    pieces: list[tuple[float, float, Sprite]] = []
    network, ratio = content.network, frame.ratio
    if network and network.bounds is None:
        note = text_sprite(NO_POSITIONS, theme.muted, ratio, BODY, widest=frame.width - 2 * SPACE_M)
        pieces.append(((frame.width - note.width) // 2, (frame.height - note.height) // 2, note))
    elif network and network.is_geographic:
        bar = _bar(*scale_bar(frame.metres_per_pixel), theme, ratio)
        pieces.append((SPACE_M, frame.height - bar.height - SPACE_S, bar))
    if text := credit_line(content, tile_credit):
        box, plate = _credit_piece(text, frame, theme)
        pieces.append((box.x(), box.y(), plate))
    captions = (content.reach_caption if content.reach else "", content.overlay.caption)
    if any(captions):
        bands = content.reach.labels if content.reach else ()
        pieces.append((SPACE_M, SPACE_M, _legend(captions, bands, theme, ratio)))
    return [(QRectF(left, top, sprite.width, sprite.height), sprite) for left, top, sprite in pieces]


def _credit_piece(text: str, frame: Frame, theme: Theme) -> tuple[QRectF, Sprite]:
    plate = _credit(text, theme, frame.ratio, max(80, frame.width - _LONGEST_BAR - 4 * SPACE_M))
    return QRectF(frame.width - plate.width, frame.height - plate.height, plate.width, plate.height), plate


@lru_cache(maxsize=4)
def _bar(metres: float, length: int, theme: Theme, ratio: float) -> Sprite:
    label = text_sprite(format.distance(metres), theme.muted, ratio, halo=theme.land)
    width, height = max(length, label.width) + 6, label.height + 5
    image = blank_image(width, height, ratio)
    left, base = 2.5, height - 2.5
    outline = [QPointF(left + x, base + y) for x, y in ((0, -4), (0, 0), (length, 0), (length, -4))]
    with smooth_painter(image) as painter:
        for pen in (round_pen(theme.land, 3.5), round_pen(theme.muted, 1.2)):
            painter.setPen(pen)
            painter.drawPolyline(outline)
        label.draw(painter, 5, 0)
    return Sprite(image, width, height)


@lru_cache(maxsize=4)
def _credit(text: str, theme: Theme, ratio: float, widest: int) -> Sprite:
    label = text_sprite(text, theme.accent if _OSM in text else theme.muted, ratio, widest=widest)
    width, height = label.width + SPACE_M, label.height + 2
    image = blank_image(width, height, ratio)
    with smooth_painter(image) as painter:
        fill_rounded(painter, QRect(0, 0, width + RADIUS, height + RADIUS), translucent(theme.surface, 0.85), 6)
        label.draw(painter, SPACE_M / 2, 1)
    return Sprite(image, width, height)


@lru_cache(maxsize=4)
def _legend(lines: tuple[str, ...], bands: tuple[str, ...], theme: Theme, ratio: float) -> Sprite:
    title, *notes = filter(None, lines)
    rows = [text_sprite(title, theme.text, ratio, DETAIL_BOLD, widest=380)]
    rows += [text_sprite(note, theme.muted, ratio, widest=380) for note in notes]
    labels = [text_sprite(band, theme.muted, ratio) for band in bands]
    step = max((label.width + 4 for label in labels), default=0)
    width = max(step * len(labels), *(row.width for row in rows)) + 2 * SPACE_M
    height = sum(row.height for row in rows) + (30 if labels else 0) + 2 * SPACE_S
    image = blank_image(width, height, ratio)
    with smooth_painter(image) as painter:
        fill_rounded(painter, QRect(0, 0, width, height), QColor(theme.surface), RADIUS, round_pen(theme.border, 1))
        top = SPACE_S
        for row in rows:
            row.draw(painter, SPACE_M - 2, top)
            top += row.height
        if labels:
            _draw_bands(painter, labels, theme, top + 5, (width - 2 * SPACE_M) // len(labels))
    return Sprite(image, width, height)


def _draw_bands(painter: QPainter, labels: list[Sprite], theme: Theme, top: int, step: int) -> None:
    """A swatch for each band, with the time at which it ends under its right edge."""
    for band, (label, color) in enumerate(zip(labels, band_colors(len(labels), theme), strict=True)):
        left = SPACE_M + band * step
        painter.fillRect(QRectF(left, top, step - 1, 8), blend(theme.land, color, REACH_OPACITY))
        label.draw(painter, left + step - label.width + 1, top + 9)
