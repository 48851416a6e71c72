"""Line badges: a mode's icon and the line's name, in the line's colours."""

from collections.abc import Sequence
from functools import lru_cache

from PySide6.QtCore import QRect
from PySide6.QtGui import QImage, QPainter

from farewise.engine import Route

from ..controls.painting import draw_text, fill_rounded, text_width
from ..look.icons import icon
from ..look.sprites import blank_image, smooth_painter
from ..look.theme import SMALL, SMALL_BOLD, SPACE_XS, badge_text_color, current_theme, line_color

HEIGHT = 18
_ICON, _WIDEST = 13, 240
#: A line, or the words beside a walker.
Badge = Route | str


def badge_width(badge: Badge, widest: int = _WIDEST) -> int:
    """The width that a badge would like."""
    if isinstance(badge, str):
        return _ICON + 5 + text_width(badge, SMALL)
    return min(text_width(badge.name, SMALL_BOLD) + _ICON + 14, widest)


def paint_badge(painter: QPainter, left: int, top: int, width: int, badge: Badge) -> None:
    """Draw one badge."""
    if isinstance(badge, str):
        color = current_theme().muted
        icon("walk", color).paint(painter, QRect(left, top, _ICON + 2, HEIGHT))
        draw_text(painter, QRect(left + _ICON + 4, top, width - _ICON - 4, HEIGHT), badge, SMALL, color)
    else:
        painter.drawImage(left, top, _image(badge, width, painter.device().devicePixelRatioF()))


def badge_rows(badges: Sequence[Badge], room: int) -> list[list[Badge]]:
    """The badges in as many rows of this width as they need, so that no name is cut. There is at least one."""
    rows: list[list[Badge]] = [[]]
    left = room
    for badge in badges:
        width = badge_width(badge, room)
        if width > left and rows[-1]:
            rows.append([])
            left = room
        rows[-1].append(badge)
        left -= width + SPACE_XS
    return rows


def paint_badges(painter: QPainter, line: QRect, badges: Sequence[Badge]) -> None:
    """Draw one of those rows."""
    left = line.left()
    for badge in badges:
        width = badge_width(badge, line.width())
        paint_badge(painter, left, line.top(), width, badge)
        left += width + SPACE_XS


@lru_cache(maxsize=256)
def _image(route: Route, width: int, ratio: float) -> QImage:
    image, box, ink = blank_image(width, HEIGHT, ratio), QRect(0, 0, width, HEIGHT), badge_text_color(route).name()
    with smooth_painter(image) as painter:
        fill_rounded(painter, box, line_color(route), 5)
        icon(route.mode, ink).paint(painter, QRect(4, 0, _ICON, HEIGHT))
        draw_text(painter, box.adjusted(_ICON + 7, 0, -5, 0), route.name, SMALL_BOLD, ink)
    return image
