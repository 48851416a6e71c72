"""Questions that can make a search far larger than usual, each beside its ordinary kind."""

import random
from dataclasses import replace
from functools import partial
from pathlib import Path

from common import Figures, open_network, served_stops, summary, timed

from farewise.engine import Options, Query


def measure(data: Path, network: str, kind: str, count: int) -> Figures:
    """The `kind` is "via" or "reach"."""
    return {"network": network, "kind": kind} | (_via if kind == "via" else _reach)(data, network, count)


def _via(data: Path, network: str, count: int) -> Figures:
    """Fronts between random stops from 06:00 to 20:00, and the same through a third random stop."""
    planner, day = open_network(data, network)
    draw, stops, usual, hard = random.Random(5), served_stops(planner, day.timetable.date), [], []
    for _ in range(1 + count):
        origin, destination, via = draw.sample(stops, 3)
        query = Query(origin, destination, day.timetable.date, draw.randrange(6 * 3600, 20 * 3600))
        usual.append(timed(partial(planner.front, query))[1])
        hard.append(timed(partial(planner.front, replace(query, options=Options(via=via))))[1])
    return {"usual": summary(usual[1:]), "hard": summary(hard[1:])}


def _reach(data: Path, network: str, count: int) -> Figures:
    """From random stops at 08:00 for one hour and for three, each with no budget, a tight one and a loose one."""
    planner, day = open_network(data, network)
    date, figures = day.timetable.date, {}
    origins = random.Random(5).choices(served_stops(planner, date), k=count)
    for name, hours in (("usual", 1), ("hard", 3)):
        asks = [
            partial(planner.reach, origin, date, 8 * 3600, budget=budget, within=hours * 3600)
            for origin in origins
            for budget in (None, 400, 2000)
        ]
        asks[1]()  # so that no timing includes loading a kernel
        figures[name] = summary([timed(ask)[1] for ask in asks])
    return figures
