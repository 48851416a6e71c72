"""The search on one region, beside the last release's. Both get the same queries, and must give the same answers."""

import datetime
import io
import json
import os
import random
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from typing import Any

from common import Figures, WrongAnswer, feeds_of, served_stops, summary
from search_probe import journeys_for, open_planner

from farewise.engine import Planner

#: The commit of the last release.
BASELINE = "ae9c570"
KINDS = ("leave at", "arrive by", "tight plan")

_ROOT = Path(__file__).resolve().parents[1]


def measure(data: Path, network: str, count: int) -> Figures:
    """So many queries, a third of each kind. Each side runs in a process of its own."""
    paths, date = feeds_of(data, network)
    planner = open_planner(list(map(str, paths)))
    asked = {"paths": list(map(str, paths)), "date": str(date), "rows": (rows := draw_rows(planner, date, count))}
    theirs, ours = run_probe(asked | {"openings": 1}, install_baseline()), run_probe(asked | {"openings": 2}, None)
    for row, new, old in zip(rows, ours["answers"], theirs["answers"], strict=True):
        if new != old:
            raise WrongAnswer(f"For {row} the last release finds {old}, and the working tree {new}.")
    figures: Figures = {"network": network, "count": count, "openings": ours["openings"]}
    figures["memory"] = {"farewise": ours["memory"], "baseline": theirs["memory"]}
    for kind in KINDS:
        times = {
            side: [seconds for row, seconds in zip(rows, run["seconds"], strict=True) if row[0] == kind]
            for side, run in (("farewise", ours), ("baseline", theirs))
        }
        figures[kind] = {side: summary(each) for side, each in times.items()}
    return figures


def draw_rows(planner: Planner, date: datetime.date, count: int) -> list[list[Any]]:
    """Random stops, from 06:00 to 20:00. A tight budget is 0.8 to 1.2 times the fastest journey's fare."""
    draw, stops = random.Random(13), served_stops(planner, date)
    rows: list[list[Any]] = []
    while len(rows) < count:
        kind = KINDS[len(rows) % len(KINDS)]
        row = [kind, *draw.sample(stops, 2), draw.randrange(6 * 3600, 20 * 3600), None]
        if kind == "tight plan":
            if not (fastest := journeys_for(planner, date, ["tight plan", *row[1:]])):
                continue
            row[-1] = int(fastest[0].fare * draw.uniform(0.8, 1.2))
        rows.append(row)
    return rows


def install_baseline() -> Path:
    """A folder from which the last release is imported as `farewise`. It is kept, with its compiled kernels."""
    folder = _ROOT / "build" / f"baseline-{BASELINE}"
    if not folder.exists():
        archive = subprocess.check_output(["git", "archive", BASELINE, "assets", "engine"], cwd=_ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder / "farewise", filter="data")
        (folder / "farewise" / "__init__.py").touch()  # so that nothing of the working tree is mixed in
    return folder


def run_probe(asked: Figures, baseline: Path | None) -> Figures:
    """With an empty cache."""
    with tempfile.TemporaryDirectory() as home:
        files = Path(home) / "asked.json", Path(home) / "answered.json"
        files[0].write_text(json.dumps(asked))
        settings = {"FAREWISE_HOME": home} | ({"PYTHONPATH": str(baseline)} if baseline else {})
        subprocess.run(
            [sys.executable, _ROOT / "benchmarks" / "search_probe.py", *files], env=os.environ | settings, check=True
        )
        figures: Figures = json.loads(files[1].read_text())
    return figures
