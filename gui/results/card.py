"""How a card is laid out and painted."""

from dataclasses import dataclass
from functools import cached_property

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from ..controls.painting import draw_text, fill_rounded, text_width
from ..look.icons import icon
from ..look.theme import BODY, HEADING, LARGE_BOLD, RADIUS, SMALL_BOLD, SPACE_M, SPACE_S, SPACE_XS, Theme, current_theme
from . import badges
from .directions import Instruction
from .summary import Remark, Summary
from .timeline import timeline_height, timeline_picture

GAP = 6  # between cards
_PAD, _TOP, _TITLE, _CHEVRON = SPACE_M, 7, 24, 20
_BADGE_ROW = badges.HEIGHT + 3
_DIMMED = 0.65


@dataclass(frozen=True)
class Card:
    """An option at a given width. It is open if it has steps."""

    summary: Summary
    steps: tuple[Instruction, ...]
    width: int

    @property
    def head_height(self) -> int:
        """The height of the part that a closed card has too."""
        return 2 * (_TOP + 2) + _TITLE + self._last_row_top + badges.HEIGHT * (1 + len(self._foot))

    @property
    def height(self) -> int:
        """Without the gap below."""
        return self.head_height + (timeline_height(self.steps, self._room) + GAP if self.steps else 0)

    @property
    def _room(self) -> int:
        return self.width - 2 * _PAD

    @cached_property
    def _rows(self) -> list[list[badges.Badge]]:
        return badges.badge_rows(self.summary.lines, self._room)

    @property
    def _last_row_top(self) -> int:
        return (len(self._rows) - 1) * _BADGE_ROW

    @cached_property
    def _note_fits_beside(self) -> bool:
        lines = sum(badges.badge_width(badge, self._room) + SPACE_XS for badge in self._rows[-1])
        return lines + text_width(self.summary.note, SMALL_BOLD) + SPACE_XS <= self._room

    @cached_property
    def _duration_fits_beside(self) -> bool:
        """With the chevron, so that a card keeps its height when it is selected."""
        parts = (self.summary.times, HEADING), (self.summary.duration, BODY), (self.summary.fare, LARGE_BOLD)
        return sum(text_width(*part) for part in parts) + 2 * SPACE_S + _CHEVRON <= self._room

    @cached_property
    def _foot(self) -> list[list[Remark]]:
        """The lines of words under the badges."""
        lines: list[list[Remark]] = []
        room = 0
        duration = [] if self._duration_fits_beside else [Remark(self.summary.duration, "muted")]
        for remark in (*duration, *([] if self._note_fits_beside else [self._note]), *self.summary.remarks):
            width = text_width(remark.text, SMALL_BOLD)
            if width > room:
                lines.append([])
                room = self._room
            lines[-1].append(remark)
            room -= width + SPACE_M
        return lines

    @property
    def _note(self) -> Remark:
        summary = self.summary
        return Remark(summary.note, "warning" if summary.over_budget else "good" if summary.saves else "muted")

    def paint(self, painter: QPainter, top: int, *, selected: bool, hovered: bool, focused: bool) -> None:
        """Draw the card from this height down."""
        theme, dimmed = current_theme(), self.summary.over_budget and not selected
        color = QColor(theme.accent if selected else theme.faint if hovered else theme.border)
        style = Qt.PenStyle.DashLine if self.summary.over_budget else Qt.PenStyle.SolidLine
        edge = QPen(color, 2.5 if selected and focused else 1.5 if selected else 1, style)
        fill = QColor(theme.window if dimmed and not hovered else theme.surface)
        fill_rounded(painter, QRect(0, top, self.width, self.height), fill, RADIUS + 2, edge)
        title = QRect(_PAD, top + _TOP, self.width - 2 * _PAD, _TITLE)
        self._paint_lines(painter, theme, QRect(_PAD, title.bottom() + 3, title.width(), badges.HEIGHT), dimmed)
        if self.steps:
            picture = timeline_picture(self.steps, title.width(), theme, painter.device().devicePixelRatioF())
            painter.drawPixmap(_PAD, top + self.head_height, picture)
        if selected and self.summary.lines:
            title.adjust(0, 0, -_CHEVRON, 0)
            chevron = QRect(title.right() + 3, title.top(), _CHEVRON - 2, _TITLE)
            icon("up" if self.steps else "down", theme.accent).paint(painter, chevron)
        self._paint_title(painter, theme, title, dimmed)

    def _paint_title(self, painter: QPainter, theme: Theme, box: QRect, dimmed: bool) -> None:
        summary, ink = self.summary, theme.muted if dimmed else theme.text
        box.adjust(0, 0, -draw_text(painter, box, summary.fare, LARGE_BOLD, ink, right=True) - SPACE_S, 0)
        box.adjust(draw_text(painter, box, summary.times, HEADING, ink) + SPACE_S, 2, 0, 0)
        if self._duration_fits_beside:
            draw_text(painter, box, summary.duration, BODY, theme.muted)

    def _paint_lines(self, painter: QPainter, theme: Theme, box: QRect, dimmed: bool) -> None:
        painter.setOpacity(_DIMMED if dimmed else 1)
        for count, row in enumerate(self._rows):
            badges.paint_badges(painter, box.translated(0, count * _BADGE_ROW), row)
        painter.setOpacity(1)
        box = box.translated(0, self._last_row_top)
        colors = {"good": theme.good, "warning": theme.warning, "muted": theme.muted}
        if self._note_fits_beside:
            draw_text(painter, box, self._note.text, SMALL_BOLD, colors[self._note.tone], right=True)
        for count, remarks in enumerate(self._foot, 1):
            line = box.translated(0, count * badges.HEIGHT + 2)
            for text, tone in remarks:
                line.adjust(draw_text(painter, line, text, SMALL_BOLD, colors[tone]) + SPACE_M, 0, 0, 0)
