"""Changes to the open feeds that are asked for while an earlier one is still under way."""

import threading
from decimal import Decimal

import pytest
from PySide6.QtCore import Qt

from farewise.engine import FareSettings, FlatFare, IndexSettings, Planner, Rules

from .peninsula import GRID, TRIP, write_peninsula

SHORT_WALKS = Rules(max_walk=123)
FLAT = FareSettings(custom={"peninsula": FlatFare(Decimal("1.50"), currency="USD")})


@pytest.fixture
def held(monkeypatch):
    """Holds every change of settings until the event is set."""
    release, with_settings = threading.Event(), Planner.with_settings

    def slow(self, **settings):
        release.wait()
        return with_settings(self, **settings)

    monkeypatch.setattr(Planner, "with_settings", slow)
    yield release
    release.set()


def test_a_second_change_keeps_a_pending_one(app):
    feeds = app.state.feeds
    feeds.reopen(rules=SHORT_WALKS)
    feeds.reopen(fares=FLAT)
    feeds.reopen(index=IndexSettings(prune=False))
    app.settle()
    planner = app.state.planning.planner
    assert (planner.rules, planner.fares, planner.index_settings.prune) == (SHORT_WALKS, FLAT, False)


@pytest.mark.parametrize("reload_first", [True, False])
def test_a_reload_and_a_change_keep_each_other(app, feed, reload_first):
    write_peninsula(feed, GRID.replace("8:33", "8:31"))
    steps = [app.state.feeds.reload, lambda: app.state.feeds.reopen(fares=FLAT)]
    for step in steps if reload_first else reversed(steps):
        step()
    app.settle()
    assert app.chosen.startswith("08:12 – 08:31") and "$1.50" in app.chosen


def test_a_refused_change_is_reported_and_takes_no_other_with_it(app):
    feeds = app.state.feeds
    feeds.reopen(rules=SHORT_WALKS)
    feeds.reopen(fares=FareSettings(passes=frozenset({"withdrawn"})))
    feeds.reopen(index=IndexSettings(prune=False))
    app.settle()
    planner = app.state.planning.planner
    assert (planner.rules, planner.fares, planner.index_settings.prune) == (SHORT_WALKS, FareSettings(), False)
    assert "withdrawn" in app.banners


def test_a_dialog_starts_from_the_pending_settings(app, held):
    app.state.feeds.reopen(fares=FLAT, rules=SHORT_WALKS)
    app.workspace.commands.edit_options()
    dialog = app.dialog()
    assert dialog.walk.text() == "123"
    dialog.reject()
    app.workspace.commands.edit_tickets()
    dialog = app.dialog()
    dialog.passes.item(0).setCheckState(Qt.CheckState.Checked)
    dialog.accept()
    held.set()
    app.settle()
    fares = app.state.planning.planner.fares
    assert (fares.custom, len(fares.passes)) == (FLAT.custom, 1)


def test_added_feeds_keep_a_pending_change_and_each_other(app, held, tmp_path):
    feeds = app.state.feeds
    feeds.reopen(rules=SHORT_WALKS)
    for name in ("north", "south"):
        feeds.add([str(write_peninsula(tmp_path / name))])
    app.wait(lambda: not feeds.lane.busy)
    held.set()
    app.settle()
    assert ([path.name for path in feeds.paths], feeds.planner.rules) == (["peninsula", "north", "south"], SHORT_WALKS)


def test_a_change_does_not_cancel_an_opening_and_stays_with_its_own_feeds(app, held, feed, tmp_path):
    feeds = app.state.feeds
    feeds.open([write_peninsula(tmp_path / "other")])
    feeds.reopen(rules=SHORT_WALKS)
    app.wait(lambda: not feeds.lane.busy)
    held.set()
    assert (feeds.title, feeds.planner.rules) == ("other", Rules())
    app.drop(feed)
    assert feeds.planner.rules == SHORT_WALKS


def test_a_change_that_is_pending_at_the_close_is_saved(app, open_window, feed):
    app.state.feeds.reopen(rules=SHORT_WALKS)
    app.close()
    assert open_window(feed, **TRIP).state.planning.planner.rules == SHORT_WALKS


def test_cancelling_drops_every_pending_change(app):
    feeds = app.state.feeds
    feeds.reopen(rules=SHORT_WALKS)
    feeds.reopen(fares=FLAT)
    feeds.revising.stop()
    feeds.reopen(index=IndexSettings(prune=False))
    app.settle()
    assert (feeds.fares_and_rules, feeds.planner.index_settings.prune) == ((FareSettings(), Rules()), False)
