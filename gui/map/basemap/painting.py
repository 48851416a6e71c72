"""The artist of the basemap's shapes."""

from collections.abc import Iterator

from PySide6.QtGui import QColor, QPainter

from ...look.theme import Theme, blend
from ..frame import Frame
from .drawing import BasemapDrawing, ClassLines, Storey

_NARROWEST_CASED = 2.2  # pixels
_BRIDGE_DETAIL = 14  # metres to a pixel, below which a bridge has parapets


def draw_basemap(basemap: BasemapDrawing, theme: Theme, painter: QPainter, frame: Frame) -> Iterator[None]:
    """Everything but the names. Tunnels are drawn only for roads, and faintly."""
    painter.fillRect(0, 0, frame.width + 1, frame.height + 1, QColor(theme.land))
    yield from basemap.bare.fill(painter, frame, blend(theme.land, theme.unmapped, 0.25))
    for kind, patches in basemap.green.items():
        yield from patches.fill(painter, frame, _green(kind, theme))
    yield from draw_waters(basemap, theme.water, painter, frame)
    storeys: tuple[Storey, ...] = ("tunnel", "ground", "bridge")
    for storey in storeys:
        yield from _draw_storey(basemap, storey, theme, painter, frame)
    yield from basemap.unknown.fill(painter, frame, theme.unmapped)


def draw_waters(basemap: BasemapDrawing, color: str, painter: QPainter, frame: Frame) -> Iterator[None]:
    """The sea, lakes, rivers and streams."""
    yield from basemap.water.fill(painter, frame, color)
    for lines, width in _seen(basemap.waterways, "ground", frame):
        yield from lines.suited_to(frame).stroke(painter, frame, color, max(width, 1))


def _green(kind: str, theme: Theme) -> QColor | str:
    paler = {"reserve": 0.7, "wetland": 0.5, "grass": 0.45, "cemetery": 0.3}.get(kind, 0)
    return {"wood": theme.wood, "sand": theme.sand, "square": theme.street}.get(kind) or blend(
        theme.park, theme.land, paler
    )


def _seen(classes: list[ClassLines], storey: Storey, frame: Frame) -> list[tuple[ClassLines, float]]:
    """Those that the zoom shows, with their widths."""
    metres = frame.metres_per_pixel
    shown = (lines for lines in classes if lines.storey == storey and metres <= lines.style.farthest)
    return [(lines, lines.style.width_at(metres)) for lines in shown]


def _draw_storey(
    basemap: BasemapDrawing, storey: Storey, theme: Theme, painter: QPainter, frame: Frame
) -> Iterator[None]:
    """All edges come before any surface, so that streets run into each other at their junctions."""
    roads = _seen(basemap.roads, storey, frame)
    paths, railways = (
        [] if storey == "tunnel" else _seen(each, storey, frame) for each in (basemap.paths, basemap.railways)
    )

    def stroke(lines: ClassLines, color: QColor | str, width: float, flat_ends: bool = False) -> Iterator[None]:
        # A line thinner than a pixel is drawn a pixel wide and paler, which Qt does fastest.
        shade = blend(theme.land, color, min(1, width + 0.15) * (0.45 if storey == "tunnel" else 1))
        return lines.suited_to(frame).stroke(painter, frame, shade, max(width, 1), flat_ends=flat_ends)

    if storey == "bridge" and frame.metres_per_pixel < _BRIDGE_DETAIL:
        for lines, width in (*paths, *railways):
            yield from stroke(lines, theme.railway, width + 3, flat_ends=True)
            yield from stroke(lines, theme.land, width + 1.6, flat_ends=True)
        for lines, width in roads:
            yield from stroke(lines, theme.railway, width + 2, flat_ends=True)
    for lines, width in paths:
        yield from stroke(lines, theme.footpath, width)
    for lines, width in roads if storey == "ground" else ():
        if width >= _NARROWEST_CASED:
            yield from stroke(lines, theme.street_edge, width + 1.4)
    surfaces = dict.fromkeys(("motorway", "trunk"), theme.motorway)
    surfaces |= dict.fromkeys(("primary", "secondary"), theme.main_road)
    for lines, width in roads:
        yield from stroke(lines, surfaces.get(lines.kind, theme.street), width)
    for lines, width in railways:
        yield from stroke(lines, theme.railway, width)
