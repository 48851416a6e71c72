"""The index's second part: hub labels for the least fare between two ports, whatever the time.

They are ACCTL's own labels, on a graph in which nothing takes time. That graph holds the days before and after the
date too, so they can prove that no journey at all keeps to a budget.
"""

from collections.abc import Mapping

import numpy as np

from ..acctl.labels import Side
from ..arrays import Flags, Longs, offsets, ranges, read_only
from ..fares.automaton.model import FREE
from ..kernel import Records, records
from ..network.layout import PatternTable
from ..network.patterns import hash_lists, scramble
from ..search.least_fares import HUB_FARE, PortLabels

_PORT_LABELS = {"first": np.dtype("<i4"), "fares": HUB_FARE}
#: The arrays that are stored. `least.courses` are those of the layout that the labels were made from.
TIMELESS = {
    **{f"least.{side}.{name}": kind for side in ("up", "down") for name, kind in _PORT_LABELS.items()},
    "least.courses": np.dtype("<i8"),
}


def by_port(name: str, side: Side, chosen: Flags, meanings: Records, ports: int) -> dict[str, Records]:
    """The stored arrays of one side, for the chosen vertices. Each group is one label."""
    vertices = np.flatnonzero(chosen & (meanings["wallet"] == FREE))
    vertices = vertices[np.lexsort((meanings["state"][vertices], meanings["place"][vertices]))]
    counts = np.diff(side.first)[vertices]
    groups, own = side.groups.take(ranges(side.first[vertices], counts)), meanings[vertices].repeat(counts)
    fares = records(HUB_FARE, state=own["state"], hub=groups["hub"], cost=groups["cheapest"])
    return {f"least.{name}.first": offsets(np.bincount(own["place"], minlength=ports)), f"least.{name}.fares": fares}


def port_labels(name: str, arrays: Mapping[str, Records]) -> PortLabels:
    """One side, from what is stored."""
    return PortLabels(*(read_only(arrays[f"least.{name}.{field}"]) for field in PortLabels._fields))


def courses_of(layout: PatternTable) -> Longs:
    """A hash of each pattern, and of each way to stay on board, that has all that a fare depends on.

    Dates with the same services share an index, but the days around them may differ. These tell if it knows them.
    """
    slots, seats = layout.slots, layout.seats
    first = np.append(np.flatnonzero(slots["step"] == 0), len(slots)).astype(np.int32)
    patterns = hash_lists(first, *(slots[name] for name in ("board", "alight", "board_class", "alight_class", "cost")))
    of_slot = scramble(np.repeat(patterns, np.diff(first)), slots["step"])
    terms = (seats[name] for name in ("from_class", "to_class", "may_split", "joined"))
    return np.union1d(patterns, scramble(of_slot[seats["from_slot"]], of_slot[seats["to_slot"]], *terms))
