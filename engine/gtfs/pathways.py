"""pathways.txt: the ways through stations, gathered into concourses. And stop_access, which says who must use them."""

import math
from collections import defaultdict
from collections.abc import Container, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..geo import haversine
from ..text.columns import BLANK, INVALID, whole_number
from ..text.sheet import Sheet
from ..text.times import DAY
from .faults import FeedFault
from .files import FeedFiles
from .model import NOT_ACCESSIBLE, Concourse, Pathway, PathwayNode, Stop
from .report import FileReport
from .stops import ENTRANCE, usable_positions

_WALKWAY, _STAIRS, _ESCALATOR, _LIFT, _EXIT_GATE = 1, 2, 4, 5, 7
#: What a pathway with no traversal_time takes beyond the walk of its length, in seconds.
_PER_STEP, _PER_LIFT = 1, 60
_STEPS_OF_A_FLOOR = 15
_LONGEST = 100_000  # metres
_FOOT = 0.3048
#: Lengths are feet if most are this many times the straight line between their ends. It takes so many to tell.
_AS_IF_FEET, _ENOUGH_LENGTHS = 3.0, 20
_BY_ENTRANCE, _FROM_STREET = 0, 1  # the values of stop_access


class _NamedNode(NamedTuple):
    node: PathwayNode
    #: Equal for nodes that need no pathway to be joined: a station's entrances, or the parts of a platform.
    joined_by: Hashable


def read_concourses(
    files: FeedFiles, stop_sheet: Sheet, stops: Sequence[Stop], positions: Mapping[str, int], called_at: Container[str]
) -> list[Concourse]:
    """Each set of pathways that hang together. `positions` has the stop that each id stands for."""
    sheet, report = files.optional_sheet("pathways"), files.report("pathways")
    access = stop_sheet["stop_access"].integers()
    if not len(sheet) and _BY_ENTRANCE not in access:
        return []
    numbers, nodes = _read_nodes(stop_sheet, stops, positions)
    concourses: list[Concourse] = []
    if len(sheet):
        concourses += _gather(nodes, list(_read_pathways(sheet, report, numbers, [named.node for named in nodes])))
        _report_gaps(report, concourses, stops, {stop for key, stop in positions.items() if key in called_at})
    inside = {
        positions.get(key, -1) for key, value in zip(stop_sheet["stop_id"].text(), access, strict=True) if not value
    }
    entered = {node.stop for each in concourses if each.has_entrance for node in each.nodes}
    return [*concourses, *_straight_from_entrances(sorted(inside - entered - {-1}), stops, nodes)]


def _straight_from_entrances(
    platforms: Iterable[int], stops: Sequence[Stop], nodes: Sequence[_NamedNode]
) -> Iterator[Concourse]:
    """For each platform, straight pathways from its station's entrances or, if that has none, from the station."""
    entrances = defaultdict(list)
    for named in nodes:
        entrances[named.joined_by].append(named.node)
    for platform in (each for each in platforms if stops[each].parent >= 0):
        own, station = stops[platform], stops[stops[platform].parent]
        doors = entrances.get(("entrances", station.id), [PathwayNode(-1, station.lat, station.lon, True, True, "")])
        lengths = (float(np.nan_to_num(haversine(own.lat, own.lon, door.lat, door.lon))) for door in doors)
        ways = [
            Pathway(*ends, metres, seconds=0, is_timed=False, step_free=True)
            for door, metres in enumerate(lengths, 1)
            for ends in ((0, door), (door, 0))
        ]
        yield Concourse([PathwayNode(platform, own.lat, own.lon, on_street=False, step_free=True), *doors], ways)


def _read_nodes(
    sheet: Sheet, stops: Sequence[Stop], positions: Mapping[str, int]
) -> tuple[dict[str, int], list[_NamedNode]]:
    """Every location of stops.txt, and the number of each id. One with no position takes its parent's."""
    lats, lons = usable_positions(sheet["stop_lat"].floats(), sheet["stop_lon"].floats())
    kinds, access = sheet["location_type"].integers().tolist(), sheet["wheelchair_boarding"].integers().tolist()
    is_outside = (sheet["stop_access"].integers() == _FROM_STREET).tolist()
    numbers: dict[str, int] = {}
    nodes: list[_NamedNode] = []
    for row, (_, (key, parent, name)) in enumerate(sheet.rows("stop_id", "parent_station", "stop_name")):
        if not key or key in numbers:
            continue
        stop, lat, lon = positions.get(key, -1), lats.item(row), lons.item(row)
        if math.isnan(lat) and parent in positions:
            lat, lon = stops[positions[parent]].lat, stops[positions[parent]].lon
        is_entrance = kinds[row] == ENTRANCE
        on_street = is_entrance or (
            stop >= 0 and (stops[stop].parent < 0 or is_outside[row]) and not stops[stop].is_station
        )
        step_free = not (is_entrance and access[row] == NOT_ACCESSIBLE)
        node = PathwayNode(stop, lat, lon, on_street, step_free, name if is_entrance else None)
        joined_by = stop if stop >= 0 else ("entrances", parent) if is_entrance and parent else key
        numbers[key] = len(nodes)
        nodes.append(_NamedNode(node, joined_by))
    return numbers, nodes


def _read_pathways(
    sheet: Sheet, report: FileReport, numbers: Mapping[str, int], nodes: Sequence[PathwayNode]
) -> Iterator[Pathway]:
    """A pathway for each direction in which a row may be walked."""
    starts, ends = sheet["from_stop_id"].positions(numbers), sheet["to_stop_id"].positions(numbers)
    report.rows(starts < 0, sheet.lines, FeedFault.UNKNOWN_PATHWAY_END, sheet["from_stop_id"])
    report.rows((starts >= 0) & (ends < 0), sheet.lines, FeedFault.UNKNOWN_PATHWAY_END, sheet["to_stop_id"])
    modes, both_ways = sheet["pathway_mode"].integers(), sheet["is_bidirectional"].integers()
    times, lengths = sheet["traversal_time"].lengths(), sheet["length"].lengths()
    steps = sheet["stair_count"].map(lambda text: whole_number(text.removeprefix("-")))
    has_time, has_length = (times > 0) & (times <= DAY), (lengths >= 0) & (lengths <= _LONGEST)
    for faulty, name, fault in (
        ((modes < _WALKWAY) | (modes > _EXIT_GATE), "pathway_mode", FeedFault.UNKNOWN_PATHWAY_MODE),
        ((both_ways < 0) | (both_ways > 1), "is_bidirectional", FeedFault.BAD_PATHWAY_DIRECTION),
        (~has_time & (times != 0) & ~sheet["traversal_time"].is_blank(), "traversal_time", FeedFault.BAD_MEASURE),
        (~has_length & ~sheet["length"].is_blank(), "length", FeedFault.BAD_MEASURE),
        ((steps == INVALID) | (steps > _LONGEST), "stair_count", FeedFault.BAD_MEASURE),
    ):
        report.rows(faulty, sheet.lines, fault, sheet[name], column=name)
    steps = np.where((steps == INVALID) | (steps > _LONGEST), BLANK, steps)
    climbs = (modes == _STAIRS) | (modes == _ESCALATOR)
    steps = np.where(climbs & (steps == BLANK) & ~has_length, _STEPS_OF_A_FLOOR, steps.clip(0))
    lat, lon = np.array([(node.lat, node.lon) for node in nodes]).T
    one, other = starts.clip(0), ends.clip(0)
    straight = np.nan_to_num(haversine(lat[one], lon[one], lat[other], lon[other]))
    telling = has_length & (modes == _WALKWAY) & (straight > 5) & (starts >= 0) & (ends >= 0)
    if telling.sum() >= _ENOUGH_LENGTHS and np.quantile(lengths[telling] / straight[telling], 0.25) >= _AS_IF_FEET:
        report(FeedFault.LENGTHS_IN_FEET, None, "")
        lengths = lengths * _FOOT
    metres = np.where(has_length, lengths, straight)
    seconds = np.where(has_time, np.ceil(times), np.where(modes == _LIFT, _PER_LIFT, steps * _PER_STEP))
    step_free = ~climbs & ((steps == 0) | (modes == _LIFT))
    returns = np.where((both_ways == 0) | (both_ways == 1), both_ways == 1, modes != _EXIT_GATE)
    columns = (starts, ends, metres, seconds.astype(np.int32), has_time, step_free)
    for row in np.flatnonzero((starts >= 0) & (ends >= 0)).tolist():
        pathway = Pathway._make(column.item(row) for column in columns)
        yield pathway
        if returns[row]:
            yield pathway._replace(start=pathway.end, end=pathway.start)


def _gather(nodes: Sequence[_NamedNode], pathways: Sequence[Pathway]) -> Iterator[Concourse]:
    """The connected parts, whichever way their pathways run. Each numbers its own nodes."""
    neighbours = defaultdict(set)
    leaving = defaultdict(list)
    for pathway in pathways:
        start, end = nodes[pathway.start].joined_by, nodes[pathway.end].joined_by
        neighbours[start].add(end)
        neighbours[end].add(start)
        leaving[start].append(pathway)
    seen: set[Hashable] = set()
    for first in (each for each in list(neighbours) if each not in seen):
        reached = [first]
        seen.add(first)
        for each in reached:  # grows as it is read
            reached += neighbours[each] - seen
            seen |= neighbours[each]
        inside = sorted(pathway for each in reached for pathway in leaving[each])
        used = sorted({node for pathway in inside for node in (pathway.start, pathway.end)})
        own = {node: number for number, node in enumerate(used)}
        renumbered = [pathway._replace(start=own[pathway.start], end=own[pathway.end]) for pathway in inside]
        yield Concourse([nodes[node].node for node in used], renumbered)


def _report_gaps(
    report: FileReport, concourses: Sequence[Concourse], stops: Sequence[Stop], served: Iterable[int]
) -> None:
    concourse_of = {node.stop: number for number, each in enumerate(concourses) for node in each.nodes}
    by_station = defaultdict(set)
    for stop in sorted(served):
        by_station[stops[stop].parent].add(concourse_of.get(stop))
    for station, found in by_station.items():
        if station >= 0 and len(found) > 1:
            report(FeedFault.PLATFORMS_NOT_JOINED, None, stops[station].id)
