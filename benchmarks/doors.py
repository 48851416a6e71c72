"""Opening a city's streets and planning from door to door, beside the last release.

The two sides take turns, each in a new process. Their journeys differ where this one knows better who may walk where.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from common import Figures, WrongAnswer, feeds_of
from search import install_baseline

from farewise.engine import Planner

_TURNS = 5
_AROUND_A_STOP = 0.003  # degrees


def measure(data: Path, city: str, count: int) -> Figures:
    """The least time of some turns, for so many trips between random points near stops that are on the map."""
    (feed,), date = feeds_of(data, city)
    extract, draw = data / "streets" / f"{city}.osm.pbf", random.Random(25)
    streets = (planner := Planner.open([feed], streets=[extract])).streets
    assert streets is not None
    stops = [stop for stop in planner.stops if streets.names.nearest(stop.lat, stop.lon, "street", 100)]

    def point() -> str:
        stop = draw.choice(stops)
        return ",".join(f"{each + draw.uniform(-_AROUND_A_STOP, _AROUND_A_STOP):.6f}" for each in (stop.lat, stop.lon))

    rows = [[point(), point(), draw.randrange(7 * 3600, 19 * 3600)] for _ in range(count + 1)]
    asked = json.dumps({"feed": str(feed), "extract": str(extract), "date": str(date), "rows": rows})
    sides = {"baseline": {"PYTHONPATH": str(install_baseline())}, "farewise": {}}
    turns = [{side: _probe(asked, settings) for side, settings in sides.items()} for _ in range(_TURNS)]
    best = {side: {key: min(turn[side][key] for turn in turns) for key in turns[0][side]} for side in sides}
    if best["farewise"]["found"] < 0.95 * best["baseline"]["found"]:
        raise WrongAnswer(f"The last release finds a journey for many more trips than the working tree: {best}")
    return {"city": city, "count": count, **best}


def _probe(asked: str, settings: dict[str, str]) -> Figures:
    with tempfile.TemporaryDirectory() as home:
        command, env = (
            [sys.executable, str(Path(__file__).with_name("doors_probe.py"))],
            {"FAREWISE_HOME": home, **settings},
        )
        figures: Figures = json.loads(subprocess.check_output(command, input=asked.encode(), env=os.environ | env))
    return figures
