"""How quickly the window starts and answers: `python benchmarks/window.py [--json]`.

Each part runs the real `farewise` command in a new process, with a probe on the window's thread.

launch   From starting the process to the first answer painted, on the demo: with empty caches, then warm.
sliders  On the Bay feeds, with empty caches. The longest stall of the window's thread in each phase, and the time from
         a mouse move on a slider until the cards, the map and the plot are repainted with its answer.
memory   What is resident over 30 dates and three cities from Tampa on, and over 40 live updates in Kingston.
regions  The same moves, from San Rafael to Palo Alto on 29 Bay feeds, and from Spandau to Köpenick.
pan      The time to repaint the map for each move of a drag, on Transjakarta.
streets  The same over the maps of Milan and Newport from five distances, the longest stall of each zoom between them,
         and a slider with and without the map. The extracts are in a folder `streets` beside that of the feeds.

With no display, Qt paints off screen, which leaves out only the copy to the screen.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

FEEDS = Path(__file__).resolve().parents[2] / "shared" / "feeds"
PROBE = Path(__file__).with_name("window_probe.py")
BAY_TRIP = ("--from", "Palo Alto Caltrain", "--to", "Millbrae Caltrain", "--date", "2018-08-29", "--depart", "08:00")
PARTS = ("launch", "sliders", "regions", "pan", "streets", "memory")
#: By region: its feeds, the date and the ends of a trip across it.
REGION_TRIPS = {
    "bay-29": ("bay*/*.zip", "2018-08-29", "37.9717,-122.5228", "37.4434,-122.1651"),
    "berlin": ("berlin-2021.zip", "2021-03-26", "52.5346,13.1975", "52.4586,13.5806"),
}
#: By extract: the feed, the date and the ends of a trip.
STREET_TRIPS = {
    "milan": ("milan-2014.zip", "2014-10-21", "45.4780,9.1700", "45.4530,9.2050"),
    "newport": ("newport-2023.zip", "2023-06-13", "51.5895,-2.9800", "51.5800,-2.9950"),
}
WARM_LAUNCHES = 5


def probe(part: str, folder: str, *arguments: object, cold: bool) -> dict[str, Any]:
    """Run the application under the probe, with its settings and caches in `folder`."""
    environment = os.environ | {"FAREWISE_HOME": folder} | ({"NUMBA_CACHE_DIR": f"{folder}/kernels"} if cold else {})
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed copy has its bytecode
    if sys.platform == "linux" and not (os.getenv("DISPLAY") or os.getenv("WAYLAND_DISPLAY")):
        environment["QT_QPA_PLATFORM"] = "offscreen"
    command = [sys.executable, str(PROBE), part, str(time.time()), *map(str, arguments)]
    result: dict[str, Any] = json.loads(subprocess.check_output(command, env=environment))
    return result


def measure_part(part: str, feeds: Path, cold: bool) -> dict[str, Any]:
    """The figures of one part."""
    with tempfile.TemporaryDirectory() as folder:
        if part == "sliders":
            return probe(part, folder, *sorted(feeds.glob("bay/*.zip")), *BAY_TRIP, cold=cold)
        if part == "pan":
            return probe(part, folder, feeds / "transjakarta-2023.zip", "--date", "2024-01-01", cold=False)
        if part == "memory":
            return _memory(feeds, folder)
        runs = []
        if part == "regions":
            for name, (pattern, date, origin, destination) in REGION_TRIPS.items():
                trip = "--date", date, "--from", origin, "--to", destination, "--depart", "9:00"
                moves = probe(part, folder, *sorted(feeds.glob(pattern)), *trip, cold=False)
                runs += [(f"{name}, {move}", figures) for move, figures in moves.items()]
            return {"moves": dict(runs)}
        if part == "streets":
            cities = []
            for name, (feed, date, origin, destination) in STREET_TRIPS.items():
                trip = "--date", date, "--from", origin, "--to", destination, "--depart", "9:00"
                extract = feeds.parent / "streets" / f"{name}.osm.pbf"
                cities.append(probe(part, folder, feeds / feed, "--streets", extract, *trip, cold=False))
            return {key: {name: each for run in cities for name, each in run[key].items()} for key in cities[0]}
        first, *warm = (probe(part, folder, cold=cold) for _ in range(1 + WARM_LAUNCHES))
        return {"first run": first, "warm": {key: statistics.median(run[key] for run in warm) for key in first}}


def _memory(feeds: Path, folder: str) -> dict[str, Any]:
    live, polled = feeds.parent / "realtime", Path(folder, "polled.pb")
    captures = sorted(live.glob("kingston-1134*.pb"))
    polled.write_bytes(captures[0].read_bytes())
    os.environ["OTHER_FEEDS"] = json.dumps([str(feeds / each) for each in ("bigbluebus-2020.zip", "newport-2023.zip")])
    os.environ["CAPTURES"] = json.dumps(list(map(str, (polled, *captures))))
    tampa = "--date", "2018-07-06", "--from", "27.9506,-82.4572", "--to", "28.0587,-82.4139", "--depart", "9:00"
    kingston = "--date", "2026-01-15", "--from", "44.2312,-76.4860", "--to", "44.2570,-76.5700", "--depart", "11:35"
    return {
        "30 dates, then three cities": probe("dates", folder, feeds / "hart-tampa-2018.zip", *tampa, cold=False),
        "40 live updates": probe("updates", folder, live / "kingston.zip", "--realtime", polled, *kingston, cold=False),
    }


def measure(data: Path) -> dict[str, Any]:
    """Every part, for run.py."""
    return {part: measure_part(part, data / "feeds", cold=True) for part in PARTS}


def tables(results: dict[str, Any]) -> str:
    """The figures in Markdown."""
    lines = []
    if launch := results.get("launch"):
        lines += ["", "| Launch on the demo | Window | First answer | CPU | Longest stall |", "|---|--:|--:|--:|--:|"]
        row = "| {} | {window_s:.2f} s | {answer_s:.2f} s | {cpu_s:.2f} s | {stall_ms:.0f} ms |"
        lines += [row.format(name, **figures) for name, figures in launch.items()]
    if sliders := results.get("sliders"):
        lines += ["", "| Phase, on the Bay feeds | Took | Longest stall |", "|---|--:|--:|"]
        row = "| {} | {seconds:.1f} s | {stall_ms:.0f} ms |"
        lines += [row.format(name, **figures) for name, figures in sliders["phases"].items()]
    if streets := results.get("streets"):
        lines += ["", "| Zoom over streets | Drawn after | Longest stall |", "|---|--:|--:|"]
        row = "| {} | {seconds:.1f} s | {stall_ms:.0f} ms |"
        lines += [row.format(name, **figures) for name, figures in streets["phases"].items()]
    if memory := results.get("memory"):
        lines += ["", "| Resident memory | After the third | At most | At the end |", "|---|--:|--:|--:|"]
        for name, figures in memory.items():
            cells = (f"{figures[key] / 1e6:,.0f} MB ({figures[key] / figures['third']:.2f}×)" for key in figures)
            lines.append(f"| {name} | {' | '.join(cells)} |")
    if moves := {name: each for part in PARTS for name, each in results.get(part, {}).get("moves", {}).items()}:
        lines += [
            "",
            "| Move to repaint | Moves | Median | 95% | Longest | Within 16.7 ms | By the index |",
            "|---|--:|--:|--:|--:|--:|--:|",
        ]
        row = "| {} | {count} | {median_ms:.1f} ms | {p95_ms:.1f} ms | {longest_ms:.1f} ms | {within_frame:.0%} |"
        row += " {by_index:.0%} |"
        lines += [row.format(name, **figures) for name, figures in moves.items()]
    return "\n".join(lines[1:])


def main() -> None:
    """Measure and print."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", choices=PARTS, action="append", help="run just this part; may be repeated")
    parser.add_argument("--feeds", type=Path, default=FEEDS, help="the folder with bay/ and transjakarta-2023.zip")
    parser.add_argument("--compiled", action="store_true", help="use the kernels that are already compiled")
    parser.add_argument("--json", action="store_true", help="print JSON, not tables")
    options = parser.parse_args()
    parts = options.only or PARTS
    if set(parts) != {"launch"} and not (options.feeds / "bay").is_dir():
        parser.error(f"there are no feeds in {options.feeds}; give --feeds, or --only launch")
    results = {part: measure_part(part, options.feeds, not options.compiled) for part in parts}
    print(json.dumps(results, indent=1) if options.json else tables(results))


if __name__ == "__main__":
    main()
