"""Line icons on a 24-unit grid, and the application's icon. They are SVG paths, rendered at each size in use."""

from functools import cache

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from .theme import current_theme


def _circle(x: float, y: float, radius: float) -> str:
    return f"M{x - radius} {y}a{radius} {radius} 0 1 0 {2 * radius} 0a{radius} {radius} 0 1 0 {-2 * radius} 0z"


def _box(x: float, y: float, width: float, height: float, corner: float = 2) -> str:
    arc, across, down = f"a{corner} {corner} 0 0 1", width - 2 * corner, height - 2 * corner
    return (
        f"M{x + corner} {y}h{across}{arc} {corner} {corner}v{down}{arc} {-corner} {corner}"
        f"h{-across}{arc} {-corner} {-corner}v{-down}{arc} {corner} {-corner}z"
    )


def _dots(*centres: tuple[float, float]) -> str:
    return "".join(_circle(x, y, 0.3) for x, y in centres)


_STAR = "M12 3.5l2.6 5.6 6.1.8-4.5 4.2 1.2 6-5.4-3-5.4 3 1.2-6L3.3 9.9l6.1-.8z"
_DIAL = _circle(12, 12, 8.5)
_PATHS = {
    "bus": _box(4.5, 3.5, 15, 14.5) + "M4.5 11.5h15M7.5 18v2.5M16.5 18v2.5" + _dots((8, 14.8), (16, 14.8)),
    "tram": _box(6, 6.5, 12, 12, 3) + "M8 3h8M12 3v3.5M6 12.5h12M9 18.5L7.5 21M15 18.5l1.5 2.5",
    "metro": _circle(12, 12, 9) + "M8 16V8.5l4 5 4-5V16",
    "rail": _box(5.5, 3, 13, 14.5, 4) + "M5.5 10.5h13M9 17.5L6.5 21M15 17.5l2.5 3.5M9 14h.1M15 14h.1",
    "ferry": "M6 17l-2-5.5L12 9l8 2.5-2 5.5M7 10.5V6h10v4.5M12 6V3M3 20q3 2 6 0q3 2 6 0q3 2 6 0",
    "cable": _box(5.5, 10, 13, 11, 3) + "M3 6l18-3M12 4.5V10M5.5 15.5h13M12 10v5.5",
    "air": "M12 3q1.5 0 1.5 3v3l7.5 5v2l-7.5-2.5V18l2 2.5h-7l2-2.5v-4.5L3 16v-2l7.5-5V6q0-3 1.5-3z",
    "other": _circle(6, 18, 2.5) + _circle(18, 6, 2.5) + "M8.5 18H10q2 0 2-2V8q0-2 2-2h1.5",
    "walk": _circle(13, 4, 1.2) + "M7 13l1.5-3.5L12.5 8l2 3.5 3 1M12.5 8l-1.5 6 3.5 3v4M11 14l-3 7",
    "wait": "M6.5 3.5h11M6.5 20.5h11M8 3.5V7l8 10v3.5M16 3.5V7L8 17v3.5",
    "swap": "M8 19V5M4.5 8.5L8 5l3.5 3.5M16 5v14M12.5 15.5L16 19l3.5-3.5",
    "star": _STAR,
    "star-filled": _STAR,
    "recent": "M4 13a8 8 0 1 0 1.5-5.7M4.5 3.5V8H9M12 8v4.5l3 1.5",
    "close": "M6.5 6.5l11 11M17.5 6.5l-11 11",
    "plus": "M12 5v14M5 12h14",
    "minus": "M5 12h14",
    "fit": "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
    "left": "M15 6l-6 6 6 6",
    "right": "M9 6l6 6-6 6",
    "up": "M6 15l6-6 6 6",
    "down": "M6 9l6 6 6-6",
    "calendar": _box(4, 5, 16, 15.5) + "M4 10h16M8.5 3v4M15.5 3v4",
    "clock": _DIAL + "M12 7.5V12l3 2",
    "ticket": "M3 6h18v4a2 2 0 0 0 0 4v4H3v-4a2 2 0 0 0 0-4zM14.5 6v2M14.5 11v2M14.5 16v2",
    "copy": _box(8.5, 8.5, 12, 12) + "M4.5 15.5h-1v-12h12v1",
    "export": "M12 15V3.5M8 7.5l4-4 4 4M4.5 13v7h15v-7",
    "open": "M3.5 19V5h6l2 2.5h9V19z",
    "link": "M9 15l6-6M11 6.5L12.5 5a4.6 4.6 0 0 1 6.5 6.5L17.5 13M13 17.5L11.5 19A4.6 4.6 0 0 1 5 12.5L6.5 11",
    "sliders": _circle(9, 7.5, 2.5) + _circle(15, 16.5, 2.5) + "M3.5 7.5h3M11.5 7.5h9M3.5 16.5h9m5 0h3",
    "info": _DIAL + "M12 11.5V16" + _dots((12, 8)),
    "warning": "M12 4l9 15.5H3zM12 10v3.5M12 16.6v.1",
    "check": "M5 12.5l4.5 4.5L19 7.5",
    "pin": "M12 21q-7-6.5-7-11a7 7 0 0 1 14 0q0 4.5-7 11z" + _circle(12, 10, 2.2),
    "origin": _circle(12, 12, 6.5) + _circle(12, 12, 1),
    "address": "M3.5 11.5L12 4l8.5 7.5M6 9.5V20h12V9.5M10 20v-5.5h4V20",
    "street": "M8 4L4 20M16 4l4 16M12 4.5v2.5M12 10.5v3M12 17v3",
    "district": "M3 20.5h18M5 20.5V10h6M11 20.5V4h8v16.5M15 8.5v.1M15 12.5v.1M15 16.5v.1",
    "landmark": "M6 21V3.5M6 4.5h12.5L15.5 9l3 4.5H6",
    "health": "M9.5 4h5v5.5H20v5h-5.5V20h-5v-5.5H4v-5h5.5z",
    "shop": "M5.5 8h13l1 12.5h-15zM9 11V6.5a3 3 0 0 1 6 0V11",
    "food": "M5 3.5V8a3 3 0 0 0 6 0V3.5M8 3.5v17M18.5 20.5v-17q-4 2.5-4 10h4",
    "school": "M2.5 9.5L12 5l9.5 4.5L12 14zM6.5 12v4.5q5.5 4 11 0V12",
    "park": "M12 3l-5 7h2.5L5 16.5h14L14.5 10H17zM12 16.5V21",
    "hotel": "M3 5.5V19M3 15.5h18M21 19v-7a3 3 0 0 0-3-3h-7v6.5" + _circle(7, 11.8, 1.2),
    "parking": _box(4, 4, 16, 16, 3) + "M9.5 16.5v-9H13a2.7 2.7 0 0 1 0 5.4H9.5",
    "fuel": "M5 20.5V4h9v16.5M3.5 20.5h12M5 10.5h9M14 13h2.5v3.5a1.7 1.7 0 0 0 3.5 0V9l-3-3",
    "more": _circle(12, 5.5, 0.7) + _circle(12, 12, 0.7) + _circle(12, 18.5, 0.7),
    "search": _circle(10.5, 10.5, 6.5) + "M15.5 15.5l5 5",
    "live": "M5 4a15 15 0 0 1 15 15M5 10.5a8.5 8.5 0 0 1 8.5 8.5" + _circle(6, 18, 1.2),
    "back": "M9 5L4 10l5 5M4 10h11a4.5 4.5 0 0 1 0 9h-3",
    "repeat": "M17 3l3.5 3.5L17 10M20.5 6.5H8a4 4 0 0 0-4 4v1M7 21l-3.5-3.5L7 14M3.5 17.5H16a4 4 0 0 0 4-4v-1",
    "people": _circle(9, 8, 3.2) + "M3 20a6 6 0 0 1 12 0M16 5a3.2 3.2 0 0 1 0 6M18 14.8a6 6 0 0 1 3 5.2",
    "pencil": "M4 20l1-4.5L16.5 4 20 7.5 8.5 19zM14 6.5l3.5 3.5",
    "tack": "M8 3.5h8M9.5 3.5V10L6 15h12l-3.5-5V3.5M12 15v6",
    "labels": "M4 4h8l8.5 8.5-8 8L4 12z" + _dots((8.5, 8.5)),
}

# The price/time staircase, drawn as a line with a stop at each end.
_APPLICATION = (
    f'<path d="{_box(1, 1, 22, 22, 5.5)}" fill="#0a7568"/>'
    '<path d="M7 7h3q2 0 2 2v6q0 2 2 2h3" fill="none" stroke="#fff" stroke-width="2"/>'
    f'<path d="{_circle(6.5, 7, 2)}" fill="#0a7568" stroke="#fff" stroke-width="1.5"/>'
    f'<path d="{_circle(17.2, 17, 3)}" fill="#ffd166"/>'
)


def _render(body: str, sizes: tuple[int, ...]) -> QIcon:
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24">{body}</svg>'
    renderer, result = QSvgRenderer(QByteArray(svg.encode())), QIcon()
    for size in sizes:
        pixmap = QPixmap(size, size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            renderer.render(painter)
        result.addPixmap(pixmap)
    return result


@cache
def _line_icon(name: str, color: str) -> QIcon:
    fill = color if name.endswith("-filled") else "none"
    stroke = f'stroke="{color}" stroke-width="1.9" stroke-linecap="round" stroke-linejoin="round"'
    return _render(f'<path d="{_PATHS[name]}" fill="{fill}" {stroke}/>', (16, 20, 24, 32, 48, 64))


def icon(name: str, color: str | None = None) -> QIcon:
    """An icon by name; each mode has one. It takes the theme's text colour unless given another."""
    return _line_icon(name, color or current_theme().text)


def app_icon() -> QIcon:
    """The application's icon."""
    return _render(_APPLICATION, (16, 24, 32, 48, 64, 128, 256))
