"""Puts each line on the ground: its stops, and the way between them."""

from typing import NamedTuple

from .geography import CENTERS, PIERS, VILLAGES
from .lines import BUS, EXPRESS, FERRY, LINES, METRO, RAIL, DemoLine, Operator
from .roads import Hop, Roads, links

#: Where each operator's platform lies from the middle of a station.
_PLATFORM_OFFSET = {METRO: 0.04 + 0.06j, RAIL: 0.07 - 0.06j, EXPRESS: -0.04 - 0.07j}
_ZONE_RADII = (3.0, 6.2)


class DemoStop(NamedTuple):
    """Where one operator's vehicles stop at a named place."""

    name: str
    operator: Operator
    point: complex

    @property
    def zone(self) -> str:
        """The metro has three rings around Central. For rail fares, each station is a zone of its own."""
        if self.operator is METRO:
            return f"zone-{1 + sum(abs(self.point - CENTERS['Central']) > radius for radius in _ZONE_RADII)}"
        return slug(self.name) if self.operator is RAIL else ""


class DemoNetwork:
    """The hops of each line, and every stop by name and operator."""

    def __init__(self) -> None:
        roads = Roads()
        self.hops = {line: _lay(line, roads) for line in LINES}
        self.stops: dict[str, dict[Operator, DemoStop]] = {}
        for line, hops in self.hops.items():
            for name, point in [(hops[0].start, hops[0].line[0]), *((hop.end, hop.line[-1]) for hop in hops)]:
                self.stops.setdefault(name, {})[line.operator] = DemoStop(name, line.operator, point)

    def is_station(self, name: str) -> bool:
        """Whether trains call at the place, which then has a platform for each operator."""
        return not self.stops[name].keys() <= {BUS, FERRY}

    def stop_id(self, name: str, operator: Operator) -> str:
        """The id of the stop or platform."""
        return f"{slug(name)}.{operator.id}" if self.is_station(name) else slug(name)


def slug(name: str) -> str:
    """A name as an id."""
    return "-".join(name.lower().replace("'", "").replace("&", "").split())


def _lay(line: DemoLine, roads: Roads) -> list[Hop]:
    if line.operator is BUS:
        return roads.through([str(center) for center in line.course])
    offset = _PLATFORM_OFFSET.get(line.operator, 0)
    return list(links(line.course, {name: point + offset for name, point in (CENTERS | PIERS | VILLAGES).items()}))
