"""The demo's districts, landmarks and addresses, as points with OpenStreetMap's tags."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import shapely

from .geography import CENTERS, PIERS, VILLAGES
from .land import DemoLand
from .lines import BUS
from .network import DemoNetwork
from .streets import DemoWay

DemoPlace = tuple[complex, dict[str, str]]

#: Name, tag, the center that it is near, and how far from it.
_LANDMARKS = (
    ("Halcyon Bay University", "amenity=university", "University", 0.12 + 0.2j),
    ("Halcyon General Hospital", "amenity=hospital", "General Hospital", 0.15 + 0.12j),
    ("Mariners Stadium", "leisure=stadium", "Stadium", 0.2 - 0.15j),
    ("Ridge Observatory", "man_made=observatory", "Observatory", -0.1 + 0.3j),
    ("Halcyon Marina", "leisure=marina", "Marina", 0.2 - 0.1j),
    ("City Hall", "amenity=townhall", "Civic Center", 0.1 - 0.12j),
    ("Central Library", "amenity=library", "Central", 0.3 + 0.2j),
    ("Halcyon Cathedral", "amenity=place_of_worship", "Cathedral Square", -0.12 + 0.1j),
    ("Museum of the Sea", "tourism=museum", "Museum Quarter", 0.15 + 0.15j),
    ("Gallery of Modern Art", "tourism=gallery", "Museum Quarter", -0.2 - 0.2j),
    ("Bay Aquarium", "tourism=aquarium", "Fishermen's Quay", 0.35 + 0.05j),
    ("Lantern Lighthouse", "man_made=lighthouse", "Lantern Point", -0.55 - 0.05j),
    ("Fish Market Hall", "amenity=marketplace", "Harbor Market", 0.1 + 0.15j),
    ("Opera House", "amenity=theatre", "Old Town", 0.25 + 0.15j),
    ("Tidewater Hotel", "tourism=hotel", "Old Town", -0.3 + 0.1j),
    ("Eastgate Mall", "shop=mall", "Eastgate", 0.2 + 0.2j),
    ("Oakhollow Zoo", "tourism=zoo", "Oakhollow", -0.45 - 0.3j),
    ("Big Wheel", "tourism=attraction", "Fairground", 0.2 - 0.2j),
    ("Foundry Cinema", "amenity=cinema", "Foundry", -0.2 + 0.1j),
    ("Institute of Technology", "amenity=college", "Science Park", 0.2 - 0.25j),
    ("Blue Kettle Cafe", "amenity=cafe", "Riverside", -0.15 - 0.1j),
    ("Northfield Grocers", "shop=supermarket", "Northfield", 0.15 - 0.1j),
)
#: What is at a stop whose name ends so.
_AT_STOPS = {
    "Library": "amenity=library",
    "School": "amenity=school",
    "Clinic": "amenity=clinic",
    "Post Office": "amenity=post_office",
    "Playground": "leisure=playground",
    "Chapel": "amenity=place_of_worship",
    "Fire Station": "amenity=fire_station",
    "Baths": "leisure=sports_centre",
    "Theater": "amenity=theatre",
    "Arcade": "shop=gift",
}
#: Centers that are named after one thing, and are no district.
_NOT_DISTRICTS = {"Airport", "University", "General Hospital", "Stadium", "Botanic Garden", "Observatory", "Marina"}
#: Kilometres from one address to the next, which is across the street, and from the street to a door.
_FRONTAGE, _SETBACK = 0.15, 0.015


def named_places(network: DemoNetwork) -> Iterator[DemoPlace]:
    """Districts and landmarks."""
    yield 6 + 7.6j, _tags("Halcyon Bay", "natural=bay")
    yield CENTERS["Central"] + 0.4 - 0.3j, _tags("Halcyon", "place=city")
    for name, point in (CENTERS | VILLAGES).items():
        if name not in _NOT_DISTRICTS:
            yield point + 0.1 + 0.25j, _tags(name, "place=village" if name in VILLAGES else "place=suburb")
    for name, tag, center, offset in _LANDMARKS:
        yield CENTERS[center] + offset, _tags(name, tag)
    for name, point in PIERS.items():
        yield point, _tags(name, "amenity=ferry_terminal")
    for name, stops in network.stops.items():
        center, _, ending = name.partition(" ")
        if center in CENTERS and ending in _AT_STOPS:
            yield stops[BUS].point + 0.02 + 0.03j, _tags(name, _AT_STOPS[ending])


def _tags(name: str, tag: str) -> dict[str, str]:
    key, value = tag.split("=")
    return {"name": name, key: value}


def addresses(ways: list[DemoWay], land: DemoLand) -> Iterator[DemoPlace]:
    """Along every street in town, odd on one side and even on the other."""
    streets = [way for way in ways if way.tags["highway"] not in ("footway", "steps") and "bridge" not in way.tags]
    lines = np.array([way.shape for way in streets])
    counts = (shapely.length(lines) // _FRONTAGE).astype(int)
    street = np.repeat(np.arange(len(lines)), counts)
    house = np.concatenate([np.arange(count) for count in counts])
    here, ahead = (
        shapely.get_coordinates(shapely.line_interpolate_point(lines[street], (house + share) * _FRONTAGE)) @ (1, 1j)
        for share in (0.5, 0.55)
    )
    doors = here + 1j * (ahead - here) / np.abs(ahead - here) * _SETBACK * (-1) ** house
    is_built = shapely.contains_xy(land.town - land.unbuilt, doors.real, doors.imag)
    numbers: Counter[str] = Counter()
    for door, number, side in zip(*(each[is_built].tolist() for each in (doors, street, house % 2)), strict=True):
        name = streets[number].tags["name"]
        numbers[name] += 1 + (numbers[name] % 2 != side)
        yield door, {"addr:housenumber": str(numbers[name]), "addr:street": name}
