"""What the planner lets go of, and what it says when a search needs too much."""

import datetime
import gc
import weakref
from dataclasses import replace
from unittest.mock import Mock

import pytest

from farewise.engine import IndexSettings, LimitError, Options, Planner, Progress
from farewise.engine.search import scratch, workspace
from tests.planner.conftest import DATE, QUERY, outcome


@pytest.fixture
def no_collection():
    """As in the window, where reference cycles are collected only in a lull."""
    gc.disable()
    yield
    gc.enable()


@pytest.fixture
def little_room(monkeypatch):
    monkeypatch.setattr(scratch, "_USUAL_LABELS", 3)


def day_of(planner, date=DATE):
    return planner._questions.day(date, Progress())


def test_a_date_that_is_no_longer_kept_is_freed_at_once(town, no_collection):
    planner = Planner.open(town)
    planner.through_the_day(QUERY, engine="index")
    planner.plan(QUERY, engine="index")
    day = day_of(planner)
    parts = [weakref.ref(each) for each in (day, day.timetable, day.solver.space, *day._indexes.values())]
    del day
    for days in range(1, 4):
        planner.plan(replace(QUERY, date=DATE + datetime.timedelta(days)))
    assert [each() for each in parts] == [None] * 4


def test_dates_with_the_same_services_share_one_index_in_memory(town):
    planner, dates = Planner.open(town), (DATE, DATE + datetime.timedelta(7))
    planner.build_index(DATE).path.unlink()
    assert planner.plan(replace(QUERY, date=dates[1])).answered_by == "index"
    assert len({id(day_of(planner, date).find_index(1).stored) for date in dates}) == 1


def test_dates_share_a_threads_scratch_space_but_not_its_bounds(town):
    planner, saturday = Planner.open(town), datetime.date(2026, 3, 7)
    alone = [outcome(Planner.open(town).plan(replace(QUERY, date=each, budget=200))) for each in (DATE, saturday)]
    assert day_of(planner).solver.space.scratch is day_of(planner, DATE + datetime.timedelta(1)).solver.space.scratch
    assert [outcome(planner.plan(replace(QUERY, date=each, budget=200))) for each in (DATE, saturday)] == alone


def test_a_search_that_runs_out_of_room_goes_on_with_more_and_does_not_keep_it(town, little_room):
    planner = Planner.open(town)
    assert outcome(planner.plan(QUERY)) == "08:50 for 200 by search"
    assert len(day_of(planner).solver.space.scratch.mine().exact.labels) == 3


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda planner: planner.plan(QUERY), "ways to pay for this journey"),
        (lambda planner: planner.front(replace(QUERY, options=Options(via="B"))), "through the via stop"),
        (lambda planner: planner.plan(replace(QUERY, arrive=80_000)), "shorter one"),
        (lambda planner: planner.reach(QUERY.origin, DATE, QUERY.depart, budget=900), "shorter one"),
    ],
)
def test_a_search_past_the_memory_limit_names_its_cause(town, little_room, ask, cause):
    with pytest.raises(LimitError, match=f"memory limit.*{cause}"):
        ask(Planner.open(town, index=IndexSettings(memory_limit=700)))


def test_a_search_for_which_the_system_has_no_memory_says_so(town, little_room, monkeypatch):
    monkeypatch.setattr(workspace, "new_scratch", Mock(side_effect=MemoryError))
    with pytest.raises(LimitError, match="more memory than is free"):
        Planner.open(town).plan(QUERY)
