"""The planner's own checks, and the answers that are about more than one journey."""

import datetime
from dataclasses import replace

import pytest

import farewise.engine
from farewise.engine import Departure, IndexSettings, InputError, Options, Planner, Query, Rules
from tests.feeds import write_feed
from tests.planner.conftest import DATE, QUERY


def test_every_public_name_is_there_and_documented():
    assert all(getattr(farewise.engine, name).__doc__ for name in farewise.engine.__all__)
    assert not hasattr(farewise.engine, "Timetable")


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda planner: planner.plan(QUERY, alpha=0.9), "Alpha must be"),
        (lambda planner: planner.plan(QUERY, alpha="nan"), "Alpha must be"),
        (lambda planner: planner.plan(QUERY, alpha="1e999999999"), "Alpha must be"),
        (lambda planner: planner.plan(QUERY, alpha="1/0"), "Alpha must be"),
        (lambda planner: planner.plan(QUERY, engine="fast"), "Unknown engine"),
        (lambda planner: planner.plan(replace(QUERY, depart=None)), "Give a time"),
        (lambda planner: planner.plan(replace(QUERY, depart=-1)), "negative"),
        (lambda planner: planner.plan(replace(QUERY, budget=-1)), "negative"),
        (lambda planner: planner.plan(replace(QUERY, arrive=7 * 3600)), "before the time to depart"),
        (lambda planner: planner.plan(replace(QUERY, depart=49 * 3600)), "later than 48:00"),
        (lambda planner: planner.plan(replace(QUERY, date=datetime.date.max)), "between the years"),
        (lambda planner: planner.plan(replace(QUERY, options=Options(avoid_operators={"x"}))), "Unknown operator"),
        (lambda planner: Options(avoid_modes={"rocket"}), "Unknown mode"),
        (lambda planner: planner.with_settings(costs="C"), "Unknown costs"),
        (lambda planner: Rules(walk_speed=0), "walking speed"),
        (lambda planner: Rules(max_walk=float("nan")), "longest walk"),
        (lambda planner: IndexSettings(order="best"), "Unknown order"),
    ],
)
def test_bad_input_names_its_cause(town, ask, cause):
    with pytest.raises(InputError, match=cause):
        ask(Planner.open(town))


def test_the_nearest_date_keeps_the_weekday(town):
    planner = Planner.open(town)
    assert planner.dates == (datetime.date(2026, 1, 1), datetime.date(2026, 12, 31))
    assert planner.nearest_date(DATE) == DATE
    assert planner.nearest_date(datetime.date(2028, 3, 6)) == datetime.date(2026, 12, 28)
    assert planner.nearest_date(datetime.date(2020, 3, 7)) == datetime.date(2026, 1, 3)


def test_the_nearest_date_passes_over_years_in_which_little_still_runs(town):
    calendar = town / "calendar.txt"
    calendar.write_text(
        calendar.read_text().replace("0,0,0,0,0,1,1,20260101,20261231", "1,1,1,1,1,1,1,20260101,20351231")
    )
    assert Planner.open(town).nearest_date(datetime.date(2040, 3, 5)) == datetime.date(2026, 12, 28)


@pytest.mark.parametrize("engine", ["search", "index"])
@pytest.mark.parametrize(
    ("depart", "arrive", "expected"),
    [
        (28_800, None, ((30_000, 600), (31_800, 200))),
        (None, 36_000, ((29_100, 600), (28_800, 200))),
        (28_800, 36_000, ((900, 600), (3000, 200))),
        (80_000, None, ((116_400, 600), (118_200, 200))),
    ],
)
def test_tradeoffs(town, engine, depart, arrive, expected):
    assert Planner.open(town).tradeoffs(replace(QUERY, depart=depart, arrive=arrive), engine=engine) == expected


def test_tradeoffs_never_show_a_relaxed_price(town):
    (town / "fare_attributes.txt").write_text(
        "fare_id,price,currency_type,payment_method,transfers,transfer_duration\nbus,2,USD,0,1,600\nrail,6,USD,0,0,"
    )
    assert Planner.open(town).tradeoffs(QUERY, engine="index") == ((30_000, 600), (31_800, 400))


def test_through_the_day_lists_what_nothing_beats(town):
    bus, rail = Departure(28_800, 31_800, 3000, 200), Departure(29_100, 30_000, 900, 600)
    assert Planner.open(town).through_the_day(replace(QUERY, depart=40_000)) == (bus, rail)


@pytest.mark.parametrize(
    ("budget", "within", "seconds"),
    [(None, 3600, [0, 1200, 1200]), (200, 3600, [0, 1200, 3000]), (200, 2999, [0, 1200, -1]), (199, 3600, [0, -1, -1])],
)
def test_reach(town, budget, within, seconds):
    assert Planner.open(town).reach("A", DATE, 8 * 3600, budget=budget, within=within).tolist() == seconds


@pytest.mark.parametrize("engine", ["search", "index"])
def test_costs_a_are_the_mean_duration_between_two_stops(tmp_path, engine):
    feed = write_feed(tmp_path / "line", "A B C\n8:00 8:10 8:15\n9:00 9:20 9:25")
    journey = Planner.open(feed, costs="A").plan(Query("A", "C", DATE, depart=0), engine=engine).journey
    assert (journey.fare, len(journey.legs)) == (900 + 300, 1)


def test_costs_b_vary_within_three_tenths_of_the_duration(tmp_path):
    feed = write_feed(tmp_path / "line", "A B\n" + "\n".join(f"{hour}:00 {hour}:10" for hour in range(24)))
    planner = Planner.open(feed, costs="B")
    queries = [Query("A", "B", DATE, depart=hour * 3600) for hour in range(24)]
    fares = [planner.plan(query, engine="search").journey.fare for query in queries]
    assert min(fares) >= 420 and max(fares) <= 780 and len(set(fares)) > 12
    assert fares == [planner.plan(query, engine="index").journey.fare for query in queries]


@pytest.mark.parametrize("engine", ["search", "index"])
def test_of_equally_short_journeys_the_one_with_fewer_rides_wins_though_it_leaves_later(tmp_path, engine):
    grid = "route A B C D\nr 8:00 8:10 - -\nr - 8:15 8:20 -\nr - - 8:25 8:40\nr 9:00 9:10 - -\nr - 9:20 - 9:40"
    fares = "fare_id,price,currency_type,payment_method,transfers\nday,2,USD,0,"
    planner = Planner.open(write_feed(tmp_path / "line", grid, fare_attributes=fares))
    journey = planner.plan(Query("A", "D", DATE, depart=0, arrive=43_200), engine=engine).journey
    assert (journey.departure.hour, journey.changes) == (9, 1)


@pytest.mark.parametrize("engine", ["search", "index"])
@pytest.mark.parametrize("times", [(0, None), (None, 5000), (0, 5000)])
def test_a_journey_may_have_over_a_thousand_rides(tmp_path, engine, times):
    edges = "".join(f"v{at},v{at + 1},{2 * at},{2 * at + 1},1\n" for at in range(1100))
    (tmp_path / "chain.csv").write_text(f"u,v,departure,arrival,cost\n{edges}")
    planner, query = Planner.open(tmp_path / "chain.csv"), Query("v0", "v1100", DATE, *times)
    journey = planner.plan(query, engine=engine).journey
    assert (len(journey.rides), journey.fare, journey.duration) == (1100, 1100, 2199)
    assert planner.plan(replace(query, options=Options(max_changes=1099))).journey == journey
    assert planner.plan(replace(query, options=Options(max_changes=1098))).journey is None
