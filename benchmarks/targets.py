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
        *(row for figures in results.get("scale", []) for row in _index(figures)),
        *_thinning(results.get("thinning", [])),
        *(row for figures in results.get("search", []) for row in _search(figures)),
        *(row for figures in results.get("journeys", []) for row in _journey(figures)),
        *(row for figures in results.get("extracts", []) for row in _extract(figures)),
        *(_live(figures) for figures in results.get("live", []) if figures["is_real"]),
        *(row for figures in results.get("peers", []) for row in _peers(figures)),
        *(row for figures in results.get("window", []) for row in _window(figures)),
    ]


def _row(what: str, value: float, target: float, unit: str = "×") -> Figures:
    """A ratio or a share must reach its target; anything with another unit must stay within it."""
    met = value >= target if unit in ("×", "%") else value <= target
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
            yield _row(f"Exact search against the yardstick's: {run['network']}", theirs / run["outline"], 0.5)


def _sizes(runs: list[Figures]) -> Iterator[Figures]:
    for run in runs:
        if run["network"] in ("hart", "bay") and "bytes" in run:
            yield _row(f"Stored index: {run['network']}", run["bytes"] / 1e6, 150, " MB")
            yield _row(f"Peak memory with a build: {run['network']}", run["memory"] / 1e6, 2000, " MB")


def _index(run: Figures) -> Iterator[Figures]:
    name, is_large = run["network"], run["network"] not in ("hart", "bay")
    if "refused" in run:
        yield {"what": f"An index within {run['limit']} GB: {name}", "verdict": "missed: it does not fit"}
        return
    if is_large:
        yield _row(f"Peak memory with a build: {name}", run["memory"] / 1e6, 4000, " MB")
        yield _row(f"Build: {name}", run["build"], 300, " s")
        yield _row(f"Stored index: {name}", run["bytes"] / 1e6, 1000, " MB")
    yield _peak(name, run)
    yield _row(f"Tight plans that the index decides: {name}", 100 * run["by_index"], 90 if is_large else 95, "%")
    for call in ("plan", "front"):
        gain = run[f"{call} search"] / run[f"{call} auto"]
        yield _row(f"`{call}` with the index against the search: {name}", gain, 10 if is_large else 3)


def _peak(name: str, run: Figures) -> Figures:
    return _row(
        f"A build's peak beyond the feed: {name}", (run["memory"] - run["load_memory"]) / run["bytes"], 4, " files"
    )


def _thinning(runs: list[Figures]) -> Iterator[Figures]:
    for exact, thinned in zip(runs[::2], runs[1::2], strict=True):
        name = f"{exact['network']} B"
        yield from (_peak(f"{name}, α = {run['alpha']}", run) for run in (exact, thinned))
        yield _row(f"Peak memory, exact against α = 1.2: {name}", exact["memory"] / thinned["memory"], 3)
        yield _row(f"Build time, exact against α = 1.2: {name}", exact["build"] / thinned["build"], 1)


def _search(run: Figures) -> Iterator[Figures]:
    def gain(kind: str, figure: str) -> float:
        return float(run[kind]["baseline"][figure] / run[kind]["farewise"][figure])

    name = run["network"]
    for kind in ("leave at", "arrive by"):
        yield _row(f"`front`, {kind}, median: {name}", gain(kind, "median"), 3)
        yield _row(f"`front`, {kind}, 95%: {name}", gain(kind, "p95"), 5)
    yield _row(f"`plan` under a tight budget, 95%: {name}", gain("tight plan", "p95"), 5)
    yield _row(f"The slowest query: {name}", run["all"]["most"] / run["all"]["median"], 25, " medians")
    yield _row(f"`through_the_day`: {name}", gain("through the day", "mean"), 10)
    yield _row(f"A second opening against the first: {name}", run["openings"][0] / run["openings"][1], 3)
    if name == "saopaulo":
        yield _row(f"Peak memory of planning: {name}", run["memory"]["farewise"] / 1e6, 1500, " MB")


def _journey(run: Figures) -> Iterator[Figures]:
    name, ours = run["network"], run["farewise"]
    if run["has_streets"]:
        yield _row(f"Door to door against cafein, with its defaults: {name}", run["cafein_defaults"] / ours, 5)
        yield _row(f"Door to door against cafein, held to our walks: {name}", run["cafein"] / ours, 5)
        row = _row(f"Door to door with the index against the search: {name}", run["search"] / run["index"], 1)
        yield row if run["by_index"] else row | {"verdict": "met: `auto` searches"}
    else:
        yield _row(f"One priced journey with no index against cafein: {name}", run["cafein"] / ours, 1)


def _extract(run: Figures) -> Iterator[Figures]:
    if "cafein" in run:
        yield _row(f"Opening streets against cafein: {run['city']}", run["cafein"] / (run["first"] + run["walks"]), 1)
        yield _row(f"Opening streets again against the first time: {run['city']}", run["first"] / run["second"], 10)


def _live(run: Figures) -> Figures:
    allowed = max(100, 1000 * run["opening"] / 10)
    return _row(f"Applying a capture: {run['network']}", 1000 * max(run["first"], run["later"]), allowed, " ms")


def _peers(run: Figures) -> Iterator[Figures]:
    journey, front, load = run["journey"], run["front"], run["load"]
    for peer in ("cafein", "pynigiri"):
        yield _row(f"One priced journey against {peer}", journey[peer] / journey["farewise"], 1)
    yield _row(
        "One priced journey with the index and our walks against cafein",
        journey["cafein"] / journey["farewise_own_rules"],
        3,
    )
    yield _row("Price/time front against cafein", front["cafein"] / front["farewise"], 20)
    yield _row("Reading hart against cafein", load["cafein"] / load["farewise"], 1)


def _window(run: dict[str, Any]) -> Iterator[Figures]:
    for name, limit in (("warm", 2), ("first run", 15)):
        yield _row(f"Launch to first answer, {name}", run["launch"][name]["answer_s"], limit, " s")
    for name, moves in (run["sliders"]["moves"] | run["regions"]["moves"]).items():
        yield _row(f"95% of moves: {name}", moves["p95_ms"], 16.7 if "index" in name else 100, " ms")
    pans = [moves["p95_ms"] for name, moves in run["streets"]["moves"].items() if "pan" in name]
    yield _row("95% of moves: panning over streets, at the slowest zoom", max(pans), 16.7, " ms")
    stalls = [each["stall_ms"] for each in (*run["launch"].values(), *run["sliders"]["phases"].values())]
    yield _row("Longest stall of the window", max(stalls), 100, " ms")
