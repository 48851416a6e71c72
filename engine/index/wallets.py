"""Keeps the layers of tickets that are set aside small. Each would otherwise be a copy of the whole graph.

A ticket is in the wallet only during an *excursion*, which leaves its operator's stops and comes back to them. A stop's
*detour* is the least time of an excursion through it. Where that is over the ticket's time limit, the layer is left
out. If the rest is still too large, its furthest vertices are merged into one place, far off, which a rider can leave
by any link that led from them. That only adds paths, so the graph's costs stay lower bounds, as with time limits.
"""

import numpy as np

from ..arrays import INFINITY, Ints
from ..fares.automaton.model import FREE
from ..graph.graph import SKETCH
from ..kernel import Records, records
from ..network.layout import PatternTable
from ..network.timetable import Timetable
from ..search.fares import valid_for
from ..search.landmarks import link_stops
from .meanings import MEANING, stops_of
from .product import FAR_OFF

# The layers may have so many vertices in any graph, or this share of the other vertices in a large one.
_FEW_VERTICES, _SHARE = 10_000, 0.15


def trim_wallets(
    meanings: Records, links: Records, timetable: Timetable, layout: PatternTable
) -> tuple[Records, Records]:
    """The vertices, with any that are FAR_OFF at their end, and the links. Those left out have no links."""
    wallet = meanings["wallet"]
    if not (layered := wallet != FREE).any():
        return meanings, links
    stop = stops_of(meanings, timetable.network, layout)
    detour = _detours(wallet, stop, timetable, layout)
    is_lapsed = layered & ((detour > valid_for(timetable.fares.automaton)[wallet]) | (detour >= INFINITY))
    links = links[~(is_lapsed[links["source"]] | is_lapsed[links["target"]])]
    detours, room = detour[layered & ~is_lapsed], max(_FEW_VERTICES, int(_SHARE * (~layered).sum()))
    if len(detours) <= room:
        return meanings, links
    far = np.flatnonzero(layered & ~is_lapsed & (detour >= max(1, np.partition(detours, room)[room])))
    tickets, sample, ticket = np.unique(wallet[far], return_index=True, return_inverse=True)
    # Each place has a way in and a way out, since no one vertex may both enter and leave a part that is folded.
    way_in = np.arange(len(meanings))
    way_in[far] = len(meanings) + 2 * ticket
    way_out = way_in + (way_in >= len(meanings))
    links = links[(way_in[links["source"]] != way_in[links["target"]]) | (way_in[links["source"]] < len(meanings))]
    links["source"], links["target"] = way_out[links["source"]], way_in[links["target"]]
    is_new = np.maximum(links["source"], links["target"]) >= len(meanings)
    entrances = len(meanings) + 2 * np.arange(len(tickets))
    across = records(SKETCH, source=entrances, target=entrances + 1, table=-1)
    places = records(MEANING, wallet=tickets, place=stop[far[sample]], kind=FAR_OFF, part=-1).repeat(2)
    return np.concatenate((meanings, places)), np.concatenate((links[~is_new], np.unique(links[is_new]), across))


def _detours(wallet: Ints, stop: Ints, timetable: Timetable, layout: PatternTable) -> Ints:
    """By vertex: its stop's detour for the ticket in its wallet."""
    network, fares, served = timetable.network, timetable.fares, np.unique(layout.slots["stop"])
    graphs, scheme = link_stops(network, layout, network.changes(False)), fares.state_feed[wallet]
    detour, times = np.zeros(len(wallet), np.int32), np.empty((2, len(network.port_stop)), np.int32)
    for own in np.unique(scheme[wallet != FREE]).tolist():
        home = served[fares.feeds_at(served) == own]
        for graph, least in zip(graphs, times, strict=True):
            graph.spread(home, np.zeros_like(home), least)
        detour[scheme == own] = times.sum(axis=0)[stop[scheme == own]]
    return detour
