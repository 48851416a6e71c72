"""Reads the stored arrays of one index as vertices, groups and labels."""

import functools
from fractions import Fraction

import numpy as np

from ..acctl.index import Match
from ..acctl.labels import Side
from ..arrays import Flags, Ints, read_only
from ..errors import InputError
from ..index.dayindex import DayIndex
from ..index.meanings import stops_of
from ..index.product import ALIGHTED, BOARDING, FAR_OFF, IN_SEAT, ON_BOARD
from ..kernel import Records
from .model import ROW, SIDES, Group, Label, Pair, SideName, Vertex

_DOING = {
    BOARDING: ", ready to board",
    ALIGHTED: ", just alighted",
    ON_BOARD: ", on board",
    IN_SEAT: ", going on as",
    FAR_OFF: ", far off",
}


class Reader:
    """Any number of threads may use it at once. `stops` and `ranks` are by vertex."""

    def __init__(self, day_index: DayIndex, alpha: Fraction) -> None:
        self.day_index, self.alpha = day_index, alpha
        self.index, self.timetable = day_index.stored.index, day_index.timetable
        self.stops = stops_of(day_index.meanings, day_index.inputs)
        self.ranks = np.full(len(self.stops), -1, np.int32)
        self.ranks[self.index.order] = np.arange(len(self.index.order))
        self.vertex = functools.lru_cache(1 << 16)(self._name_vertex)
        self.groups = functools.lru_cache(256)(self.read_groups)
        self._starts = {name: label_starts(self.side(name)) for name in SIDES}

    def side(self, name: SideName) -> Side:
        """The stored arrays of L⁺ or L⁻."""
        if name not in SIDES:
            raise InputError(f'Unknown side {name!r}. Choose "up" for L⁺ or "down" for L⁻.')
        return self.index.up if name == "up" else self.index.down

    def whole(self, name: SideName) -> Flags:
        """The vertices that keep whole groups on this side. The others keep only what pointers lead to."""
        return self.index.sources if name == "up" else self.index.targets

    def hub(self, rank: int) -> Vertex:
        """The vertex of a rank."""
        return self.vertex(int(self.index.order[rank]))

    def label_counts(self, name: SideName) -> Ints:
        """By vertex."""
        return np.diff(self._starts[name])

    def label(self, name: SideName, position: int) -> Label:
        """The label at a position of the side's array."""
        side = self.side(name)
        if not 0 <= position < len(side.labels):
            raise InputError(f"There is no label {position}: that side has {len(side.labels):,}.")
        vertex = int(self._starts[name].searchsorted(np.int32(position), "right")) - 1
        ends = side.groups["last"][side.first[vertex] : side.first[vertex + 1]]
        group = self.groups(name, vertex)[int(ends.searchsorted(position, "right"))]
        return group.label(position - int(group.labels["position"][0]))

    def pair(self, match: Match) -> Pair:
        """The labels of a query's match."""
        up, down = self.label("up", match.up), self.label("down", match.down)
        return Pair(up.group.hub, up, down, match.departure, match.arrival, match.cost)

    def ticket(self, state: int, wallet: int) -> str:
        """The open ticket and the one that is set aside, in words. Empty if there is neither."""
        open_ticket, kept = map(self.timetable.fares.describe, (state, wallet))
        return "; ".join(filter(None, (open_ticket, kept and f"{kept}, set aside")))

    def read_groups(self, name: SideName, vertex: int) -> tuple[Group, ...]:
        """The groups of a vertex. `groups` gives the same, and remembers the last few."""
        side = self.side(name)
        groups = side.groups[side.first[vertex] : side.first[vertex + 1]]
        if not len(groups):
            return ()
        rows, start = _rows(side, groups, backward=name == "up"), int(groups["first"][0])
        return tuple(
            Group(name, self.vertex(vertex), self.hub(rank), self.alpha, rows[first - start : last - start])
            for rank, first, last in groups[["hub", "first", "last"]].tolist()
        )

    def _name_vertex(self, number: int) -> Vertex:
        timetable, meaning = self.timetable, self.day_index.meanings[number]
        region = timetable.network.region
        stop = region.stops[self.stops[number]]
        name = stop.name + (f" ({stop.platform})" if stop.platform else "") + _DOING.get(meaning["kind"], "")
        if meaning["kind"] in (ON_BOARD, IN_SEAT):
            trip = timetable.network.trip_of_call[timetable.own_layout.slots["call"][meaning["place"]]]
            name += f" {region.routes[region.trips.route[trip]].name}"
        ticket = self.ticket(int(meaning["state"]), int(meaning["wallet"]))
        return Vertex(number, int(self.ranks[number]), name, ticket, stop)


def label_starts(side: Side) -> Ints:
    """The labels of vertex v are those from `starts[v]` to `starts[v + 1]`."""
    starts: Ints = np.append(side.groups["first"], np.int32(len(side.labels)))[side.first]
    return starts


def _rows(side: Side, groups: Records, backward: bool) -> Records:
    """The labels of consecutive groups as ROW records. L⁺ is stored as paths in the backward graph."""
    start, end = groups["first"][0], groups["last"][-1]
    stored, rows = side.labels[start:end], np.empty(end - start, ROW)
    rows["position"] = np.arange(start, end)
    rows["any_time"] = rows["position"] < np.repeat(groups["timed"], groups["last"] - groups["first"])
    mirrored = ~rows["any_time"] & backward
    rows["departure"] = np.where(mirrored, -stored["arrival"], stored["departure"])
    rows["arrival"] = np.where(mirrored, -stored["departure"], stored["arrival"])
    rows["cost"], rows["pointer"] = stored["cost"], stored["pointer"]
    rows["floor"] = side.floors[start:end] if len(side.floors) else stored["cost"]
    return read_only(rows)
