"""Times opening streets and door-to-door plans. It uses only the public API, so it also runs on an earlier release.

It reads what is asked from its input, and prints the figures.
"""

import datetime
import json
import os
import shutil
import sys
import time
from pathlib import Path
from typing import Any

from farewise.engine import Planner, Query


def _main(asked: dict[str, Any]) -> dict[str, float]:
    date, bare, figures = datetime.date.fromisoformat(asked["date"]), Planner.open([asked["feed"]]), {}
    bare.with_settings(streets=[asked["extract"]])  # so that no timing includes compiling or loading a kernel
    shutil.rmtree(Path(os.environ["FAREWISE_HOME"]) / "cache" / "streets")
    for opening in ("first", "second"):
        began = time.perf_counter()
        planner = bare.with_settings(streets=[asked["extract"]])
        figures[opening] = time.perf_counter() - began
    first, *queries = (Query(start, end, date, clock) for start, end, clock in asked["rows"])
    planner.plan(first, engine="search")
    began = time.perf_counter()
    found = sum(planner.plan(query, engine="search").journey is not None for query in queries)
    return figures | {"plan": (time.perf_counter() - began) / len(queries), "found": found}


if __name__ == "__main__":
    print(json.dumps(_main(json.load(sys.stdin))))
