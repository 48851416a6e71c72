"""Puts the layers, the journeys and the labels together into one picture."""

from collections.abc import Hashable, Iterator
from functools import partial

from PySide6.QtCore import QObject, QPointF, QRectF, Signal
from PySide6.QtGui import QColor, QImage, QPainter

from farewise.engine.frontend import affords

from ..look.sprites import dot_sprite, draw_dot, round_pen
from ..look.theme import Theme, current_theme, translucent
from .basemap.drawing import BasemapDrawing
from .basemap.lettering import choose_names
from .basemap.painting import draw_basemap
from .content import Content
from .frame import Frame
from .furniture import furniture
from .ground import draw_backdrop, draw_network
from .labels import LabelLayout, Tag, tag_sprite
from .layer import Layer
from .routes import RoutePainter, Weight, draw_end
from .shading import draw_reach
from .tiles import StreetMap
from .vehicles import draw_vehicles

_KEPT_LAYOUTS = 128


class Scene(QObject):
    """Each stage is cached by what it depends on, so a new selection or budget costs a few copies of images.

    After changing a part of `content` that has a layer, call the `refresh_` method of that layer.
    """

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.content = Content()
        self.streets = StreetMap(self)
        self._basemap = Layer(self, 240, opaque=True)
        self._backdrop, self._network = Layer(self, 240), Layer(self, 240)
        self._reach, self._overlay = Layer(self, 60), Layer(self, 120)
        self._layers = (self._basemap, self._backdrop, self._reach, self._network, self._overlay)
        self._routes = RoutePainter()
        self._ground = QImage()
        self._ground_key: Hashable = None
        self._layouts: dict[Hashable, LabelLayout] = {}
        for signal in (self.streets.changed, *(layer.finished for layer in self._layers)):
            signal.connect(self._ground_changed)

    @property
    def is_settled(self) -> bool:
        """Whether nothing is being drawn or fetched."""
        return self.streets.is_settled and all(layer.is_settled for layer in self._layers)

    def look_at(self, frame: Frame) -> None:
        """Have the layers follow the view."""
        self.streets.look_at(frame)
        for layer in self._layers:
            layer.look_at(frame)

    def refresh_basemap(self) -> None:
        """Draw the basemap anew."""
        basemap, self.content.names = self.content.basemap, ()
        self._basemap.set_artist(partial(self._draw_basemap, basemap, current_theme()) if basemap else None)
        self._ground_changed()

    def refresh_ground(self) -> None:
        """Draw the backdrop and the network anew."""
        backdrop, network, theme = self.content.backdrop, self.content.network, current_theme()
        self._backdrop.set_artist(partial(draw_backdrop, backdrop, theme) if backdrop else None)
        self._network.set_artist(partial(draw_network, network, self.content.basemap, theme) if network else None)
        self._layouts.clear()
        self._ground_changed()

    def refresh_reach(self) -> None:
        """Draw the reach anew."""
        reach = self.content.reach
        artist = partial(draw_reach, reach, self.content.basemap, current_theme()) if reach else None
        self._reach.set_artist(artist, keep_image=True)
        if reach is None:
            self._ground_changed()

    def refresh_overlay(self) -> None:
        """Draw the overlay anew."""
        overlay = self.content.overlay
        self._overlay.set_artist(partial(overlay.draw, current_theme()) if overlay.bounds else None, keep_image=True)
        self.changed.emit()

    def stop(self) -> None:
        """End all drawing and fetching."""
        self.streets.set_source(None)
        for layer in self._layers:
            layer.set_artist(None)

    def paint(self, painter: QPainter, frame: Frame, buttons: QRectF, dragged_from: Frame | None) -> None:
        """Draw everything. Labels keep clear of `buttons`, and ride along with a drag instead of jumping about."""
        theme, content = current_theme(), self.content
        painter.drawImage(0, 0, self._ground_image(frame, theme))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._paint_journeys(painter, frame, theme)
        self._overlay.paint(painter, frame)
        labelled = dragged_from if dragged_from and dragged_from.same_zoom(frame) else frame
        painter.translate(*frame.shift_from(labelled))
        self._paint_labels(painter, frame, theme, self.layout(labelled, buttons))
        painter.resetTransform()
        pixels = frame.to_screen(content.end_points)
        for (end, _), (x, y), shown in zip(content.ends, pixels.tolist(), frame.shows(pixels), strict=True):
            if shown:
                draw_end(painter, theme, end, x, y)
        draw_vehicles(painter, frame, theme, content.vehicles)
        for box, sprite in furniture(content, frame, theme, self.streets.credit):
            sprite.draw(painter, box.x(), box.y())

    def layout(self, frame: Frame, buttons: QRectF) -> LabelLayout:
        """Where the tags and names of a view go."""
        theme = current_theme()
        reserved = [buttons, *(box for box, _ in furniture(self.content, frame, theme, self.streets.credit))]
        key = (LabelLayout.key(self.content, frame, theme), tuple(box.getRect() for box in reserved))
        if (layout := self._layouts.get(key)) is None:
            if len(self._layouts) >= _KEPT_LAYOUTS:
                self._layouts.clear()
            layout = self._layouts[key] = LabelLayout(self.content, frame, theme, reserved)
        return layout

    def _draw_basemap(self, basemap: BasemapDrawing, theme: Theme, painter: QPainter, frame: Frame) -> Iterator[None]:
        yield from draw_basemap(basemap, theme, painter, frame)
        if not self.streets.is_on:  # tiles have names of their own
            self.content.names = yield from choose_names(basemap.sites, theme, frame)

    def _ground_changed(self) -> None:
        self._ground_key = None
        self.changed.emit()

    def _ground_image(self, frame: Frame, theme: Theme) -> QImage:
        key = (frame, theme, bool(self.content.journeys))
        if self._ground_key == key:
            return self._ground
        size = round(frame.width * frame.ratio), round(frame.height * frame.ratio)
        if (self._ground.width(), self._ground.height()) != size:
            self._ground = QImage(*size, QImage.Format.Format_RGB32)
        self._ground.setDevicePixelRatio(frame.ratio)
        self._ground.fill(QColor(theme.land))
        with QPainter(self._ground) as painter:
            self._basemap.paint(painter, frame)
            self._backdrop.paint(painter, frame)
            if self.streets.paint(painter, frame):  # a veil keeps the streets quieter than the journey
                painter.fillRect(0, 0, frame.width, frame.height, translucent(theme.land, 0.72 if theme.dark else 0.35))
            painter.setOpacity(0.7 if self.content.journeys else 1)
            self._network.paint(painter, frame)
            painter.setOpacity(1)
            self._reach.paint(painter, frame)
        self._ground_key = key
        return self._ground

    def _paint_journeys(self, painter: QPainter, frame: Frame, theme: Theme) -> None:
        content = self.content
        weights: dict[int, Weight] = {content.hovered: "hovered", content.selected: "bold"}
        order = sorted(range(len(content.journeys)), key=lambda each: (each in weights, each != content.selected))
        courses = [(content.journeys[option].legs, weights.get(option, "thin")) for option in order]
        self._routes.paint(painter, frame, theme, courses)

    def _paint_labels(self, painter: QPainter, frame: Frame, theme: Theme, layout: LabelLayout) -> None:
        for tag in layout.tags:
            self._paint_leader(painter, theme, tag)
        dot = dot_sprite(2.6, theme.surface, theme.faint, frame.ratio)
        for label in (*layout.names, *layout.arrowheads, *layout.labels):
            if label.dot is not None:
                dot.draw(painter, label.dot.x() - dot.width / 2, label.dot.y() - dot.height / 2)
            label.sprite.draw(painter, label.box.x(), label.box.y())
        for tag in layout.tags:
            self._paint_tag(painter, frame, theme, tag)

    def _paint_leader(self, painter: QPainter, theme: Theme, tag: Tag) -> None:
        """A stem from the course to the nearest point of the tag's spine."""
        color = theme.accent if tag.option in (self.content.selected, self.content.hovered) else theme.muted
        inset = tag.box.height() / 2
        x = min(max(tag.anchor.x(), tag.box.left() + inset), tag.box.right() - inset)
        painter.setPen(round_pen(color, 1.4))
        painter.drawLine(tag.anchor, QPointF(x, tag.box.center().y()))
        draw_dot(painter, tag.anchor.x(), tag.anchor.y(), 2.6, color, round_pen(theme.surface, 1))

    def _paint_tag(self, painter: QPainter, frame: Frame, theme: Theme, tag: Tag) -> None:
        content = self.content
        journey = content.journeys[tag.option]
        dimmed = not affords(content.budget, journey.fare)
        chosen, hovered = tag.option == content.selected, tag.option == content.hovered
        sprite = tag_sprite(journey.tag, theme, frame.ratio, chosen=chosen, hovered=hovered, dimmed=dimmed)
        sprite.draw(painter, tag.box.x(), tag.box.y())
