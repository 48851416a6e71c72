"""Times whole calls of the search. It uses only the public API, so it also runs on an earlier release.

python search_probe.py ASKED.json ANSWERED.json
"""

import datetime
import json
import sys
import time
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

from farewise.engine import FareSettings, Journey, Planner, Query

DAY = "through the day"


def open_planner(paths: Sequence[str], **settings: Any) -> Planner:
    """With the same price for unpriced rides on both sides."""
    return Planner.open(paths, fares=FareSettings(unpriced_fare=Decimal(4)), **settings)


def journeys_for(planner: Planner, date: datetime.date, row: Sequence[Any]) -> Sequence[Journey]:
    """The answer to a row of (kind, origin, destination, time, budget)."""
    kind, origin, destination, clock, budget = row
    depart, arrive = (None, clock) if kind == "arrive by" else (clock, None)
    query = Query(origin, destination, date, depart, arrive, budget)
    if kind != "tight plan":
        return planner.front(query, engine="search").journeys
    return list(filter(None, [planner.plan(query, engine="search").journey]))


def _times_and_fares(journeys: Sequence[Journey]) -> list[list[object]]:
    """What two right answers have in common."""
    return [[each.departure.isoformat(), each.arrival.isoformat(), each.fare] for each in journeys]


def _ask(planner: Planner, date: datetime.date, row: Sequence[Any]) -> tuple[float, object]:
    began = time.perf_counter()
    if row[0] == DAY:
        departures = planner.through_the_day(Query(row[1], row[2], date, 0))
        return time.perf_counter() - began, departures
    journeys = journeys_for(planner, date, row)
    return time.perf_counter() - began, _times_and_fares(journeys)


def _peak_memory() -> int:
    status = Path("/proc/self/status")
    lines = status.read_text().splitlines() if status.exists() else []
    return sum(int(line.split()[1]) * 1024 for line in lines if line.startswith("VmHWM"))


def _main(asked: dict[str, Any]) -> dict[str, Any]:
    date, openings = datetime.date.fromisoformat(asked["date"]), []
    for _ in range(asked["openings"]):
        planner = None  # so that two are never held at once
        began = time.perf_counter()
        planner = open_planner(asked["paths"])
        openings.append(time.perf_counter() - began)
    assert planner is not None
    _ask(planner, date, asked["rows"][0])
    seconds, answers = zip(*(_ask(planner, date, row) for row in asked["rows"]), strict=True)
    return {"openings": openings, "seconds": seconds, "answers": answers, "memory": _peak_memory()}


if __name__ == "__main__":
    Path(sys.argv[2]).write_text(json.dumps(_main(json.loads(Path(sys.argv[1]).read_text()))))
