"""Whole Python calls on hart, beside cafein and pynigiri.

With no street map neither peer has Farewise's walks, so Farewise runs twice: under cafein's rules (no walks, changes
in no time), where the answers must agree, and under its own, which leave it more to search.
"""

import datetime
from decimal import Decimal
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import cafein
import pynigiri
from cafein.fares import setup_fare_structure
from common import Figures, WrongAnswer, feeds_of, load_kernels, mean_time, open_network, timed
from journeys import CAFEIN_RULES, agreement, as_asked
from scale import draw_queries

from farewise.engine import FareSettings, FlatFare, Planner, Query

_FARE, _MOST_RIDES = 2, 8


def measure(data: Path, count: int) -> Figures:
    """Load, one journey and one front."""
    load_kernels(data)
    [path], date = feeds_of(data, "hart")
    open_network(data, "hart")
    (usual, _), load = timed(lambda: open_network(data, "hart"))
    network, peer_load = timed(lambda: cafein.TransportNetwork.from_gtfs(str(path)))
    bare, day = open_network(data, "hart", rules=CAFEIN_RULES)
    flat = bare.with_settings(fares=FareSettings(custom={path.stem: FlatFare(Decimal(_FARE))}))
    queries = draw_queries(bare, day, count)
    queries = [Query(q.origin, q.destination, date, (q.depart or 0) // 60 * 60) for q in queries]
    asked = list(map(as_asked, queries))
    bare = bare.with_settings()  # drawing the queries left their stops in the other one's caches
    for planner in (usual, bare, flat):
        planner.build_index(date)

    ours, plan = mean_time(bare.plan, queries)
    theirs, route = mean_time(lambda each: network.route_between_stops(*each, geometries=False), asked)
    same = agreement(ours, theirs)
    fronts, front = mean_time(flat.tradeoffs, queries)
    tables, frontier = _frontiers(network, asked)
    same_front = [
        {option.fare for option in mine} == {round(100 * money) for money in table["money"]}
        for mine, table in zip(fronts, tables, strict=True)
    ]
    if min(same, sum(same_front) / count) < 0.9:
        raise WrongAnswer(f"Farewise and cafein agree on {same:.0%} of journeys and {sum(same_front)} fronts.")
    return {
        "load": {"farewise": load, "cafein": peer_load},
        "journey": {
            "farewise": plan,
            "farewise_own_rules": mean_time(usual.plan, queries)[1],
            "cafein": route,
            "agree": same,
            **_nigiri(path, bare, asked),
        },
        "front": {
            "farewise": front,
            "farewise_with_journeys": mean_time(flat.front, queries)[1],
            "cafein": frontier,
            "agree": sum(same_front) / count,
        },
    }


def _frontiers(network: Any, asked: list[tuple[str, str, datetime.datetime]]) -> tuple[list[Any], float]:
    """A window of one minute is one departure. Every boarding pays, and there is a cutoff for each number of rides."""
    fares = setup_fare_structure(network, float(_FARE))
    fares.max_discounted_transfers = 0
    cutoffs = [float(_FARE * rides) for rides in range(1, _MOST_RIDES + 1)]
    return mean_time(
        lambda each: cafein.fare_frontier(network, [each[0]], [each[1]], each[2], 1, fares, cutoffs=cutoffs), asked
    )


def _nigiri(path: Path, planner: Planner, asked: list[tuple[str, str, datetime.datetime]]) -> Figures:
    """It rounds to minutes, and has its own short walks and change times, so its answers are only counted."""
    date = asked[0][2].date()
    days = str(date), str(date + datetime.timedelta(1))
    timetable = pynigiri.load_timetable([pynigiri.TimetableSource("hart", str(path))], *days)
    queries = []
    for origin, destination, departure in asked:
        query = pynigiri.Query()
        query.start = [pynigiri.Offset(timetable.find_location(origin), 0, 0)]
        query.destination = [pynigiri.Offset(timetable.find_location(destination), 0, 0)]
        query.start_time = int(departure.replace(tzinfo=ZoneInfo(planner.timezone)).timestamp()) // 60
        queries.append(query)
    found, seconds = mean_time(lambda query: pynigiri.route(timetable, query), queries)
    return {"pynigiri": seconds, "pynigiri_found": sum(map(bool, found)) / len(found)}
