"""The widget under the map: it paints the scene, and turns the mouse and the keys into signals."""

from collections.abc import Callable

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, QUrl, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QDesktopServices,
    QFocusEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
)
from PySide6.QtWidgets import QApplication, QFrame, QMenu, QToolTip

from ..controls.parts import Button, column
from ..look.icons import icon
from ..look.sprites import round_pen
from ..look.theme import SPACE_M, current_theme
from ..words import format
from .camera import Camera
from .frame import Frame, unproject
from .furniture import credit_link
from .labels import LabelLayout
from .scene import Scene
from .vehicles import vehicle_at

_PAN_STEP = 60
_LABELS_RIDE = 200  # pixels of a drag after which they are placed anew
_ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, -1), Qt.Key.Key_Down: (0, 1)}
_KEYBOARD_REACH = 40  # pixels from the crosshair within which Enter picks a stop


class Canvas(pg.GraphicsView):  # type: ignore[misc]
    """Use it on the window's thread only."""

    option_hovered = Signal(int)
    option_selected = Signal(int)
    place_clicked = Signal(object)
    origin_requested = Signal(float, float)
    destination_requested = Signal(float, float)
    overlay_clicked = Signal(object)
    fit_requested = Signal()

    def __init__(self) -> None:
        super().__init__(background=None)
        self.camera, self.picture, self.buttons = Camera(), Scene(self), QFrame(self)
        self.buttons.setProperty("role", "tools")
        self._tools = column(spacing=0, margins=(2, 2, 2, 2))
        self.buttons.setLayout(self._tools)
        self._pressed_at: QPointF | None = None
        self._dragged_from: Frame | None = None  # the view that the labels were placed for, while a button is down
        self._pointed_option = -1
        self._crosshair = False
        self.setCentralItem(self.camera)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.viewport().setAutoFillBackground(False)
        self.camera.moved.connect(self._follow_camera)
        self.picture.changed.connect(self.redraw)

    def frame(self) -> Frame:
        """What is in view."""
        return self.camera.frame(self.devicePixelRatioF())

    def labels(self) -> LabelLayout:
        """The tags and names in view."""
        return self.picture.layout(self.frame(), QRectF(self.buttons.geometry()))

    def redraw(self) -> None:
        """Paint again soon."""
        self.viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Paint in pixels. The graphics scene holds only the camera, which has nothing to show."""
        with QPainter(self.viewport()) as painter:
            self.picture.paint(painter, self.frame(), QRectF(self.buttons.geometry()), self._dragged_from)
            if self._crosshair:
                self._paint_crosshair(painter)

    def viewportEvent(self, event: QEvent) -> bool:
        """Show tooltips, and follow a move to a screen of another scale factor."""
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            text = self.tip_at(QPointF(event.pos()))
            QToolTip.showText(event.globalPos(), format.tooltip(text) if text else "", self)
            return True
        if event.type() == QEvent.Type.DevicePixelRatioChange:
            self._follow_camera()
        return bool(super().viewportEvent(event))

    def tip_at(self, pixel: QPointF) -> str:
        """The plain text of the tooltip at a pixel."""
        content, frame = self.picture.content, self.frame()
        if link := self._link_at(pixel):
            return link
        if vehicle := vehicle_at(frame, content.vehicles, pixel):
            return vehicle.tooltip
        if point := content.overlay.point_at(frame, pixel.x(), pixel.y()):
            return point.tooltip
        place = content.place_at(frame, pixel.x(), pixel.y())
        return "\n".join(filter(None, (place.name, ", ".join(place.operators)))) if place else ""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Note where a click may have begun."""
        super().mousePressEvent(event)
        self._pressed_at = event.position() if event.button() == Qt.MouseButton.LeftButton else None
        self._dragged_from = None if self._pressed_at is None else self.frame()
        self._show_crosshair(False)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Hover, or let the camera drag."""
        super().mouseMoveEvent(event)
        pixel, slack = event.position(), QApplication.startDragDistance()
        if not event.buttons():
            self._point_at(self._option_at(pixel))
            is_live = self._pointed_option >= 0 or self.tip_at(pixel)
            self.viewport().setCursor(Qt.CursorShape.PointingHandCursor if is_live else Qt.CursorShape.ArrowCursor)
        elif self._pressed_at is not None and (pixel - self._pressed_at).manhattanLength() > slack:
            self._pressed_at = None
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        """A press that did not drag is a click."""
        super().mouseReleaseEvent(event)
        self.viewport().unsetCursor()
        pixel, self._pressed_at, self._dragged_from = self._pressed_at, None, None
        self.redraw()
        if pixel is not None:
            self._click(pixel)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Zoom in."""
        if event.button() == Qt.MouseButton.LeftButton:
            self.camera.zoom(2, event.position())

    def leaveEvent(self, event: QEvent) -> None:
        """End the hover."""
        super().leaveEvent(event)
        self._point_at(-1)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        """Offer the point as From or To. From the keyboard, the point is the crosshair."""
        by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        self._open_menu(event.pos() if by_mouse else self.viewport().rect().center())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Arrows pan, + and − zoom, 0 fits, and Enter picks the stop under the crosshair."""
        key, middle = event.key(), self.viewport().rect().center()
        if key in _ARROWS:
            step = _PAN_STEP // 6 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else _PAN_STEP
            self.camera.pan(*(step * way for way in _ARROWS[Qt.Key(key)]))
        elif key in (Qt.Key.Key_Plus, Qt.Key.Key_Equal, Qt.Key.Key_Minus):
            self.camera.zoom(0.5 if key == Qt.Key.Key_Minus else 2)
        elif key in (Qt.Key.Key_0, Qt.Key.Key_Home):
            self.fit_requested.emit()
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if place := self.picture.content.place_at(self.frame(), middle.x(), middle.y(), _KEYBOARD_REACH):
                self.place_clicked.emit(place)
        else:
            event.ignore()
            return
        self._show_crosshair(True)

    def focusInEvent(self, event: QFocusEvent) -> None:
        """Show where the keys act."""
        super().focusInEvent(event)
        self._show_crosshair(event.reason() in (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason))

    def focusOutEvent(self, event: QFocusEvent) -> None:
        """Hide the crosshair."""
        super().focusOutEvent(event)
        self._show_crosshair(False)

    def _add_button(self, picture: str, name: str, action: Callable[[], None]) -> None:
        button = Button(action=action, role="tool", picture=picture, name=name)
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the map has a key for each
        self._tools.addWidget(button)
        self.buttons.adjustSize()

    def _follow_camera(self) -> None:
        self.buttons.move(self.width() - self.buttons.width() - SPACE_M, SPACE_M)
        frame = self.frame()
        if self._dragged_from and max(map(abs, frame.shift_from(self._dragged_from))) > _LABELS_RIDE:
            self._dragged_from = frame
        self.picture.look_at(frame)
        self.redraw()

    def _link_at(self, pixel: QPointF) -> str:
        return credit_link(self.picture.content, self.frame(), current_theme(), self.picture.streets.credit, pixel)

    def _option_at(self, pixel: QPointF) -> int:
        tagged = self.labels().option_at(pixel)
        return tagged if tagged >= 0 else self.picture.content.option_at(self.frame(), pixel.x(), pixel.y())

    def _point_at(self, option: int) -> None:
        if option != self._pointed_option:
            self._pointed_option = self.picture.content.hovered = option
            self.redraw()
            self.option_hovered.emit(option)

    def _click(self, pixel: QPointF) -> None:
        content, frame, option = self.picture.content, self.frame(), self._option_at(pixel)
        on_tag = self.labels().option_at(pixel) >= 0
        if link := self._link_at(pixel):
            QDesktopServices.openUrl(QUrl(link))
        elif not on_tag and (point := content.overlay.point_at(frame, pixel.x(), pixel.y())):
            self.overlay_clicked.emit(point.key)
        elif on_tag or option not in (-1, content.selected):
            content.selected = option
            self.redraw()
            self.option_selected.emit(option)
        elif place := content.place_at(frame, pixel.x(), pixel.y()):
            self.place_clicked.emit(place)

    def _open_menu(self, pixel: QPoint) -> None:
        network = self.picture.content.network
        if network is None or network.bounds is None:
            return
        lat, lon = unproject(*self.frame().to_plane(pixel.x(), pixel.y()))
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction(icon("origin"), "From here", lambda: self.origin_requested.emit(lat, lon))
        menu.addAction(icon("pin"), "To here", lambda: self.destination_requested.emit(lat, lon))
        menu.popup(self.viewport().mapToGlobal(pixel))

    def _show_crosshair(self, shown: bool) -> None:
        self._crosshair = shown
        self.redraw()

    def _paint_crosshair(self, painter: QPainter) -> None:
        theme, box = current_theme(), QRectF(self.viewport().rect())
        for pen in (round_pen(theme.surface, 4), round_pen(theme.accent, 2)):
            painter.setPen(pen)
            for way in _ARROWS.values():
                painter.drawLine(box.center() + QPointF(*way) * 5, box.center() + QPointF(*way) * 12)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(box.adjusted(1, 1, -1, -1))
