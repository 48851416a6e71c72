"""The half of the self-check that looks at labels. Each function yields the faults that it finds, in words."""

from collections.abc import Iterator

import numpy as np

from ..acctl.labels import Side
from ..arrays import Flags, Integers, Ints
from ..kernel import read
from ..progress import Progress
from .model import SYMBOLS, SideName
from .paths import restore
from .reader import Reader
from .witness import has_witness

_REPORT_EVERY = 256


def broken_rules(reader: Reader, name: SideName, progress: Progress) -> Iterator[str]:
    """What every label of a side must keep to. Kernels trust these rules, so check them before running one."""
    for rule, broken in _rules(reader.side(name), reader.alpha.numerator, reader.alpha.denominator):
        progress.check()
        if count := int(broken.sum()):
            more = f", and so do {count - 1:,} more" if count > 1 else ""
            yield f"{_named(reader, name, int(broken.argmax()))} {rule}{more}."


def false_labels(reader: Reader, name: SideName, positions: Integers, progress: Progress) -> Iterator[str]:
    """Restore these labels, and compare each path with what its label says."""
    side = reader.side(name)
    is_timed = positions >= side.groups["timed"][np.searchsorted(side.groups["last"], positions, "right")]
    for done in range(len(positions)):
        if done % _REPORT_EVERY == 0:
            progress.report(f"Restoring the labels of {SYMBOLS[name]}", done / len(positions))
        position, timed = int(positions[done]), is_timed[done]
        label, mirrored = read(side.labels, position), timed and name == "up"
        departure, arrival = (-label.arrival, -label.departure) if mirrored else (label.departure, label.arrival)
        found = restore(reader, name, position, departure if timed else None)
        if found is None or found.arrival > arrival or found.cost > label.cost:
            yield f"{_named(reader, name, position)} promises more than any path gives."
        elif (found.departure, found.arrival, found.cost) != (departure, arrival, label.cost) and not has_witness(
            reader, reader.label(name, position)
        ):
            yield f"{_named(reader, name, position)} is slower or dearer than its own path."


def _named(reader: Reader, name: SideName, position: int) -> str:
    return f"Label {position} ({reader.label(name, position).group})"


def _rules(side: Side, above: int, below: int) -> Iterator[tuple[str, Flags]]:
    """Each rule as what a label that breaks it does, with the labels that do. α is `above / below`."""
    departure, arrival, cost, pointer = (side.labels[name] for name in ("departure", "arrival", "cost", "pointer"))
    groups, position = side.groups, np.arange(len(side.labels), dtype=np.int32)

    def of_group(field: str) -> Ints:
        return np.repeat(groups[field], groups["last"] - groups["first"])

    floor = (side.floors if len(side.floors) else cost).astype(np.int64)
    yield "has a floor that does not fit its cost", (floor > cost) | (cost.astype(np.int64) * below > floor * above)
    yield "beats its group's bounds", (floor < of_group("cheapest")) | (arrival - departure < of_group("shortest"))
    timed = position >= of_group("timed")
    follows = (departure < np.roll(departure, 1)) | ((departure == np.roll(departure, 1)) & (cost > np.roll(cost, 1)))
    yield "is out of order", (position > of_group("timed")) & ~follows
    outside = (pointer < -1) | (pointer >= len(pointer))
    yield "points outside the index", outside
    pointer = np.where(outside, -1, pointer)
    prefix, hub = np.where(pointer < 0, position, pointer), of_group("hub")
    in_time = ~timed[prefix] | ((departure[prefix] == departure) & (arrival[prefix] <= arrival))
    yield "points to a label that is not its prefix", (hub[prefix] != hub) | (cost[prefix] > cost) | ~in_time
    yield "has pointers that run in a circle", _never_end(pointer)


def _never_end(pointer: Ints) -> Flags:
    """Each round doubles the jump, so only a chain with a circle outlasts them all."""
    jump = pointer.copy()
    for _ in range(len(pointer).bit_length()):
        going = np.flatnonzero(jump >= 0)
        jump[going] = jump[jump[going]]
    return jump >= 0
