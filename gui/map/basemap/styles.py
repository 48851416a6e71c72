"""How wide each class of line is, and from how far away it is seen."""

from typing import NamedTuple


class LineStyle(NamedTuple):
    """A distance of view is in metres to a pixel."""

    width: float  # pixels, at 10 metres to a pixel
    farthest: float  # the distance up to which it is drawn
    named: float = 0  # the same for its name
    growth: float = 0.62  # the width goes with this power of the zoom; at 1 it would be true to scale

    def width_at(self, metres_per_pixel: float) -> float:
        """In pixels."""
        return float(self.width * (10 / metres_per_pixel) ** self.growth)


#: Each table is by the extract's classes, from the bottom up.
WATERWAY_STYLES = {
    "ditch": LineStyle(0.45, 6),
    "stream": LineStyle(0.8, 22, 3),
    "canal": LineStyle(1.9, 120, 12),
    "river": LineStyle(2.4, 600, 45),
}
PATH_STYLES = {"path": LineStyle(0.55, 6, 1.2, 0.3), "steps": LineStyle(0.9, 4, 0.8, 0.4)}
ROAD_STYLES = {
    "taxiway": LineStyle(1.4, 30, growth=0.9),
    "runway": LineStyle(4.5, 200, growth=0.9),
    "service": LineStyle(0.65, 9, 1.2),
    "pedestrian": LineStyle(1.1, 22, 3),
    "minor": LineStyle(1.5, 55, 3.5),
    "tertiary": LineStyle(2.2, 90, 7),
    "secondary": LineStyle(2.6, 160, 10),
    "primary": LineStyle(3.0, 400, 13),
    "trunk": LineStyle(3.0, 1500, 13, 0.55),
    "motorway": LineStyle(3.2, 3000, 13, 0.55),
}
RAILWAY_STYLES = {
    "siding": LineStyle(0.5, 8, growth=0.25),
    "tram": LineStyle(0.5, 3, growth=0.25),
    "metro": LineStyle(0.9, 60, growth=0.25),
    "rail": LineStyle(1.0, 400, growth=0.25),
}
