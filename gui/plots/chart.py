"""What the plots share: a pyqtgraph plot in the theme's colours, zoom and pan, and a message while it is empty.

pyqtgraph scales and clips the data, and draws its curves and marks. Words are drawn over it from cached images,
since its own text items take HTML, do not avoid one another, and are too slow for every move of a slider.
"""

import math

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QTransform
from PySide6.QtWidgets import QWidget

from ..controls.painting import fill_rounded
from ..controls.parts import Button
from ..look.sprites import Sprite, round_pen, smooth_painter, text_sprite
from ..look.theme import SMALL, SPACE_L, SPACE_S, Face, Theme, current_theme, font, theme_signals
from .axis import RoundAxis

#: The lowest and the highest value along an axis.
Span = tuple[float, float]
SNAP = 6  # pixels that the pointer may move in a click, or miss a line by
_ZOOM_KEYS: dict[int, float] = {Qt.Key.Key_Plus: 0.5, Qt.Key.Key_Equal: 0.5, Qt.Key.Key_Minus: 2}


class Chart(pg.GraphicsView):  # type: ignore[misc]
    """The wheel zooms and a drag pans, sideways and never beyond the data. A button then shows all of it again.

    A subclass fills in the hooks at the end. Their positions are pixels.
    """

    _button_top = 3
    _items_placed = False

    def __init__(self, name: str, message: str, across: RoundAxis, up: RoundAxis) -> None:
        super().__init__(background=None)
        self.across, self.up = across, up
        self._whole: tuple[Span, Span] = (0, 1), (0, 1)
        self._pressed_at: QPointF | None = None
        self._dragged_to: QPointF | None = None  # None until a press has become a drag
        self.view_box = pg.ViewBox(enableMenu=False, defaultPadding=0)
        self.view_box.setMouseEnabled(x=True, y=False)
        self.view_box.disableAutoRange()
        # A PlotItem would do this, but it also builds menus and two more axes, which takes longer than a frame.
        self.centralLayout.setSpacing(0)
        for item, cell in ((up, (0, 0)), (self.view_box, (0, 1)), (across, (1, 1))):
            self.centralLayout.addItem(item, *cell)
        across.linkToView(self.view_box)
        up.linkToView(self.view_box)
        self.whole_button = Button("Show all", self.show_all, role="chip", picture="fit")
        self.whole_button.setParent(self)
        self.whole_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # it has a key
        self.setAccessibleName(name)
        self.setMinimumSize(320, 120)
        self.setAcceptDrops(False)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCacheMode(self.CacheModeFlag.CacheNone)
        self.setViewportUpdateMode(self.ViewportUpdateMode.NoViewportUpdate)  # items change during the paint
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.viewport().setAutoFillBackground(False)
        self._set_margins()
        self.show_message(message)
        for signal in (self.view_box.sigRangeChanged, self.view_box.sigResized, theme_signals().changed):
            signal.connect(self._refresh)

    def show_message(self, text: str) -> None:
        """Show this in place of the plot, or with "" the plot."""
        self._message = text
        self.setInteractive(not text)
        self._refresh()

    def summary(self) -> str:
        """What the plot says, in words."""
        return self._message or self._describe()

    @property
    def is_zoomed(self) -> bool:
        """Whether part of the data is out of view."""
        return bool(self.view_box.viewRect().width() < (self._whole[0][1] - self._whole[0][0]) * 0.999)

    def show_all(self) -> None:
        """Undo all zoom and pan."""
        self.view_box.setXRange(*self._whole[0])

    def close(self) -> bool:
        """Hide. pyqtgraph's own would delete the items while signals can still reach them."""
        return QWidget.close(self)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if not self._message and event.button() == Qt.MouseButton.LeftButton:
            self._pressed_at = event.position()
            self._press(event.position())

    mouseDoubleClickEvent = mousePressEvent

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixel = event.position()
        if self._message or self._pressed_at is None:
            self.viewport().setCursor(Qt.CursorShape.ArrowCursor if self._message else self._hover(pixel))
        elif self._dragged_to is not None or (pixel - self._pressed_at).manhattanLength() > SNAP:
            last, self._dragged_to = self._pressed_at if self._dragged_to is None else self._dragged_to, pixel
            self._drag(last, pixel)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pixel, dragged, self._pressed_at, self._dragged_to = self._pressed_at, self._dragged_to, None, None
        if pixel is not None and dragged is None and not self._message:
            self._click(pixel)

    def leaveEvent(self, event: QEvent) -> None:
        if not self._message:
            self._hover(QPointF(-math.inf, 0))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """+ and − zoom, and 0 shows all."""
        if factor := _ZOOM_KEYS.get(event.key()):
            self.view_box.scaleBy(x=factor)
        elif event.key() == Qt.Key.Key_0:
            self.show_all()
        elif self._message or not self._key(event.key()):
            event.ignore()

    def focusInEvent(self, event: QEvent) -> None:
        self.viewport().update()

    focusOutEvent = focusInEvent

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = current_theme()
        if not self._message:
            if not self._items_placed:  # once, however many changes a move of a slider has made
                self._items_placed = True
                self._place_items(theme)
            super().paintEvent(event)
        with smooth_painter(self.viewport()) as painter:
            if self._message:
                painter.fillRect(self.rect(), QColor(theme.surface))
                painter.setFont(font())
                painter.setPen(QColor(theme.muted))
                box = self.rect().adjusted(SPACE_L, 0, -SPACE_L, 0)
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self._message)
            else:
                self._annotate(painter, theme, self._area)
            if self.hasFocus():
                fill_rounded(painter, self.rect(), QColor("transparent"), 0, round_pen(theme.accent, 2))

    def drawBackground(self, painter: QPainter, rect: QRectF) -> None:
        painter.fillRect(rect, QColor(current_theme().surface))

    @property
    def _area(self) -> QRectF:
        """Where the data goes."""
        return QRectF(self.view_box.geometry())

    def _to_pixels(self) -> QTransform:
        self.view_box.updateMatrix()
        return QTransform(self.view_box.childGroup.sceneTransform())

    def _x_of(self, value: float) -> float:
        return self._to_pixels().map(QPointF(value, 0)).x()

    def _to_data(self, pixel: QPointF) -> QPointF:
        return self._to_pixels().inverted()[0].map(pixel)

    def _set_margins(self, top: int = 32, right: int = SPACE_L) -> None:
        self.centralLayout.setContentsMargins(SPACE_S, top, right, 0)
        self.centralLayout.activate()

    def _show_data(self, across: Span, up: Span, near: Span | None = None) -> None:
        """Show new data, whole unless a part is `near`. An old zoom is dropped, since it might hold none of it."""
        self._whole = across, up
        # `setLimits` would first move the old view into them, and all the items with it.
        self.view_box.state["limits"].update(xLimits=list(across), xRange=[self.across.closest(*across), None])
        self.view_box.setRange(xRange=near or across, yRange=up)
        self.show_message("")

    def _reveal(self, x: float) -> None:
        """Pan to a value if it is out of view, but never from under a pressed mouse."""
        view = self.view_box.viewRect()
        if self._pressed_at is None and not view.left() <= x <= view.right():
            self.view_box.translateBy(x=x - view.center().x())

    def _refresh(self) -> None:
        """Follow a change of the data, the view or the theme."""
        self.whole_button.setVisible(not self._message and self.is_zoomed)
        self.whole_button.move(self.width() - self.whole_button.width() - SPACE_S, self._button_top)
        self._items_placed = False
        self.setAccessibleDescription(self.summary())
        self.viewport().update()

    def _text(self, text: str, color: str, face: Face = SMALL, halo: str = "") -> Sprite:
        widest = self.width() - round(self._area.left()) - SPACE_L
        return text_sprite(text, color, self.devicePixelRatioF(), face, halo=halo, widest=widest)

    def _describe(self) -> str:
        raise NotImplementedError

    def _place_items(self, theme: Theme) -> None:
        """Give pyqtgraph's items their data and colours."""

    def _annotate(self, painter: QPainter, theme: Theme, area: QRectF) -> None:
        """Draw the words."""

    def _click(self, pixel: QPointF) -> None:
        """A press has ended without a drag."""

    def _press(self, pixel: QPointF) -> None:
        """A click or a drag begins."""

    def _drag(self, last: QPointF, pixel: QPointF) -> None:
        self.view_box.translateBy(x=(self._to_data(last) - self._to_data(pixel)).x())

    def _hover(self, pixel: QPointF) -> Qt.CursorShape:
        """Follow the pointer, and say which cursor suits it."""
        return Qt.CursorShape.OpenHandCursor if self.is_zoomed else Qt.CursorShape.ArrowCursor

    def _key(self, key: int) -> bool:
        """Act on a key, and say whether it means anything here."""
        return False
