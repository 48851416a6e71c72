"""Samples that released code wrote, and that are never made again. Other folders test the older ones in fixtures/."""

import datetime
import hashlib
import shutil
from pathlib import Path

import pytest
from PySide6.QtCore import QSize

from farewise.assets import WORKED_EXAMPLE_ORDER, worked_example
from farewise.engine import IndexSettings, Inspector, Planner, Progress
from farewise.engine.cities import lists, open_catalogue
from farewise.engine.streets import Walker, read_streets, reading
from farewise.gui.start.arguments import Arguments
from farewise.gui.start.shell import Shell
from tests.web import serving

FIXTURES = Path(__file__).parents[1] / "fixtures"


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("FAREWISE_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


def test_a_window_file_of_version_1_gives_the_size_and_the_colours(qtbot, home):
    shutil.copytree(FIXTURES / "window-v1", home / "settings")
    qtbot.addWidget(shell := Shell())
    shell.start(Arguments(), lambda: lambda *_: iter(()))
    assert shell.size() == QSize(640, 480)
    assert shell.centralWidget().styleSheet() == "background: #16181d; color: #e8eaed"


def test_the_label_csv_is_still_version_1():
    planner = Planner.open(worked_example(), index=IndexSettings(order=WORKED_EXAMPLE_ORDER))
    inspector = Inspector(planner, datetime.date(2026, 3, 4))
    exported = inspector.as_csv([*inspector.groups("v4", "up"), *inspector.groups("v2", "down")])
    assert exported.encode() == (FIXTURES / "labels-1.csv").read_bytes()


@pytest.mark.parametrize(("version", "is_made_again"), [(2, True), (3, False)])
def test_cached_streets_are_used_as_they_are_or_made_again_unasked(home, monkeypatch, version, is_made_again):
    """If the newest fails, what is kept has changed: raise the version, and add a sample."""
    sample, clipped, clip = FIXTURES / f"streets-v{version}", [], reading.clip
    shutil.copytree(sample, home / "cache" / "streets", ignore=shutil.ignore_patterns("*.osm"))
    monkeypatch.setattr(reading, "clip", lambda *given: clipped.append(given) or clip(*given))
    streets = read_streets([sample / "town.osm"], [50.0], [10.0])
    assert bool(clipped) == is_made_again
    metres, is_straight = Walker(streets, [], []).between((50.0, 10.0), (50.0035973, 10.0041973))
    assert (round(metres), is_straight) == (700, False)
    assert list(streets.names.name) == ["Mill Lane", "High Street", "Café Eck"]
    assert streets.basemap.green.classes == ["park"]


def test_a_cached_list_of_version_1_is_used_and_keeps_its_tag(home, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    with serving() as web:
        url, web.pages["/feeds.csv"] = f"{web.url}/feeds.csv", 304
        (folder := home / "cache" / "lists").mkdir(parents=True)
        shutil.copyfile(FIXTURES / "catalogue-v1.list", folder / hashlib.sha256(url.encode()).hexdigest()[:16])
        assert open_catalogue(url, Progress()).listings["metro"].town == "Zürich" and web.asked == []
        monkeypatch.setattr(lists, "FRESH_FOR", 0)
        assert not open_catalogue(url, Progress()).warning
        assert [each.headers["If-None-Match"] for each in web.asked] == ['"e12a20cb"']
