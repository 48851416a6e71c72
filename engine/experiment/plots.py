"""The paper's three figures: query time, index size and build time. Only this module needs matplotlib."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from .run import GOALS, Experiment

_COSTS = {"A": "costs A", "B": "costs B", "file": "the file’s costs"}
_LONGEST_NAME = 40


def draw_figures(runs: Sequence[Experiment], folder: Path) -> list[Path]:
    """Write the figures of runs with the same values of α, and return their paths. A missing run leaves a gap."""
    networks = list(dict.fromkeys(run["network"] for run in runs))
    by_costs = {
        costs: {run["network"]: run for run in runs if run["costs"] == costs}
        for costs in sorted({run["costs"] for run in runs})
    }

    def draw(name: str, title: str, unit: str, bars_of: Callable[[Experiment], dict[str, float]], colours: Any) -> Path:
        """A panel for each kind of costs, and in it a cluster of bars for each network."""
        figure = Figure((max(7, 1.3 * len(networks)), 1 + 2.4 * len(by_costs)), layout="constrained")
        panels = figure.subplots(len(by_costs), sharey=True, squeeze=False)[:, 0]
        for axes, (costs, own) in zip(panels, by_costs.items(), strict=True):
            places, clusters = np.array(list(map(networks.index, own))), list(map(bars_of, own.values()))
            width = 0.8 / len(clusters[0])
            for position, label in enumerate(clusters[0]):
                heights, middles = [bars[label] for bars in clusters], places - 0.4 + (position + 0.5) * width
                axes.bar(middles, heights, 0.92 * width, label=label, color=colours[position])
            _style(axes, networks, f"{title} under {_COSTS[costs]}", unit)
        handles, labels = panels[0].get_legend_handles_labels()
        columns = len(labels) if len(labels) < 6 else math.ceil(len(labels) / 3)
        figure.legend(handles, labels, loc="outside lower center", ncols=columns, frameon=False, fontsize=9)
        figure.savefig(path := folder / f"paper-{name}.png", dpi=100)
        return path

    def by_alpha(key: Any, scale: float) -> Callable[[Any], dict[str, float]]:
        return lambda run: {f"α = {index['alpha']:.7g}": index[key] * scale for index in run["indexes"]}

    folder.mkdir(parents=True, exist_ok=True)
    blues = _shades("Blues", len(runs[0]["indexes"]))
    return [
        draw("queries", "Query time", "µs", _query_times, [*_shades("Blues", 3), *_shades("Oranges", 3)]),
        draw("size", "Index size", "MB", by_alpha("bytes", 1e-6), blues),
        draw("build", "Build time", "s", by_alpha("build_seconds", 1), blues),
    ]


def _query_times(run: Experiment) -> dict[str, float]:
    methods = {"ACCTL": run["indexes"][0]["query_seconds"], "Dijk-CCMTP": run["dijkstra_seconds"]}
    return {f"{method}, {goal}": 1e6 * seconds[goal] for method, seconds in methods.items() for goal in GOALS}


def _shades(colour_map: str, count: int) -> Any:
    return colormaps[colour_map](np.linspace(0.9, 0.35, count))


def _style(axes: Any, networks: list[str], title: str, unit: str) -> None:
    """The scale is logarithmic only where the bars span more than a power of ten, as it hides small differences."""
    heights = [bar.get_height() for each in axes.figure.axes for bar in each.patches]
    scale = "log" if max(heights) > 10 * min(heights) else "linear"
    axes.set(title=title, ylabel=unit, yscale=scale, axisbelow=True, xlim=(-0.6, len(networks) - 0.4))
    names = [name if len(name) <= _LONGEST_NAME else f"{name[:_LONGEST_NAME]}…" for name in networks]
    axes.set_xticks(range(len(networks)), names, fontsize=9, parse_math=False)
    axes.grid(axis="y", color="#e3e3e3")
    axes.spines[["top", "right"]].set_visible(False)
