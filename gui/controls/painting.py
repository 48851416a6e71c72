"""What the hand-painted lists share. They paint on every move of a slider, so what can be is cached."""

from collections.abc import Callable
from functools import cache, lru_cache

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QPoint, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPen
from PySide6.QtWidgets import QListWidget, QStyledItemDelegate, QStyleOptionViewItem

from ..look.theme import Face, font

ModelIndex = QModelIndex | QPersistentModelIndex


class RowPainter(QStyledItemDelegate):
    """Has a list's rows painted by a function, which is given the position of one."""

    def __init__(self, view: QListWidget, paint_row: Callable[[QPainter, QStyleOptionViewItem, int], None]) -> None:
        super().__init__(view)
        self._paint_row = paint_row
        view.setItemDelegate(self)
        view.setMouseTracking(True)
        view.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: ModelIndex) -> None:
        painter.save()
        self._paint_row(painter, option, index.row())
        painter.restore()


@cache
def _font(face: Face) -> tuple[QFont, QFontMetrics, int]:
    """With its metrics, and how far below the middle of a line its baseline lies."""
    made = font(face)
    metrics = QFontMetrics(made)
    return made, metrics, (metrics.ascent() - metrics.descent() + 1) // 2


@cache
def _pen(color: str) -> QPen:
    return QPen(QColor(color))


@lru_cache(maxsize=2048)
def text_width(text: str, face: Face) -> int:
    """In pixels."""
    return _font(face)[1].horizontalAdvance(text)


def draw_text(
    painter: QPainter, box: QRect, text: str, face: Face, color: str, right: bool = False, middle: bool = False
) -> int:
    """Draw one line of plain text, which loses its end or its `middle` to fit. Returns its width."""
    if not text:
        return 0
    made, metrics, drop = _font(face)
    left, top, room, height = box.x(), box.y(), box.width(), box.height()
    if text_width(text, face) > room:
        text = metrics.elidedText(text, Qt.TextElideMode.ElideMiddle if middle else Qt.TextElideMode.ElideRight, room)
    width = text_width(text, face)
    painter.setFont(made)
    painter.setPen(_pen(color))
    painter.drawText(QPoint(left + room - width if right else left, top + height // 2 + drop), text)
    return width


def fill_rounded(painter: QPainter, box: QRect, color: QColor, radius: float, edge: QPen | None = None) -> None:
    """Fill a box with rounded corners, and perhaps outline it on the inside."""
    inset = edge.widthF() / 2 if edge else 0
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(edge or Qt.PenStyle.NoPen)
    painter.setBrush(color)
    painter.drawRoundedRect(QRectF(box).adjusted(inset, inset, -inset, -inset), radius, radius)
