"""Strokes that the hand-painted lists share."""

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen

_ONE_LINE = Qt.AlignmentFlag.AlignVCenter.value | Qt.TextFlag.TextSingleLine.value
_LEFT, _RIGHT = _ONE_LINE | Qt.AlignmentFlag.AlignLeft.value, _ONE_LINE | Qt.AlignmentFlag.AlignRight.value


def draw_text(painter: QPainter, box: QRect, text: str, font: QFont, color: str | QColor, right: bool = False) -> int:
    """Draw one line of plain text, cut short to fit. Returns its width."""
    if not text:
        return 0
    painter.setFont(font)
    painter.setPen(QColor(color))
    metrics = painter.fontMetrics()
    width = metrics.horizontalAdvance(text)
    if width > box.width():
        text, width = metrics.elidedText(text, Qt.TextElideMode.ElideRight, box.width()), box.width()
    painter.drawText(box, _RIGHT if right else _LEFT, text)
    return width


def fill_rounded(
    painter: QPainter, box: QRect | QRectF, color: QColor, radius: float, edge: QPen | None = None
) -> None:
    """Fill a box with rounded corners, and perhaps outline it on the inside."""
    inset = edge.widthF() / 2 if edge else 0
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(edge or Qt.PenStyle.NoPen)
    painter.setBrush(color)
    painter.drawRoundedRect(QRectF(box).adjusted(inset, inset, -inset, -inset), radius, radius)
