"""Groups as CSV and as JSON. Both hold the numbers of the label rows, unrounded and without units."""

import json
from collections.abc import Iterable, Iterator, Mapping

from .model import ROW, Group, Vertex
from .table import csv_line

VERSION = 1

_LABEL_FIELDS = ROW.names or ()
_VERTEX_FIELDS = ("number", "rank", "name", "ticket", "stop")


def csv_pieces(groups: Iterable[Group]) -> Iterator[str]:
    """The header, and then each group's lines, one for each label.

    A byte-order mark comes first, without which Excel misreads any name that is not ASCII.
    """
    ends = (f"{end}_{name}" for end in ("vertex", "hub") for name in _VERTEX_FIELDS)
    yield "\ufeff" + csv_line(("side", *ends, *_LABEL_FIELDS)) + "\r\n"
    numbers = ",%d" * len(_LABEL_FIELDS) + "\r\n"
    for group in groups:
        shared = csv_line((group.side, *_cells(group.vertex), *_cells(group.hub)))
        yield "".join([shared + numbers % label for label in group.labels.tolist()])


def groups_as_json(groups: Iterable[Group], about: Mapping[str, object]) -> str:
    """One object for each group, after what `about` says of the index."""
    described = [
        {
            "side": group.side,
            "vertex": dict(zip(_VERTEX_FIELDS, _cells(group.vertex), strict=True)),
            "hub": dict(zip(_VERTEX_FIELDS, _cells(group.hub), strict=True)),
            "labels": [dict(zip(_LABEL_FIELDS, label, strict=True)) for label in group.labels.tolist()],
        }
        for group in groups
    ]
    return json.dumps({"version": VERSION, **about, "groups": described}, ensure_ascii=False, indent=1) + "\n"


def _cells(vertex: Vertex) -> tuple[object, ...]:
    return vertex.number, vertex.rank, vertex.name, vertex.ticket, vertex.stop.key
