"""The path of one label, restored by the code that restores answers."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..arrays import INFINITY
from ..errors import FarewiseError
from ..gtfs.model import Stop
from ..kernel import Records
from ..network.network import Network
from ..places import Shapes
from ..search.request import RideCalls
from .model import SYMBOLS, Label, LabelPath, SideName, Stretch
from .reader import Reader

#: Nothing runs this late, so a path that leaves then has only fixed links.
AFTER_SERVICE = INFINITY // 2


class Restored(NamedTuple):
    """EDGE records, and what they come to. Those of an any-time label leave at 0."""

    edges: Records
    departure: int
    arrival: int
    cost: int


def restore(reader: Reader, side: SideName, position: int, departure: int | None) -> Restored | None:
    """The edges of a label that leaves at `departure`, or with None at any time. None if it describes no path."""
    start = AFTER_SERVICE if departure is None else departure
    up, down = (position, -1) if side == "up" else (-1, position)
    edges = reader.day_index.querier.restore(up, down, start)
    if edges is None:
        return None
    arrival, cost, wait = start, 0, None
    for event, reached, paid in edges[["event", "arrival", "cost"]].tolist():
        if wait is None and event >= 0:
            wait = int(reader.index.graph.events["departure"][event]) - arrival
        arrival, cost = reached, paid
    zero = start if departure is None else 0
    return Restored(edges, start + (wait or 0) - zero, arrival - zero, cost)


def label_path(reader: Reader, shapes: Shapes, label: Label) -> LabelPath:
    """The label's vertices, and its rides and walks on the ground."""
    group = label.group
    found = restore(reader, group.side, label.position, None if label.any_time else label.departure)
    if found is None:
        raise FarewiseError(f"{SYMBOLS[group.side]} label {label.position} describes no path: the index is wrong.")
    vertices = (group.vertex if group.side == "up" else group.hub, *map(reader.vertex, found.edges["vertex"].tolist()))
    start, end = vertices[0].stop, vertices[-1].stop
    stretches = [_ride(reader, shapes, span) for span in reader.day_index.paths.rides_of(found.edges)]
    network = reader.timetable.network
    stretches = _with_walks(network, start, stretches, end)
    text = _in_words(start, stretches) if network.timescale.dated else " → ".join(each.name for each in vertices)
    return LabelPath(vertices, tuple(stretches), found.departure, found.arrival, found.cost, text)


def _ride(reader: Reader, shapes: Shapes, span: RideCalls) -> Stretch:
    region, calls = reader.timetable.network.region, range(span.first_call, span.last_call + 1)
    route = region.routes[region.trips.route[span.trip(reader.timetable)]]
    return Stretch(route, tuple(region.stops[region.calls.stop[call]] for call in calls), shapes.of_calls(calls))


def _with_walks(network: Network, start: Stop, rides: list[Stretch], end: Stop) -> list[Stretch]:
    gaps = pairwise([(start,), *(ride.stops for ride in rides), (end,)])
    stretches = []
    for position, (before, after) in enumerate(gaps):
        if network.are_apart(before[-1], after[0]):
            points = np.array([(stop.lat, stop.lon) for stop in (before[-1], after[0])])
            stretches.append(Stretch(None, (before[-1], after[0]), points[np.isfinite(points[:, 0])]))
        stretches += rides[position : position + 1]
    return stretches


def _in_words(start: Stop, stretches: list[Stretch]) -> str:
    moves = (f"{each.route.name if each.route else 'walk'} to {each.stops[-1].name}" for each in stretches)
    return ", ".join((start.name, *moves))
