"""The project's speed and size targets, each judged from one run's figures."""

from collections.abc import Iterator
from typing import Any

from common import Figures

_LARGE = 100_000  # connections


def judge(results: dict[str, list[Figures]]) -> list[Figures]:
    """For each target that this run measured: what, the figure, the target, and "met" or how far it was missed."""
    return [
        *_paper(results.get("paper", [])),
        *_yardstick(results.get("yardstick", []), results.get("scale", [])),
        *_sizes(results.get("scale", [])),
        *(row for figures in results.get("peers", []) for row in _peers(figures)),
        *(row for figures in results.get("window", []) for row in _window(figures)),
    ]


def _row(what: str, value: float, target: float, unit: str = "×") -> Figures:
    """A ratio must reach its target; anything with another unit must stay within it."""
    met = value >= target if unit == "×" else value <= target
    verdict = "met" if met else f"missed by {abs(value - target) / target:.0%}"
    return {"what": what, "value": value, "target": target, "unit": unit, "verdict": verdict}


def _paper(runs: list[Figures]) -> Iterator[Figures]:
    for run in runs:
        if run["edges"] > _LARGE and "queries" in run:
            slowest = min(times["ratio"] for times in run["queries"].values())
            yield _row(
                f"Index against Dijk-CCMTP, least of three queries: {run['network']} {run['costs']}", slowest, 100
            )


def _yardstick(runs: list[Figures], scale: list[Figures]) -> Iterator[Figures]:
    for run in runs:
        yield _row(f"Query kernel against the yardstick: {run['graph']}", run["query"]["ratio"], 1)
    for run in runs:
        yield _row(f"Order and build against the yardstick: {run['graph']}", run["build"]["ratio"], 2)
    searches = {run["graph"]: run["yardstick_search"] for run in runs}
    for run in scale:
        if theirs := searches.get(f"{run['network']}-fares"):
            yield _row(f"Exact search against the yardstick's: {run['network']}", theirs / run["scan"], 0.5)


def _sizes(runs: list[Figures]) -> Iterator[Figures]:
    for run in runs:
        if run["network"] in ("hart", "bay") and "bytes" in run:
            yield _row(f"Stored index: {run['network']}", run["bytes"] / 1e6, 150, " MB")
            yield _row(f"Peak memory with a build: {run['network']}", run["memory"] / 1e6, 2000, " MB")


def _peers(run: Figures) -> Iterator[Figures]:
    journey, front, load = run["journey"], run["front"], run["load"]
    for peer in ("cafein", "pynigiri"):
        yield _row(f"One priced journey against {peer}", journey[peer] / journey["farewise"], 1)
    yield _row("Price/time front against cafein", front["cafein"] / front["farewise"], 20)
    yield _row("Reading hart against cafein", load["cafein"] / load["farewise"], 1)


def _window(run: dict[str, Any]) -> Iterator[Figures]:
    for name, limit in (("warm", 2), ("first run", 15)):
        yield _row(f"Launch to first answer, {name}", run["launch"][name]["answer_s"], limit, " s")
    for name, moves in run["sliders"]["moves"].items():
        yield _row(f"95% of moves: {name}", moves["p95_ms"], 16.7 if "index" in name else 100, " ms")
    stalls = [each["stall_ms"] for each in (*run["launch"].values(), *run["sliders"]["phases"].values())]
    yield _row("Longest stall of the window", max(stalls), 100, " ms")
