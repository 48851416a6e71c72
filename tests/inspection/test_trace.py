import datetime
import random
from dataclasses import replace

import pytest

from farewise.engine import InputError, Inspector, Options, Planner, Query
from farewise.engine.acctl import index
from tests.fares.random_feeds import START
from tests.window.peninsula import write_peninsula

from .conftest import DATE


def random_queries(planner, count):
    rng = random.Random(1)
    start, length, dear = (0, 45, 30) if planner.is_graph else (START, 2 * 3600, 900)
    for _ in range(count):
        early, late = sorted(start + rng.randrange(length) for _ in range(2))
        times = rng.choice([(early, None), (None, late), (early, late)])
        yield Query(*rng.sample(planner.places.all, 2), DATE, *times, rng.choice([None, rng.randrange(dear)]))


def clock(moment):
    return round((moment - datetime.datetime.combine(DATE, datetime.time(), moment.tzinfo)).total_seconds())


def best(query, departure, arrival):
    return arrival if query.arrive is None else departure if query.depart is None else arrival - departure


def test_the_steps_of_the_worked_example(example):
    trace = example.trace(Query("v4", "v2", DATE, depart=3, budget=30))
    assert [(step.hub.name, step.text) for step in trace.steps] == [
        ("v2", "One-sided: only L⁻ has this hub"),
        ("v0", "Opened: at best it arrives at 14, for 28 or more"),
        ("v0", "Rejected: you would leave too early, at 2"),
        ("v0", "Accepted: it arrives at 14 for 30, the best so far"),
        ("v1", "Skipped: at best it arrives at 15: no gain"),
    ]
    assert (trace.winner.hub.name, *trace.winner[3:]) == ("v0", 3, 14, 30)
    assert [example.path(label).text for label in trace.winner[1:3]] == ["v4 → v3 → v0", "v0 → v2"]


def test_a_latest_departure_is_told_in_true_times_and_sides(example):
    steps = example.trace(Query("v4", "v0", DATE, arrive=10, budget=21)).steps
    assert steps[0].text == "One-sided: only L⁺ has this hub"
    assert [(step.up.departure, step.text) for step in steps[-2:]] == [
        (3, "Rejected: the floors make 22, over the budget"),
        (2, "Accepted: it leaves at 2 for 20, the best so far"),
    ]


@pytest.mark.parametrize("alpha", [1, "1.2"])
def test_the_winner_is_the_ordinary_answer(planner, alpha):
    inspector, compared = Inspector(planner, DATE, alpha), 0
    for query in random_queries(planner, 80):
        steps, winner, _ = inspector.trace(query)
        accepted = [step for step in steps if step.verdict == "accepted"]
        assert [(step.up, step.down) for step in accepted[-1:]] == ([winner[1:3]] if winner else [])
        assert all(label.group.hub == step.hub for step in steps for label in (step.up, step.down) if label)
        answer = planner.plan(query, alpha=alpha, engine="index")
        journey = answer.journey
        if answer.answered_by == "index" and journey is None:
            assert winner is None
        elif answer.answered_by == "index" and journey.rides:
            assert best(query, *winner[3:5]) == best(query, clock(journey.departure), clock(journey.arrival))
            assert winner.cost == winner.up.cost + winner.down.cost
            assert winner.cost == journey.fare if alpha == 1 else winner.cost >= journey.fare
            compared += 1
    assert compared >= 3


def test_each_journey_of_a_front_has_its_pair(planner):
    inspector = Inspector(planner, DATE)
    for query in random_queries(planner, 30):
        front = planner.front(query, engine="index")
        for journey in front.journeys:
            pair = inspector.behind(query, journey)
            if not journey.rides:
                assert pair is None
            elif front.answered_by == "index":
                assert pair[3:] == (clock(journey.departure), clock(journey.arrival), journey.fare)


def test_it_says_why_the_search_took_over_and_refuses_another_day(tmp_path):
    inspector = Inspector(Planner.open(write_peninsula(tmp_path / "line")), DATE)
    query = Query("Palo Alto", "Millbrae", DATE, 23 * 3600)
    trace = inspector.trace(query)
    assert (trace.winner, trace.answer.answered_by) == (None, "search")
    assert "another day" in trace.answer.reason
    assert "options" in inspector.trace(replace(query, options=Options(max_changes=0))).answer.reason
    with pytest.raises(InputError, match="index of 2026-03-05"):
        inspector.trace(replace(query, depart=25 * 3600))


def test_an_ordinary_query_runs_a_kernel_that_was_compiled_without_tracing(example, monkeypatch):
    buffers, run_query = [], index.run_query
    monkeypatch.setattr(index, "run_query", lambda *given: buffers.append(given[-1]) or run_query(*given))
    query = Query("v4", "v2", DATE, depart=3, budget=30)
    assert example.planner.plan(query, engine="index").answered_by == "index"
    assert all(buffer is None for buffer in buffers)
    example.trace(query)
    assert sum(buffer is not None for buffer in buffers) == 1
