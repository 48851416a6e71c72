"""A date's own runs as a plain graph, and what its vertices and events mean."""

import hashlib
from typing import NamedTuple

import numpy as np
from numpy.lib.recfunctions import structured_to_unstructured

from ..arrays import Flags, Ints, offsets, ranges
from ..errors import LimitError
from ..fares.automaton.model import FREE
from ..graph.graph import EVENT, SKETCH, Sketch, from_edges, reachable
from ..kernel import Records, record, records
from ..network.paper import PaperNetwork
from ..network.patterns import find_leaders
from ..network.timetable import Timetable
from .product import COUNTS, SLOT, VERTEX, Factors, Product, multiply

# What a vertex is.
BOARDING, ALIGHTED, ON_BOARD, STATION = range(4)

#: kind   BOARDING, ALIGHTED, ON_BOARD or, in the paper's model, STATION.
#: place  Where it is, among those of its kind: a port or, on board, the hop just made, in `Timetable.own_connections`.
#: state  Of the fare automaton.
#: part   The feed whose ticket is open if the vertex may be folded into whole-ticket links, else -1.
MEANING = record("kind place state part")

# The bytes that a vertex and its links take while the graph is made.
_BYTES_PER_VERTEX = 400


class Reduction(NamedTuple):
    """A graph whose paths are the journeys of a day, at their fares with time limits relaxed."""

    sketch: Sketch
    meanings: Records  # of each vertex
    rides: Ints  # for each event: twice its position in `own_connections`, plus 1 if the rider was already on board


def reduce_timetable(timetable: Timetable, memory_limit: int) -> Reduction:
    """The graph of the date."""
    own = timetable.connections.take(timetable.own_connections)
    if not isinstance(timetable.network, PaperNetwork):
        return _layered(timetable, own, memory_limit)
    count = timetable.network.ports
    sketch, edges = from_edges(count, own["board"], own["alight"], own["departure"], own["arrival"], own["cost"])
    return Reduction(sketch, records(MEANING, place=np.arange(count), kind=STATION, part=-1), 2 * edges)


def fingerprint(timetable: Timetable) -> str:
    """A digest of everything that the graph depends on. Dates with the same services share it."""
    network, fares = timetable.network, timetable.fares.automaton
    own = timetable.connections.take(timetable.own_connections)
    digest = hashlib.sha256(repr(([feed.digest for feed in network.region.feeds], network.costs)).encode())
    fields = ("hop", "departure", "arrival", "board", "alight", "board_class", "alight_class", "cost")
    tables: tuple[Records, ...] = (fares.states, *fares.boarding, *fares.passing, *fares.alighting)
    tariff = (structured_to_unstructured(table) if table.dtype.names else table for table in tables)
    for array in (*(own[field] for field in fields), network.changes(False).leaving, *tariff):
        digest.update(repr(array.shape).encode())
        digest.update(np.ascontiguousarray(array).tobytes())
    return digest.hexdigest()


def ends_of(meanings: Records, timetable: Timetable) -> tuple[Flags, Flags]:
    """The vertices where a journey may start, and those where it may end."""
    kind, state = meanings["kind"], meanings["state"]
    at_stop = meanings["place"] < timetable.network.first_seat
    final = timetable.fares.automaton.states["final"][state] == 1
    starts = (kind == STATION) | ((kind == BOARDING) & (state == FREE) & at_stop)
    return starts, (kind == STATION) | ((kind == ALIGHTED) & final & at_stop)


def stops_of(meanings: Records, timetable: Timetable) -> Ints:
    """The stop where each vertex is."""
    network, connections = timetable.network, timetable.connections
    kind, place, calls = meanings["kind"], meanings["place"], network.region.calls
    stops = np.zeros(len(meanings), np.int32)
    for end, call, ports, kinds in (
        ("board", "call", network.boards, (BOARDING,)),
        ("alight", "next_call", network.alights, (ALIGHTED, STATION)),
    ):
        of_port = np.pad(ports.stop, (0, network.ports - len(ports.stop)))
        seated = connections[connections[end] >= network.first_seat]
        of_port[seated[end]] = calls.stop[network.hops[call][seated["hop"]]]
        stops[np.isin(kind, kinds)] = of_port[place[np.isin(kind, kinds)]]
    hops = connections["hop"][timetable.own_connections[place[kind == ON_BOARD]]]
    stops[kind == ON_BOARD] = calls.stop[network.hops["next_call"][hops]]
    return stops


def _layered(timetable: Timetable, own: Records, memory_limit: int) -> Reduction:
    network, fares = timetable.network, timetable.fares.automaton
    slots, samples, tables, events, rides = _lay_patterns(timetable, own)
    boardable = np.flatnonzero(slots["board"] >= 0).astype(np.int32)
    first_boarded = offsets(np.bincount(slots["board"][boardable], minlength=network.ports))
    boarded = boardable[np.argsort(slots["board"][boardable], kind="stable")]
    factors = Factors(slots, first_boarded, boarded, network.changes(False), fares, network.first_seat)
    vertices, links = _multiply(factors, memory_limit)

    kind = np.minimum(vertices["place"] // network.ports, ON_BOARD)
    place = vertices["place"] - kind * network.ports
    place[kind == ON_BOARD] = samples[place[kind == ON_BOARD]]
    meanings = records(MEANING, kind=kind, place=place, state=vertices["state"])
    meanings["part"] = np.where(fares.states["final"], -1, timetable.fares.state_feed)[vertices["state"]]

    ends = np.flatnonzero(ends_of(meanings, timetable)[1])
    useful = reachable(len(meanings), links["target"], links["source"], ends)
    links = links[useful[links["target"]]]
    renumbered = np.cumsum(useful) - 1
    links["source"], links["target"] = renumbered[links["source"]], renumbered[links["target"]]
    return Reduction(Sketch(int(useful.sum()), links, tables, events), meanings[useful], rides)


def _lay_patterns(timetable: Timetable, own: Records) -> tuple[Records, Ints, Ints, Records, Ints]:
    """The slots, a connection of each, their tables and events, and `Reduction.rides`."""
    lengths = np.diff(timetable.first_of_run)[timetable.own_runs]
    first = offsets(lengths)
    leaders = find_leaders(own, first, timetable.kinds[timetable.own_runs])
    head = np.where(leaders < 0, np.arange(len(leaders)), leaders)
    while (head[head] != head).any():
        head = head[head]
    heads, pattern = np.unique(head, return_inverse=True)
    samples = ranges(first[heads], lengths[heads])
    first_slot = offsets(lengths[heads])
    slots = records(SLOT, **{name: own[name][samples] for name in ("board", "alight", "board_class", "alight_class")})
    slots["cost"], slots["is_last"][first_slot[1:] - 1] = own["cost"][samples], 1

    slot = ranges(first_slot[pattern], lengths).astype(np.int64)
    table = np.concatenate((2 * slot, 2 * slot + 1))
    came = np.roll(own["arrival"], 1)
    came[first[:-1]] = own["departure"][first[:-1]]  # nobody stays on board into a first hop
    order = np.argsort((table << 32) + np.tile(own["departure"], 2))
    departure = np.concatenate((own["departure"], came))[order]
    staying, connection = np.divmod(order, max(1, len(own)))
    events = records(EVENT, departure=departure, arrival=own["arrival"][connection])
    tables = offsets(np.bincount(table, minlength=2 * len(slots)))
    return slots, samples, tables, events, (2 * connection + staying).astype(np.int32)


def _multiply(factors: Factors, memory_limit: int) -> tuple[Records, Records]:
    room = 1 << (len(factors.first_boarded) + len(factors.slots)).bit_length()
    while room * _BYTES_PER_VERTEX <= memory_limit:
        counts, lookup = np.zeros(1, COUNTS), np.full(2 * room, -1, np.int32)
        product = Product(counts, np.empty(room, VERTEX), np.empty(6 * room, SKETCH), lookup)
        if multiply(factors, product):
            return product.vertices[: counts["vertices"][0]], product.links[: counts["links"][0]]
        room *= 2
    raise LimitError.of_memory(memory_limit)
