"""What the parts of the benchmark share: the networks and the clock."""

import datetime
import statistics
import time
from collections.abc import Callable, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from farewise.assets import worked_example
from farewise.engine import FareSettings, Planner, Progress
from farewise.engine.planner.day import Day

Figures = dict[str, Any]

#: The feeds of each network, as patterns under the folder of feeds, and a date with ordinary service.
NETWORKS = {
    "example": ((), "2026-01-05"),
    "donanbus": (("donanbus-2017.zip",), "2017-04-03"),
    "bigbluebus": (("bigbluebus-2020.zip",), "2020-02-19"),
    "hart": (("hart-tampa-2018.zip",), "2018-07-06"),
    "hart-60min": (("hart-60min.zip",), "2018-07-06"),
    "soundtransit": (("soundtransit-rail-2024.zip",), "2024-12-04"),
    "nyc": (("nyc-subway-2018.zip",), "2018-06-25"),
    "riga": (("riga-2020.zip",), "2019-10-01"),
    "mexicocity": (("mexicocity-2018.zip",), "2018-03-01"),
    "bay": (("bay/*.zip",), "2018-08-29"),
    "bay-29": (("bay/*.zip", "bay-more/*.zip"), "2018-08-29"),
    "transjakarta": (("transjakarta-2023.zip",), "2024-01-01"),
    "berlin": (("berlin-2021.zip",), "2021-03-26"),
    "saopaulo": (("saopaulo-2015.zip",), "2016-03-02"),
    "newport": (("newport-2023.zip",), "2023-06-13"),
    "milan": (("milan-2014.zip",), "2014-10-20"),
}

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


class WrongAnswer(Exception):
    """Two sides disagreed, so their times mean nothing."""


def feeds_of(data: Path, network: str) -> tuple[list[Path], datetime.date]:
    """The files of a network, and its date."""
    patterns, date = NETWORKS[network]
    paths = [path for pattern in patterns for path in sorted((data / "feeds").glob(pattern))]
    if patterns and not paths:
        raise SystemExit(f"There is no {patterns[0]} in {data / 'feeds'}.")
    return paths or [worked_example()], datetime.date.fromisoformat(date)


def open_network(data: Path, network: str, **settings: Any) -> tuple[Planner, Day]:
    """A planner that is ready to answer, and its day."""
    paths, date = feeds_of(data, network)
    planner = Planner.open(paths, fares=FareSettings(unpriced_fare=Decimal(4)), **settings)
    return planner, planner._questions.day(date, Progress())


def served_stops(planner: Planner, date: datetime.date) -> list[str]:
    """The keys of the stops where a rider can board on a date."""
    slots = planner._questions.day(date, Progress()).timetable.own_layout.slots
    return [
        planner.stops[stop].key for stop in np.unique(planner.region.calls.stop[slots["call"][slots["board"] >= 0]])
    ]


def load_kernels(data: Path) -> None:
    """Use every kernel once on a tiny graph, so that no timing includes compiling or loading one."""
    planner, day = open_network(data, "example")
    for alpha in (1.2, 1, 1.1):
        planner.build_index(day.timetable.date, alpha=alpha)


def timed(work: Callable[[], _Result]) -> tuple[_Result, float]:
    """The result, and the seconds that it took."""
    began = time.perf_counter()
    return work(), time.perf_counter() - began


def mean_time(ask: Callable[[_Item], _Result], questions: Sequence[_Item]) -> tuple[list[_Result], float]:
    """The answers, and the mean seconds for one. The first question is asked once beforehand, to warm up."""
    ask(questions[0])
    answers, seconds = timed(lambda: [ask(question) for question in questions])
    return answers, seconds / len(questions)


def summary(seconds: Sequence[float]) -> Figures:
    """The spread of some times."""
    spread = {"median": statistics.median(seconds), "p95": float(np.percentile(seconds, 95)), "most": max(seconds)}
    return spread | {"mean": statistics.mean(seconds)}


def peak_memory() -> int:
    """The most bytes that this process has had resident; 0 where the system does not say."""
    status = Path("/proc/self/status")
    lines = status.read_text().splitlines() if status.exists() else []
    return sum(int(line.split()[1]) * 1024 for line in lines if line.startswith("VmHWM"))
