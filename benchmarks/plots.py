"""The paper's three figures: query time, index size and build time."""

from pathlib import Path
from typing import Any

import numpy as np
from common import Figures
from matplotlib.figure import Figure
from paper import ALPHAS, GOALS

_BLUES, _ORANGES = ("#1f4e9c", "#4f83d6", "#a3c1ee"), ("#b4500a", "#ec8a3c", "#f7c79e")


def draw(runs: list[Figures], folder: Path) -> None:
    """Write paper-queries.png, paper-size.png and paper-build.png. A build that did not fit leaves a gap."""
    folder.mkdir(parents=True, exist_ok=True)
    networks = list(dict.fromkeys(run["network"] for run in runs))
    by_key = {(run["network"], run["costs"]): run for run in runs}

    def series(costs: str, part: str, first: str, second: str, scale: float) -> list[float]:
        found = (by_key[network, costs].get(part) for network in networks)
        return [each[first][second] * scale if each else np.nan for each in found]

    figure = Figure((11, 3.8), layout="constrained")
    for axes, costs in zip(figure.subplots(1, 2, sharey=True), "AB", strict=True):
        bars = {
            f"{name}, {goal}": series(costs, "queries", goal, key, 1e6)
            for name, key in (("ACCTL", "1"), ("Dijk-CCMTP", "dijkstra"))
            for goal in GOALS
        }
        _bars(axes, networks, bars, f"Query time under costs {costs}", "µs")
    _save(figure, folder / "paper-queries.png")
    for name, key, scale, title, unit in (
        ("size", "bytes", 1e-6, "Index size", "MB"),
        ("build", "seconds", 1, "Build time", "s"),
    ):
        figure = Figure((9, 3.6), layout="constrained")
        bars = {
            f"{costs}, α = {alpha}": series(costs, "index", alpha, key, scale) for costs in "AB" for alpha in ALPHAS
        }
        _bars(figure.subplots(), networks, bars, title, unit)
        _save(figure, folder / f"paper-{name}.png")


def _bars(axes: Any, networks: list[str], bars: dict[str, list[float]], title: str, unit: str) -> None:
    for position, ((label, heights), colour) in enumerate(zip(bars.items(), _BLUES + _ORANGES, strict=True)):
        axes.bar(np.arange(len(networks)) + (position - 2.5) * 0.14, heights, 0.13, label=label, color=colour)
    axes.set(title=title, ylabel=unit, yscale="log", axisbelow=True)
    axes.set_xticks(range(len(networks)), networks, fontsize=9)
    axes.grid(axis="y", color="#e3e3e3")
    axes.spines[["top", "right"]].set_visible(False)


def _save(figure: Any, path: Path) -> None:
    figure.legend(
        *figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=6, frameon=False, fontsize=9
    )
    figure.savefig(path, dpi=100)
