"""Where a building or a fenced site is entered."""

import numpy as np

from ...arrays import Longs
from ..osm.clipping import Clipping
from ..walking.access import node_passage
from ..walking.graph import SHUT

MAIN, _USUAL, _GATE = 3, 2, 1
_RANKS = {"main": MAIN, **dict.fromkeys(("yes", "home", "staircase", "shop", "entrance"), _USUAL), "secondary": _GATE}
_GATES = {"gate", "entrance", "turnstile", "kissing_gate", "wicket_gate", "stile"}


class Entrances:
    """The nodes by which a visitor goes in. Exits, and doors for goods, cars and emergencies, are not among them."""

    def __init__(self, clipping: Clipping) -> None:
        self._clipping, nodes = clipping, clipping.tagged_nodes
        #: By node, and 0 for any other. The last is for a missing node, which is -1.
        self.rank = np.zeros(len(clipping.lat) + 1, np.int8)
        for number, tags in nodes.having("entrance", "barrier"):
            rank = _RANKS.get(tags["entrance"], 0) if "entrance" in tags else _GATE * (tags["barrier"] in _GATES)
            if rank and not ((passage := node_passage(tags)) and passage.flags & SHUT):
                self.rank[nodes.parts[number]] = rank
        #: By way: whether it has any.
        self.on_way = np.diff(np.append(0, np.cumsum(self.rank[clipping.ways.parts] > 0))[clipping.ways.first]) > 0

    def best_on(self, ways: Longs) -> list[int]:
        """Those of the highest rank on some ways."""
        if not self.on_way[ways].any():
            return []
        nodes = np.concatenate([self._clipping.ways.parts_of(way) for way in ways])
        return list(dict.fromkeys(nodes[self.rank[nodes] == self.rank[nodes].max()].tolist()))
