"""Farewise's benchmark. Every ratio compares two things measured in this run, and the answers are checked.

    python benchmarks/run.py [--quick | --smoke] [--json] [--only PART ...] [--networks NAME ...] [--data FOLDER]

Each measurement has a process and an empty cache of its own. Run it on an otherwise idle machine.
"""

import argparse
import importlib.util
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

PARTS = (
    *("paper", "yardstick", "scale", "mark_prune", "search", "day", "limits", "journeys"),
    *("extracts", "doors", "live", "peers", "agenda", "window"),
)
_WITH_PEERS = ("journeys", "extracts", "peers")

_PAPER_NETWORKS = ("donanbus", "bigbluebus", "hart", "nyc", "riga", "mexicocity", "berlin", "transjakarta")
_YARDSTICK_GRAPHS = ("hart-A", "hart-B", "hart-fares", "mexicocity-A", "bay-fares")
# Each with its queries, and the gigabytes that its build may use.
_REAL_FARES = (("hart", 300, 4), ("bay", 300, 4), ("bay-29", 1000, 4), ("transjakarta", 1000, 18))
_REGIONS = ("hart", "bay-29", "transjakarta", "berlin", "saopaulo")
_DAYS = ("hart", "hart-60min", "bay", "bay-29")
_LIVE = ("caltrain", "bart", "kingston", "hart", "berlin", "national")
_CITIES = ("newport", "milan")


def jobs(quick: bool, smoke: bool, queries: int) -> Iterator[tuple[str, list[Any]]]:
    """Each part to run, with the arguments of its `measure`."""
    if smoke:
        yield from (("paper", ["example", costs, 50, 50]) for costs in "AB")
        return
    for network in ("hart",) if quick else _PAPER_NETWORKS:
        yield from (("paper", [network, costs, 100_000, 200]) for costs in "AB")
    yield from (("yardstick", [graph]) for graph in _YARDSTICK_GRAPHS[: 3 if quick else None])
    yield from (("scale", list(each)) for each in _REAL_FARES[: 1 if quick else None])
    yield from (("live", [network]) for network in _LIVE[: 3 if quick else None])
    yield from (("day", [network, 200]) for network in _DAYS[: 1 if quick else None])
    yield "peers", [500]
    if not quick:
        yield from (("mark_prune", [network, alpha]) for network in ("riga", "mexicocity") for alpha in ("1", "1.2"))
        yield from (("search", [network, queries]) for network in _REGIONS)
        yield from (("limits", [network, "via", 40]) for network in ("bay-29", "transjakarta", "hart-60min"))
        yield "limits", ["soundtransit", "reach", 40]
        yield from (("journeys", [network, 200, False]) for network in ("hart", "transjakarta", "berlin"))
        yield from (("journeys", [city, 150, True]) for city in _CITIES)
        yield from (("extracts", [city]) for city in _CITIES)
        yield from (("extracts", ["milan", copies]) for copies in (1, 10, 100))
        yield "doors", ["milan", 300]
        yield from (("agenda", ["bay", offers]) for offers in ("calendar", "rolling"))
        yield "window", []


def run_job(part: str, data: Path, arguments: list[Any]) -> dict[str, Any]:
    """One measurement, in a process of its own."""
    print(f"Measuring {part}", *arguments, file=sys.stderr, flush=True)
    with tempfile.TemporaryDirectory() as home:
        result = Path(home) / "result.json"
        command = [sys.executable, __file__, "--job", json.dumps([part, str(data), arguments, str(result)])]
        done = subprocess.run(command, env=os.environ | {"FAREWISE_HOME": home}, capture_output=True, text=True)
        if done.returncode:
            raise SystemExit(f"{done.stderr[-3000:]}\nThe {part} part failed.")
        figures: dict[str, Any] = json.loads(result.read_text())
    return figures


def main() -> None:
    """The command."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--quick", action="store_true", help="only hart, and the real live data")
    parser.add_argument("--smoke", action="store_true", help="only a tiny built-in graph, to see that it runs")
    parser.add_argument("--json", action="store_true", help="print the figures as JSON, not as tables")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS, metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--networks", nargs="+", metavar="NAME", help="only the measurements that name one of these")
    parser.add_argument("--queries", type=int, default=1000, metavar="N", help="in each region of the search part")
    parser.add_argument("--plots", type=Path, metavar="FOLDER", help="draw the paper's three figures there")
    parser.add_argument("--save", type=Path, metavar="FILE", help="also write the JSON there")
    default = Path(__file__).resolve().parents[2] / "shared"
    parser.add_argument("--data", type=Path, default=default, metavar="FOLDER", help="holds the feeds and other data")
    parser.add_argument("--job", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.job:
        part, data, arguments, result = json.loads(options.job)
        Path(result).write_text(json.dumps(importlib.import_module(part).measure(Path(data), *arguments)))
        return

    results: dict[str, Any] = {}
    for part, arguments in jobs(options.quick, options.smoke, options.queries):
        if part not in options.only or (options.networks and not set(options.networks) & set(arguments[:1])):
            continue
        if part in _WITH_PEERS and not all(map(importlib.util.find_spec, ("cafein", "pynigiri"))):
            print(f'Skipping {part}, which needs the peers: pip install ".[bench]"', file=sys.stderr)
        else:
            results.setdefault(part, []).append(run_job(part, options.data, arguments))
    if options.save:
        options.save.write_text(json.dumps(results, indent=1))
    if options.plots and (built := [run for run in results.get("paper", ()) if "refused" not in run]):
        importlib.import_module("farewise.engine.experiment.plots").draw_figures(built, options.plots)
    print(json.dumps(results, indent=1) if options.json else importlib.import_module("tables").markdown(results))


if __name__ == "__main__":
    main()
