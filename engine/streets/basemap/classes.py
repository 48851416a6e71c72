"""Which tags put a feature on which layer, and in which class."""

from ..osm.unpacking import Tags

#: By key, and then by value.
ClassTable = dict[str, dict[str, str]]


def _by_value(**values_of_class: str) -> dict[str, str]:
    return {value: name for name, values in values_of_class.items() for value in values.split()}


STREETS: ClassTable = {
    "highway": _by_value(
        motorway="motorway motorway_link",
        trunk="trunk trunk_link",
        primary="primary primary_link",
        secondary="secondary secondary_link",
        tertiary="tertiary tertiary_link",
        minor="residential unclassified living_street road busway bus_guideway",
        pedestrian="pedestrian",
        service="service track raceway",
        path="footway path cycleway bridleway",
        steps="steps",
    ),
    "aeroway": _by_value(runway="runway", taxiway="taxiway"),
}
RAILWAYS: ClassTable = {
    "railway": _by_value(rail="rail narrow_gauge preserved", metro="subway light_rail monorail", tram="tram funicular")
}
WATERWAYS: ClassTable = {
    "waterway": _by_value(river="river tidal_channel", canal="canal", stream="stream", ditch="ditch drain")
}
WATER: ClassTable = {
    "water": _by_value(river="river canal stream"),
    "waterway": _by_value(river="riverbank", lake="dock"),
    "natural": _by_value(lake="water"),
    "landuse": _by_value(lake="reservoir basin"),
}
GREEN: ClassTable = {
    "leisure": _by_value(park="park garden common golf_course", reserve="nature_reserve", grass="pitch"),
    "landuse": _by_value(
        park="recreation_ground village_green", wood="forest", grass="grass meadow allotments", cemetery="cemetery"
    ),
    "natural": _by_value(wood="wood", grass="grassland heath scrub", wetland="wetland", sand="beach sand"),
    "highway": _by_value(square="pedestrian footway"),
}
SEA_NAMES: ClassTable = {"natural": _by_value(bay="bay strait"), "place": _by_value(sea="sea ocean")}


def class_of(tags: Tags, classes: ClassTable) -> str:
    """The class by the first key that gives one, or ""."""
    for key, by_value in classes.items():
        if (value := tags.get(key)) in by_value:
            return "siding" if key == "railway" and "service" in tags else by_value[value]
    return ""
