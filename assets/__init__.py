"""What ships with Farewise: the fictional demo region, the worked example of the method, and a list of towns."""

from pathlib import Path
from typing import NamedTuple

from .cache import generated

__all__ = [
    "DEMO_TRIP",
    "WORKED_EXAMPLE_ORDER",
    "DemoTrip",
    "demo_feed",
    "demo_streets",
    "towns",
    "worked_example",
]


class DemoTrip(NamedTuple):
    """A trip in the demo region."""

    origin: str
    destination: str
    depart: int  # seconds after midnight
    budget: int  # cents


#: Has at least four price/time options on every day of the week. The address has its position in it, so that it is
#: also found without the demo's streets.
DEMO_TRIP = DemoTrip("7 Sycamore Terrace@36.100780,-127.927110", "Airport", 7 * 3600 + 55 * 60, 800)

#: The vertices of the worked example, from the highest rank down.
WORKED_EXAMPLE_ORDER = ("v0", "v1", "v2", "v3", "v4", "v5")


def demo_feed(folder: Path | None = None) -> Path:
    """The demo's GTFS folder, named `demo`. It is generated on first use, under `folder` or else in the cache."""

    def files() -> dict[str, str]:
        from .demo.feed import feed_files

        return feed_files()

    return generated("demo", files, folder)


def demo_streets(folder: Path | None = None) -> Path:
    """The demo's streets, names and map, as an OpenStreetMap file. It is generated like `demo_feed`."""
    name = "demo.osm"

    def files() -> dict[str, str]:
        from .demo.extract import extract

        return {name: extract()}

    return generated("streets", files, folder) / name


def towns() -> Path:
    """A CSV of the world's larger towns, from GeoNames (CC BY 4.0). docs/make_towns.py writes it."""
    return Path(__file__).with_name("towns.csv")


def worked_example() -> Path:
    """A CSV of edges that fits the worked example in the ACCTL paper."""
    return Path(__file__).with_name("worked-example.csv")
