"""Background work: the index, cancelling, stale results, and faults."""

import os
import re
import threading

import pytest

from farewise.engine import IndexSettings, Planner, Progress
from farewise.engine.index import outlook
from farewise.gui.workers import Lane

from .peninsula import GRID, TRIP, write_peninsula

BUILD = Planner.build_index


@pytest.fixture
def held_build(monkeypatch):
    """Holds the real build at its first report until it is cancelled. Gives the names of the errors that ended it."""
    endings = []

    def held(self, date, *, alpha, progress):
        def wait(stage, share):
            progress.report(stage, 0.42)
            while not progress.cancelled:
                threading.Event().wait(0.005)

        inner = Progress(wait)
        inner.flag = progress.flag
        try:
            return BUILD(self, date, alpha=alpha, progress=inner)
        except Exception as error:
            endings.append(type(error).__name__)
            raise

    monkeypatch.setattr(Planner, "build_index", held)
    return endings


def answered_by(app):
    return app.workspace.status.answer.toolTip().partition("Answered by the ")[2].partition(".")[0]


def test_the_index_takes_over_and_is_built_again_for_another_alpha(open_window, feed):
    app = open_window(feed, index=True, **TRIP)
    before = app.cards
    app.wait(lambda: answered_by(app) == "index")
    assert app.cards == before
    exact = app.state.indexing.info

    app.click("1.1")
    assert app.sidebar.alpha.meaning.text() == "Up to 10% dearer, never slower"
    app.wait(lambda: app.state.indexing.info is not None and answered_by(app) == "index")
    assert app.state.indexing.info.path != exact.path
    app.enter(app.sidebar.budget.field, "5")
    assert app.chosen.startswith("08:17")


def test_the_search_answers_until_the_index_has_been_tried(open_window, feed, monkeypatch):
    front, trying, release = Planner.front, threading.Event(), threading.Event()

    def compiling(self, query, **how):
        if threading.current_thread().name == "farewise-index":
            trying.set()
            release.wait()
        return front(self, query, **how)

    monkeypatch.setattr(Planner, "front", compiling)
    app = open_window(feed, index=True, **TRIP)
    app.wait(trying.is_set)
    app.enter(app.sidebar.when.depart, "8:20")
    meanwhile = app.chosen[:5], answered_by(app)
    release.set()
    assert meanwhile == ("08:35", "search")
    app.wait(lambda: answered_by(app) == "index")


def test_an_answer_over_budget_says_so_beside_the_best_within_it(open_window, tmp_path):
    edges = tmp_path / "pair.csv"
    edges.write_text("u,v,departure,arrival,cost\na,b,0,5,105\na,b,0,9,100\n")
    app = open_window(edges, index=True, origin="a", destination="b", depart="0", budget="100", alpha="1.1")
    app.wait(lambda: app.state.indexing.info is not None)
    app.settle()
    assert app.chosen.endswith("5 points over budget")
    assert app.cards[1].endswith("best within budget, 4 later")
    assert app.advice.startswith("This answer is 5 points over budget")
    app.click("Be exact")
    assert app.chosen.startswith("0 – 9")


def test_cancelling_a_build_leaves_the_search_answering(open_window, feed, held_build, monkeypatch):
    app = open_window(feed, index=True, **TRIP)
    status = app.workspace.status
    app.wait(lambda: status.stage.text() == "Preparing this day’s trips 42%")
    app.enter(app.sidebar.when.depart, "8:20")
    assert (app.chosen[:5], answered_by(app)) == ("08:35", "search")

    app.click("Cancel")
    app.wait(lambda: held_build == ["Cancelled"])
    app.enter(app.sidebar.when.depart, "8:00")
    assert not app.state.indexing.lane.busy
    assert (app.chosen[:5], app.banners) == ("08:12", "")

    monkeypatch.setattr(Planner, "build_index", BUILD)
    app.wait(status.build.isVisible)
    app.click("Prepare this day")
    app.wait(lambda: answered_by(app) == "index")


def test_closing_during_a_build_stops_it(open_window, feed, held_build):
    app = open_window(feed, index=True, **TRIP)
    app.wait(lambda: app.workspace.status.stage.text().endswith("42%"))
    assert app.close()
    assert held_build == ["Cancelled"]


def test_a_build_past_its_memory_limit_says_so(open_window):
    app = open_window()
    app.state.feeds.reopen(index=IndexSettings(memory_limit=1000))
    app.settle()
    app.state.indexing.build()
    app.wait(lambda: "You get the same answers" in app.banners)
    assert app.chosen is not None


@pytest.mark.parametrize(("per_label", "cost"), [("_SECONDS", r"\d+ minutes and up to 1 GB"), ("_PEAK", r"[2-9] GB")])
def test_a_costly_index_is_offered_and_not_begun_unasked(open_window, feed, monkeypatch, per_label, cost):
    monkeypatch.setattr(outlook, "expected_labels", lambda timetable: 1_000_000)
    monkeypatch.setattr(outlook, per_label, {"_SECONDS": 0.001, "_PEAK": 1100}[per_label])
    app = open_window(feed, index=True, **TRIP)
    app.wait(lambda: "Preparing this day would take" in app.banners)
    planning = app.state.planning
    assert re.search(cost, app.banners)
    assert app.chosen is not None and not planning.planner.has_index(planning.trip.date)
    app.state.messages.shown["index"].action()
    app.wait(lambda: app.state.indexing.info is not None)
    assert app.banners == ""


def test_an_index_that_should_not_fit_is_not_offered(open_window, monkeypatch):
    monkeypatch.setattr(outlook, "expected_labels", lambda timetable: 10**12)
    app = open_window(index=True)
    app.wait(lambda: "too large to prepare in advance" in app.banners)
    assert app.chosen is not None and app.state.messages.shown["index"].action is None


def test_once_the_days_profile_is_there_a_time_slider_needs_no_search(open_window, feed, monkeypatch):
    app = open_window(feed, **TRIP)
    planning, moves = app.state.planning, [("depart", 30_000), ("arrive", 34_000), ("within", 30_000)]

    def cards_after(kind, time):
        planning.change(kind=kind, depart=time - 3600, arrive=time + 3600)
        app.settle()
        return app.cards[: len(planning.outcome.journeys)]

    app.wait(lambda: planning.profiles)
    profiles, planning.profiles = planning.profiles, {}
    searched = [cards_after(*move) for move in moves]
    planning.profiles = profiles
    monkeypatch.setattr(Planner, "front", None)
    assert [cards_after(*move) for move in moves] == searched and all(searched)
    monkeypatch.undo()
    planning.swap()
    assert not planning.profiles


def test_a_slow_answer_never_replaces_a_newer_one(app, monkeypatch):
    front, started, release, shown = Planner.front, threading.Event(), threading.Event(), []

    def slow(self, query, *, progress, **how):
        if query.depart == 7 * 3600:
            started.set()
            release.wait()
        return front(self, query, **how)  # deaf to cancelling

    monkeypatch.setattr(Planner, "front", slow)
    app.state.planning.outcome_changed.connect(lambda: shown.append(app.chosen[:5]))
    app.state.planning.change(depart=7 * 3600)
    app.wait(started.is_set)
    app.state.planning.change(depart=11 * 3600)
    release.set()
    app.settle()
    assert shown == ["12:00"]


def test_a_queued_job_lets_the_one_in_hand_finish_and_only_the_last_follows(qtbot):
    lane, delivered = Lane("test"), []
    for number in range(4):
        lane.submit("Counting", lambda _, number=number: number, delivered.append, queue=True)
    qtbot.waitUntil(lambda: not lane.busy)
    lane.close()
    assert delivered == [0, 3]


def test_the_engine_is_never_called_on_the_thread_of_the_window(open_window, feed, monkeypatch):
    threads = {}

    def spy(name):
        real = getattr(Planner, name)

        def call(*arguments, **keywords):
            threads.setdefault(name, set()).add(threading.current_thread())
            return real(*arguments, **keywords)

        monkeypatch.setattr(Planner, name, call)

    names = ("open", "front", "plan", "cheapest", "through_the_day", "reach", "build_index", "path")
    names += ("alternatives", "neighbours", "departure_board", "out_of_reach", "notices_on")
    for name in names:
        spy(name)
    app = open_window(feed, index=True, budget="0", **TRIP)
    app.wait(lambda: app.state.indexing.info is not None)
    app.click("Cheapest")
    app.enter(app.sidebar.budget.field, "9")
    # Each key's work must end before the next, which would cancel it.
    for key in ("Alt+Down", "Ctrl+3", "Ctrl+R", "Ctrl+R", "Ctrl+2", "Ctrl+G"):
        app.press(key)
    assert set(threads) == set(names)
    assert threading.main_thread() not in set().union(*threads.values())


def test_a_bug_in_a_worker_gives_a_message_and_a_log(app, monkeypatch, home):
    with monkeypatch.context() as patch:
        patch.setattr(Planner, "front", lambda *_, **__: 1 / 0)
        app.enter(app.sidebar.when.depart, "9:00")
    log = home / "logs" / "farewise.log"
    assert "ZeroDivisionError" in app.banners
    assert str(log) in app.banners
    assert "Traceback" in log.read_text()
    assert app.cards == []
    app.enter(app.sidebar.when.depart, "8:00")
    assert app.chosen.startswith("08:12")


def test_an_unusable_feed_leaves_what_was_open(app, tmp_path):
    (tmp_path / "broken.zip").write_bytes(b"not a zip")
    app.drop(tmp_path / "broken.zip", on=app.sidebar.ends.origin)
    assert "broken" in app.banners
    app.enter(app.sidebar.when.depart, "8:20")
    assert app.chosen.startswith("08:35")


def test_a_missing_feed_at_launch_offers_the_demo(open_window, tmp_path):
    app = open_window(tmp_path / "gone.zip")
    assert "gone" in app.banners
    app.click("Open the demo")
    assert app.chosen is not None


def test_a_feed_edited_in_place_is_noticed(app, feed):
    write_peninsula(feed, GRID.replace("8:33", "8:31"))
    os.utime(feed / "stop_times.txt", (1, 1))
    app.state.feeds.check_files()
    app.wait(lambda: "changed on disk" in app.banners)
    app.click("Reload")
    assert (app.chosen[:13], app.banners) == ("08:12 – 08:31", "")
