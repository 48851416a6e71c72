import datetime
import itertools

import pytest
from PySide6.QtCore import QLocale
from PySide6.QtGui import QTextDocument

from farewise.engine import Place
from farewise.engine.fares import POINTS, RIDES, Currency
from farewise.engine.gtfs.model import MODES, Agency, Route
from farewise.engine.text.signs import bound_for
from farewise.gui.controls.place_list import PlaceRow
from farewise.gui.look import theme
from farewise.gui.look.icons import app_icon, icon
from farewise.gui.words import format as fmt
from farewise.gui.words.clock import GraphClock

from .conftest import ODD_NAME, record


def spaced(text):
    return " ".join(text.split())


def route(color="", text_color="", name="7"):
    return Route("feed", name, name, "", "bus", Agency("feed", "a", "Agency"), color, text_color)


@pytest.mark.parametrize(
    ("locale", "amount", "currency", "expected"),
    [
        ("en_US", 600, Currency.of("USD"), "$6.00"),
        ("C", 600, Currency.of("USD"), "$6.00"),
        ("de_DE", 123450, Currency.of("EUR"), "1.234,50 €"),
        ("en_US", 1200, Currency.of("JPY"), "¥1,200"),
        ("en_CA", 600, Currency.of("USD"), "USD 6.00"),
        ("en_US", 1250, Currency.of("KWD"), "KWD 1.250"),
        ("de_DE", 250, Currency.of("XXX"), "2,50"),
        ("en_US", 3, RIDES, "3 rides"),
        ("en_US", 1, RIDES, "1 ride"),
        ("en_US", 12, POINTS, "12 points"),
    ],
)
def test_money_follows_the_locale(locale, amount, currency, expected):
    QLocale.setDefault(QLocale(locale))
    assert spaced(fmt.money(amount, currency)) == expected


@pytest.mark.parametrize(
    ("locale", "seconds", "expected"),
    [
        ("en_GB", 29_520, "08:12"),
        ("C", 29_559, "08:12"),
        ("en_US", 72_720, "8:12 PM"),
        ("en_GB", 90_600, "01:10 +1"),
        ("en_GB", -600, "23:50 −1"),
    ],
)
def test_clock_follows_the_locale_and_marks_other_days(locale, seconds, expected):
    QLocale.setDefault(QLocale(locale))
    assert spaced(fmt.clock(seconds)) == expected


def test_durations_dates_and_distances():
    assert [fmt.duration(each) for each in (0, 5, 1260, 3590, 4920)] == [
        "0 min",
        "1 min",
        "21 min",
        "1 h",
        "1 h 22 min",
    ]
    assert (GraphClock(0, 9).duration(7), GraphClock(0, 9).text(90_000)) == ("7", "90000")
    assert fmt.day(datetime.date(2018, 8, 29)) == "Wed 29 Aug"
    assert [fmt.distance(each) for each in (240, 999.7, 1540)] == ["240 m", "1 km", "1.5 km"]


def test_a_tooltip_shows_markup_as_text():
    document = QTextDocument()
    document.setHtml(fmt.tooltip(ODD_NAME))
    assert document.toPlainText() == ODD_NAME


@pytest.mark.parametrize("colors", [theme.LIGHT, theme.DARK])
def test_text_is_readable_on_every_fill(colors):
    texts = (colors.text, colors.muted, colors.accent, colors.good, colors.warning, colors.danger)
    pairs = [*itertools.product(texts, (colors.window, colors.surface, colors.land)), (colors.on_accent, colors.accent)]
    assert [pair for pair in pairs if theme.contrast(*pair) < theme.READABLE] == []


def test_any_line_has_a_readable_badge_and_shows_on_the_map():
    for parts in itertools.product(("00", "77", "cc", "ff"), repeat=3):
        line = route("".join(parts), text_color="".join(parts))
        assert theme.contrast(theme.badge_text_color(line), theme.line_color(line)) >= theme.READABLE
        for colors in (theme.LIGHT, theme.DARK):
            assert theme.contrast(theme.map_color(line, colors), colors.land) >= 1.7


def test_a_line_keeps_its_own_colour_or_gets_a_stable_one():
    assert theme.line_color(route("D00000")).name() == "#d00000"
    assert theme.line_color(route("nonsense")) == theme.line_color(route("FFFFFF")) == theme.line_color(route())
    assert len({theme.line_color(route(name=str(number))).name() for number in range(30)}) > 5


def test_choosing_a_theme_announces_it_once():
    changes = record(theme.theme_signals().changed)
    theme.set_theme_choice("dark")
    theme.set_theme_choice("dark")
    assert (theme.current_theme(), len(changes)) == (theme.DARK, 1)


def test_each_mode_has_an_icon_of_its_own():
    images = [each.pixmap(24).toImage() for each in (app_icon(), *map(icon, MODES))]
    assert len({bytes(image.constBits()) for image in images}) == len(MODES) + 1


@pytest.mark.parametrize(
    ("sign", "expected"),
    [
        ("Palo Alto Station", "to Palo Alto Station"),
        ("North to University Area", "North to University Area"),
        ("TO DOWNTOWN", "TO DOWNTOWN"),
        ("Inbound", "Inbound"),
        ("", ""),
    ],
)
def test_a_headsign_that_says_which_way_gets_no_second_preposition(sign, expected):
    assert bound_for(sign) == expected


def test_a_station_where_buses_also_call_has_the_icon_of_its_trains():
    assert PlaceRow(Place("feed:central", "Central", 40, -75, modes=("bus", "metro"))).icon_name == "metro"
