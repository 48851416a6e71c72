"""A researcher's own graph, from a CSV of edges. Each edge becomes a trip of two calls that runs every day."""

import datetime as dt
import os
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..errors import FeedError
from ..messages import code_of
from ..progress import Progress
from ..text import Layout
from ..text.columns import INVALID, Column, time_seconds, whole_number
from ..text.quoting import normalized, one_line, quoted
from ..text.sheet import Sheet
from .calendar import EVERY_WEEKDAY, Calendar
from .drawing import automatic_layout, onto_map
from .faults import FeedFault
from .files import FeedFiles
from .model import Agency, Calls, Feed, Frequencies, Links, Region, Route, Stop, Trips
from .report import FileReport
from .shapes import LazyShapes
from .source import check_size, file_member, reading
from .stops import usable_positions

#: The largest time or cost of an edge.
LARGEST_VALUE = 100_000_000

_COLOR = "8347bf"  # of every edge, whatever name a window gives it
_FRACTION = re.compile(r"[.,]\d*[1-9]|\d[eE]-\d")
_EDGE = ("u", "v", "departure", "arrival", "cost")
_DEGREES = ("u_lat", "u_lon", "v_lat", "v_lon")
_PLANE = ("u_x", "u_y", "v_x", "v_y")
_OTHER_NAMES = {
    "u": "from source src origin tail start from_id from_node from_stop",
    "v": "to target dst dest destination head end to_id to_node to_stop",
    "departure": "depart dep departs departure_time dep_time start_time td t_d",
    "arrival": "arrive arr arrives arrival_time arr_time end_time ta t_a",
    "cost": "c fare price weight",
}
_AXES = {"lat": "lat latitude", "lon": "lon lng long longitude", "x": "x", "y": "y"}


def is_edge_list(path: Path) -> bool:
    """Whether a path names a list of edges, and not a GTFS feed."""
    return path.suffix.lower() in (".csv", ".tsv") and not os.path.isdir(path)  # noqa: PTH112 (`is_dir` may raise)


def read_edge_list(path: Path, name: str, progress: Progress) -> Region:
    """Read the graph. A bad row is left out with a notice, but a fraction refuses the file: its edge is meant."""
    with reading(path):
        member = file_member(path)
        check_size(member.size)
        files = FeedFiles(name, {name: member}, progress, path.suffix)
        sheet, report = files.sheet(name, layout=_layout()), files.report(name)
        _refuse_fractions(sheet, report)
        departure, arrival, cost, kept = _values(sheet, report)
        if not kept.any():
            raise files.failure(f"it has no usable edge. The columns are {', '.join(_EDGE)}", name)
        vertices: dict[str, int] = {}
        tails, heads = (Column(column.values, column.codes[kept]).text() for column in (sheet["u"], sheet["v"]))
        named = (vertex for edge in zip(tails, heads, strict=True) for vertex in edge)
        ends = np.fromiter((vertices.setdefault(vertex, len(vertices)) for vertex in named), np.int32)
        lat, lon = _positions(sheet, report, kept, ends, list(vertices)) or automatic_layout(ends, progress)
    stops = [
        Stop(name, key, one_line(key), y, x, "UTC")
        for key, y, x in zip(vertices, lat.tolist(), lon.tolist(), strict=True)
    ]
    agency, trips = Agency(name, "", name), _trips(sheet.lines[kept])
    spans = range(len(stops)), range(1), range(len(trips.id))
    times = np.column_stack([departure[kept], arrival[kept]]).ravel()
    nothing, always = np.zeros(0, np.int32), np.array([[1], [dt.date.max.toordinal()], [EVERY_WEEKDAY]], np.int32)
    zeros = np.zeros_like(ends)
    return Region(
        feeds=(Feed(name, path, files.digest(), "UTC", (agency,), *spans, {"always": 0}, {}, files.notices()),),
        stops=stops,
        routes=[Route(name, "edge", "edge", "", "other", agency, _COLOR)],
        trips=trips,
        calls=Calls(ends, times, times.copy(), zeros, zeros.copy(), zeros.copy(), zeros.astype(np.uint8)),
        frequencies=Frequencies(nothing, nothing, nothing, nothing, nothing),
        transfers=[],
        links=Links(nothing, nothing, nothing, nothing),
        calendar=Calendar(always[0], always[1], always[2], nothing, nothing, np.zeros(0, np.bool_)),
        lat=lat,
        lon=lon,
        shape=LazyShapes([], [], files.decoder),
        edge_costs=cost[kept],
    )


def _layout() -> Layout:
    aliases = {other: name for name, others in _OTHER_NAMES.items() for other in others.split()}
    for end, number in (("u", "1"), ("v", "2")):
        for axis, words in _AXES.items():
            for word in words.split():
                for other in (end, number, *_OTHER_NAMES[end].split()):
                    forms = (f"{other}_{word}", f"{word}_{other}", f"{other}{word}", f"{word}{other}")
                    aliases |= dict.fromkeys(forms, f"{end}_{axis}")
    return Layout(_EDGE, _DEGREES + _PLANE, aliases, name_cells=_name_cells)


def _name_cells(cells: list[str]) -> Sequence[str] | None:
    """With no header, the columns are those of an edge, and then perhaps degrees."""
    while cells and not cells[-1]:
        cells = cells[:-1]
    names = {len(_EDGE): _EDGE, len(_EDGE + _DEGREES): _EDGE + _DEGREES}.get(len(cells))
    return names if any(_time(cell, False) >= 0 for cell in cells[2:5]) else None


def _time(text: str, decimal_comma: bool) -> int:
    number = whole_number(text, decimal_comma)
    return time_seconds(text) if number == INVALID else number


def _refuse_fractions(sheet: Sheet, report: FileReport) -> None:
    advice = "Times and costs are whole numbers, so give them in a smaller unit, such as seconds or cents"
    for name in _EDGE[2:]:
        if (found := sheet[name].map(_is_fraction) == 1).any() and (rows := found & (_numbers(sheet, name) < 0)).any():
            row = int(rows.argmax())
            raise FeedError(f"the {name} in line {sheet.lines[row]} is {quoted(sheet[name][row])}. {advice}")
    for notice in report.notices.values():
        if code_of(notice.message) is FeedFault.LONG_ROW_LEFT_OUT:
            raise FeedError(f"line {notice.line} has too many cells, perhaps for a decimal comma. {advice}")


def _is_fraction(text: str) -> bool:
    """Whether it is written with decimals or a negative exponent."""
    return _FRACTION.search(normalized(text)) is not None


def _numbers(sheet: Sheet, name: str) -> Ints:
    return sheet[name].integers() if name == "cost" else sheet[name].map(lambda text: _time(text, sheet.decimal_comma))


def _values(sheet: Sheet, report: FileReport) -> tuple[Ints, Ints, Ints, Flags]:
    """Departures, arrivals and costs, and which rows are sound."""
    kept = ~(sheet["u"].is_blank() | sheet["v"].is_blank())
    report.rows(~kept, sheet.lines, FeedFault.EDGE_LACKS_END)
    values = []
    for name in _EDGE[2:]:
        column, numbers = sheet[name], _numbers(sheet, name)
        faulty = (numbers < 0) | (numbers > LARGEST_VALUE)
        report.rows(faulty & kept, sheet.lines, FeedFault.BAD_EDGE_VALUE, column, column=name, largest=LARGEST_VALUE)
        kept &= ~faulty
        values.append(numbers)
    departure, arrival, cost = values
    report.rows(kept & (arrival < departure), sheet.lines, FeedFault.EDGE_RUNS_BACKWARDS)
    return departure, arrival, cost, kept & (arrival >= departure)


def _positions(
    sheet: Sheet, report: FileReport, kept: Flags, ends: Ints, names: list[str]
) -> tuple[Floats, Floats] | None:
    """Each vertex's degrees, from the first row that places it. None if no row places any."""
    for columns in (_DEGREES, _PLANE):
        points = np.column_stack([sheet[name].floats()[kept] for name in columns]).reshape(-1, 2)
        if columns is _DEGREES:
            points = np.column_stack(usable_positions(points[:, 0], points[:, 1]))
        given = np.flatnonzero(~np.isnan(points).any(axis=1))
        if not len(given):
            continue
        placed, first = np.unique(ends[given], return_index=True)
        at = np.full((len(names), 2), np.nan)
        at[placed] = points[given[first]]
        lines, vertices = np.repeat(sheet.lines[kept], 2), Column(names, ends)
        moved = (points != at[ends]).any(axis=1) & ~np.isnan(points).any(axis=1)
        report.rows(moved, lines, FeedFault.VERTEX_MOVED, vertices)
        report.rows(np.isnan(at[ends, 0]), lines, FeedFault.VERTEX_NOT_PLACED, vertices)
        return (at[:, 0].copy(), at[:, 1].copy()) if columns is _DEGREES else onto_map(at)
    if any(name in sheet.pieces for name in _DEGREES + _PLANE):
        report(FeedFault.AUTOMATIC_LAYOUT, None)
    return None


def _trips(lines: Ints) -> Trips:
    """A trip for each edge, named after its line."""
    zeros = np.zeros(len(lines), np.int32)
    first_call = np.arange(0, 2 * len(lines) + 1, 2, dtype=np.int32)
    return Trips(
        [f"line {line}" for line in lines.tolist()],
        [""] * len(lines),
        [""] * len(lines),
        zeros,
        zeros,
        zeros - 1,
        zeros,
        zeros - 1,
        zeros - 1,
        first_call,
    )
