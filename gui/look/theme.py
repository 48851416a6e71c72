"""The visual design: colours for light and dark, spacing, type sizes and the colours of lines."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Literal, NamedTuple

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QFont, QGuiApplication, QPalette

from farewise.engine import Route

ThemeChoice = Literal["system", "light", "dark"]

# All in device-independent pixels.
SPACE_XS, SPACE_S, SPACE_M, SPACE_L = 4, 8, 12, 16
RADIUS = 8
TEXT_SMALL, TEXT_BODY, TEXT_LARGE = 11, 13, 16

#: The contrast that WCAG asks of ordinary text.
READABLE = 4.5
_NEARLY_READABLE = 3.5


class Face(NamedTuple):
    """A size, weight and slant of the application's typeface."""

    size: int
    bold: bool = False
    italic: bool = False


SMALL, SMALL_BOLD = Face(TEXT_SMALL), Face(TEXT_SMALL, True)
DETAIL, DETAIL_BOLD = Face(TEXT_BODY - 1), Face(TEXT_BODY - 1, True)
BODY, BODY_BOLD = Face(TEXT_BODY), Face(TEXT_BODY, True)
HEADING, LARGE_BOLD = Face(TEXT_LARGE - 1, True), Face(TEXT_LARGE, True)


@dataclass(frozen=True, kw_only=True)
class Theme:
    """Colours by role, as "#rrggbb", so that style sheets and painters can both use them."""

    dark: bool
    window: str
    surface: str  # cards, fields and plots
    hover: str
    border: str
    text: str
    muted: str  # secondary text
    faint: str  # disabled text and quiet marks
    accent: str
    on_accent: str
    accent_soft: str
    good: str
    warning: str
    warning_soft: str
    danger: str
    danger_soft: str
    land: str
    water: str
    water_text: str
    park: str
    wood: str
    sand: str
    street: str
    street_edge: str
    main_road: str
    motorway: str
    footpath: str
    railway: str
    unmapped: str  # beyond the extract, where land cannot be told from water
    district_text: str
    landmark_text: str
    reach: tuple[str, ...]  # from near to far
    fares: tuple[str, ...]  # from cheap to dear


LIGHT = Theme(
    dark=False,
    window="#f4f5f7",
    surface="#ffffff",
    hover="#eceff3",
    border="#d9dde3",
    text="#1a212b",
    muted="#5a6573",
    faint="#98a1ad",
    accent="#0a7568",
    on_accent="#ffffff",
    accent_soft="#e3f4f0",
    good="#17753a",
    warning="#8f5400",
    warning_soft="#fff3d9",
    danger="#bb2d2d",
    danger_soft="#fde9e7",
    land="#f1efe9",
    water="#bfdcec",
    water_text="#4a7c9b",
    park="#d5e8c9",
    wood="#c8e0bc",
    sand="#f3ead0",
    street="#ffffff",
    street_edge="#d9d4c8",
    main_road="#ffffff",
    motorway="#f9e6b8",
    footpath="#d3cbbb",
    railway="#b9b8b6",
    unmapped="#e0dfde",
    district_text="#70757f",
    landmark_text="#866a55",
    reach=("#0b6e75", "#22a08c", "#72c57f", "#c6de72", "#f7d768", "#f6ae6b"),
    fares=("#0a8f7c", "#2f74d0", "#8b55c9", "#d9730d", "#c92f5c"),
)

DARK = Theme(
    dark=True,
    window="#15191f",
    surface="#1f252d",
    hover="#2a313b",
    border="#363f4b",
    text="#e9edf2",
    muted="#a1acba",
    faint="#667181",
    accent="#41cdb6",
    on_accent="#06231f",
    accent_soft="#183734",
    good="#69d58c",
    warning="#f2bd5c",
    warning_soft="#3a2f17",
    danger="#ff8f87",
    danger_soft="#41211f",
    land="#1b2027",
    water="#12293c",
    water_text="#6590b3",
    park="#1b2e26",
    wood="#193024",
    sand="#2a2b28",
    street="#2d353f",
    street_edge="#181c22",
    main_road="#39424e",
    motorway="#4a483f",
    footpath="#353e47",
    railway="#48505c",
    unmapped="#0f1114",
    district_text="#939eae",
    landmark_text="#b39e88",
    reach=("#f6ee8a", "#a9dd6f", "#4fc38b", "#2a9c9f", "#3871ab", "#54499a"),
    fares=("#41cdb6", "#66a8ff", "#b992f5", "#f5a24a", "#ff7597"),
)

_LINE_COLORS = (
    *("#1f6fd0", "#2f5d8a", "#1d8348", "#8347bf", "#b85c00"),
    *("#0b7f8f", "#c0327c", "#5a5fd6", "#6b7a12", "#96603a"),
)


class ThemeSignals(QObject):
    """Holds the user's choice, and says when the theme in force may have changed."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.choice: ThemeChoice = "system"
        QGuiApplication.styleHints().colorSchemeChanged.connect(self.changed)


@cache
def theme_signals() -> ThemeSignals:
    """The one `ThemeSignals`. The application must exist."""
    return ThemeSignals()


def follow_theme(restyle: Callable[[], object]) -> None:
    """Call this now, and whenever the theme changes."""
    theme_signals().changed.connect(restyle)
    restyle()


def set_theme_choice(choice: ThemeChoice) -> None:
    """Follow the system, or force light or dark."""
    signals = theme_signals()
    if choice != signals.choice:
        signals.choice = choice
        signals.changed.emit()


def current_theme() -> Theme:
    """The theme in force."""
    choice = theme_signals().choice
    if choice == "system":
        return DARK if QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark else LIGHT
    return DARK if choice == "dark" else LIGHT


def palette(theme: Theme) -> QPalette:
    """The theme as a palette, for whatever no style sheet covers."""
    role = QPalette.ColorRole
    result = QPalette(QColor(theme.surface), QColor(theme.window))
    texts = (role.WindowText, role.Text, role.ButtonText)
    for color, roles in (
        (theme.surface, (role.Base, role.Button, role.ToolTipBase)),
        (theme.window, (role.AlternateBase,)),
        (theme.text, (*texts, role.ToolTipText)),
        (theme.muted, (role.PlaceholderText,)),
        (theme.border, (role.Mid,)),
        (theme.accent, (role.Highlight, role.Accent, role.Link)),
        (theme.on_accent, (role.HighlightedText,)),
    ):
        for each in roles:
            result.setColor(each, QColor(color))
    for each in texts:
        result.setColor(QPalette.ColorGroup.Disabled, each, QColor(theme.faint))
    return result


def font(face: Face = BODY) -> QFont:
    """The application's typeface at one of the type sizes."""
    result = QFont(QGuiApplication.font())
    result.setPixelSize(face.size)
    result.setItalic(face.italic)
    result.setWeight(QFont.Weight.DemiBold if face.bold else QFont.Weight.Normal)
    return result


def _luminance(color: QColor | str) -> float:
    rgb = QColor(color)
    parts = rgb.redF(), rgb.greenF(), rgb.blueF()
    red, green, blue = (part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4 for part in parts)
    return float(0.2126 * red + 0.7152 * green + 0.0722 * blue)


def contrast(first: QColor | str, second: QColor | str) -> float:
    """The WCAG contrast ratio, from 1 to 21."""
    darker, lighter = sorted((_luminance(first), _luminance(second)))
    return (lighter + 0.05) / (darker + 0.05)


def blend(first: QColor | str, second: QColor | str, share: float) -> QColor:
    """The colour that lies `share` of the way from the first to the second."""
    start, end = QColor(first), QColor(second)
    pairs = ((start.red(), end.red()), (start.green(), end.green()), (start.blue(), end.blue()))
    red, green, blue = (round(a + (b - a) * share) for a, b in pairs)
    return QColor(red, green, blue)


def translucent(color: QColor | str, opacity: float) -> QColor:
    """The colour at an opacity from 0 to 1."""
    result = QColor(color)
    result.setAlphaF(opacity)
    return result


def line_color(route: Route) -> QColor:
    """The line's own colour, or one picked by its name, the same on every run. White is GTFS's word for none.

    A colour on which white text is nearly readable is deepened until it is, since black looks muddy there.
    """
    own = QColor(f"#{route.color}")
    if own.isValid() and own != QColor("white"):
        while _NEARLY_READABLE <= contrast(own, "white") < READABLE:
            own = own.darker(103)
        return own
    return QColor(_LINE_COLORS[zlib.crc32(f"{route.agency.name}/{route.name}".encode()) % len(_LINE_COLORS)])


def map_color(route: Route, theme: Theme) -> QColor:
    """A line's colour, moved towards the text's until it stands out from the land."""
    color = line_color(route)
    while contrast(color, theme.land) < (3.0 if theme.dark else 1.7):
        color = blend(color, theme.text, 0.1)
    return color


def badge_text_color(route: Route) -> QColor:
    """The feed's text colour if it can be read on `line_color`, else white or black."""
    fill, own = line_color(route), QColor(f"#{route.text_color}")
    if own.isValid() and contrast(own, fill) >= READABLE:
        return own
    return QColor("white" if contrast("white", fill) >= READABLE else "black")
