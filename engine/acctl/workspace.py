"""The arrays in which one side of the index grows."""

from typing import NamedTuple

import numpy as np

from ..arrays import INFINITY, Flags, Ints
from ..graph.graph import Graph
from ..graph.heap import ENTRY
from ..kernel import Records, record
from .labels import GROUP, LABEL

#: What the current hub's search knows of a vertex; it is void unless `hub` is that hub's rank.
#: bag, size, room: its non-dominated (cost, arrival) so far, in `pairs`. queued_*: the last path queued for it.
#: rivals, rivals_end: its rows in `rivals`, which are those that take at most `listed`.
#: anytime: its last any-time path, or -1. paths, shortest, cheapest: of the paths kept.
VISIT = record("hub bag size room queued_cost queued_arrival rivals rivals_end listed anytime paths shortest cheapest")

#: A bag ascends in cost and descends in arrival.
PAIR = record("cost arrival")

#: A path of the current hub. `parent` is its prefix as far as the last junction. `link` chains the any-time paths of
#: a vertex, and then becomes the position of the path's label.
PATH = record("vertex departure arrival cost parent link")

#: Where a vertex's groups are in `groups`. A full shelf is moved to a larger one.
SHELF = record("first size room")

#: A group of the current hub on the other side: its paths to one higher hub. For departures from `time` on, none
#: arrives before `ready`, and the timed ones among them begin at `cursor`.
ASCENT = record("first timed last shortest cheapest time ready cursor")

#: A higher hub that the current one and a vertex have in common: an ASCENT, the vertex's group, and the least
#: `duration` and `cost` through it. `cursor` is where in the group the last test looked.
RIVAL = record("duration cost ascent first timed last shortest cursor")

#: The next event of a timed link that leaves the hub, or a vertex an any-time path away.
SEED = record("link event offset cost parent")

#: How much of each array is in use. `short` is the position in `Workspace` of one that was too small, else 0.
TALLY = record("short labels groups pairs paths rivals touched")


class Workspace(NamedTuple):
    """`labels`, `groups` and `shelves` are the result so far; the rest serves one hub at a time."""

    tally: Records
    labels: Records
    groups: Records
    pairs: Records
    paths: Records
    rivals: Records
    heap: Records
    shelves: Records
    visits: Records
    touched: Ints
    ascents: Records
    ascent_of: Ints  # by rank
    climb: Ints  # by rank: the ascent's `shortest`, or more than INFINITY if there is none
    seeds: Records
    seed_heap: Records


LABELS, GROUPS, PAIRS, PATHS, RIVALS, HEAP, SEEDS, SEED_HEAP = (
    Workspace._fields.index(name)
    for name in ["labels", "groups", "pairs", "paths", "rivals", "heap", "seeds", "seed_heap"]
)


class Terrain(NamedTuple):
    """What the growth of one side reads."""

    graph: Graph
    rank: Ints
    junctions: Flags  # pointers lead only to labels at these vertices
    labelled: Flags  # where labels are kept; every junction is among them
    prune: bool  # by higher hubs
    cancel: Ints


class Batch(NamedTuple):
    """Hubs in order of rank, and their groups on the other side: those of hub i are `first[i]` to `first[i + 1]`."""

    hubs: Ints
    first: Ints
    groups: Records
    labels: Records


def _first_room(vertices: int) -> int:
    return 1024 + 16 * vertices


def new_workspace(vertices: int) -> Workspace:
    """An empty one. The system gives memory only to the parts that come to be used."""
    room = _first_room(vertices)
    visits = np.zeros(vertices, VISIT)
    visits["hub"] = -1
    return Workspace(
        tally=np.zeros(1, TALLY),
        labels=np.empty(64 * room, LABEL),
        groups=np.empty(8 * room, GROUP),
        pairs=np.empty(4 * room, PAIR),
        paths=np.empty(16 * room, PATH),
        rivals=np.empty(4 * room, RIVAL),
        heap=np.empty(room, ENTRY),
        shelves=np.zeros(vertices, SHELF),
        visits=visits,
        touched=np.empty(vertices, np.int32),
        ascents=np.empty(vertices, ASCENT),
        ascent_of=np.empty(vertices, np.int32),
        climb=np.full(vertices, INFINITY + 1, np.int32),
        seeds=np.empty(room, SEED),
        seed_heap=np.empty(room + 2, ENTRY),
    )
