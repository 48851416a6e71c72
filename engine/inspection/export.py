"""Groups as CSV and as JSON. Both hold the numbers of the label rows, unrounded and without units."""

import json
from collections.abc import Iterable, Mapping

from .model import ROW, Group, Vertex
from .table import as_csv

VERSION = 1

_LABEL_FIELDS = ROW.names or ()
_VERTEX_FIELDS = ("number", "rank", "name", "ticket", "stop")


def groups_as_csv(groups: Iterable[Group]) -> str:
    """One row for each label."""
    ends = (f"{end}_{name}" for end in ("vertex", "hub") for name in _VERTEX_FIELDS)
    rows = (
        (group.side, *_cells(group.vertex), *_cells(group.hub), *map(int, label))
        for group in groups
        for label in group.labels.tolist()
    )
    return as_csv(("side", *ends, *_LABEL_FIELDS), rows)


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
