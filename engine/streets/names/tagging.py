"""What the tags of a named object say that it is, how much it matters, and what else it is called."""

import re
from functools import lru_cache

from ..osm.unpacking import Tags
from .model import DISTRICT, LANDMARK

_DISTRICTS = {
    "city": 1.0,
    "town": 0.85,
    "borough": 0.8,
    "suburb": 0.7,
    "village": 0.65,
    "quarter": 0.6,
    "neighbourhood": 0.5,
    "hamlet": 0.45,
}

#: By key, in the order in which they are tried: the importance of the values that are landmarks. "*" is any other.
_LANDMARKS = {
    "aeroway": {0.65: "terminal", 0.55: "aerodrome"},
    "railway": {0.8: "station", 0.6: "halt"},
    "amenity": {
        0.8: "hospital university",
        0.65: "bus_station ferry_terminal college townhall conference_centre exhibition_centre",
        0.55: "theatre library courthouse marketplace arts_centre cinema",
        0.45: "school clinic place_of_worship community_centre police post_office",
        0.15: "parking bicycle_rental car_sharing charging_station taxi toilets",
        0.3: "*",
    },
    "tourism": {0.75: "theme_park zoo", 0.65: "museum attraction aquarium", 0.4: "hotel gallery viewpoint", 0.25: "*"},
    "leisure": {0.75: "stadium", 0.55: "park", 0.45: "garden nature_reserve sports_centre marina", 0.3: "*"},
    "shop": {0.65: "mall", 0.45: "department_store supermarket", 0.25: "*"},
    "historic": {0.55: "castle palace", 0.4: "monument", 0.2: "*"},
    "healthcare": {0.3: "*"},
    "office": {0.35: "government", 0.2: "*"},
    "craft": {0.2: "*"},
    "place": {0.5: "square island"},
    "natural": {0.45: "beach", 0.35: "peak water wood"},
    "man_made": {0.4: "pier lighthouse bridge tower observatory", 0.25: "works"},
    "landuse": {0.4: "cemetery retail", 0.3: "commercial industrial recreation_ground forest"},
    "building": {0.15: "*"},
}
_IMPORTANCE = {
    key: {value: importance for importance, values in table.items() for value in values.split()}
    for key, table in _LANDMARKS.items()
}
#: Nobody travels to these, whatever they are called.
_FURNITURE = {"no", "vacant", "information", "bench", "waste_basket", "post_box", "atm", "vending_machine", "shelter"}
_FURNITURE |= {"bicycle_parking", "parking_entrance", "parking_space", "recycling", "telephone"}

#: Where the value, with its underscores made spaces, would not read well.
_CATEGORIES = {
    "aerodrome": "Airfield",
    "terminal": "Airport terminal",
    "halt": "Station",
    "townhall": "Town hall",
    "mall": "Shopping centre",
    "retail": "Retail park",
    "commercial": "Business park",
    "industrial": "Industrial estate",
    "convenience": "Convenience store",
    "fuel": "Filling station",
    "supermarket": "Supermarket",
    "department_store": "Department store",
    "parking": "Car park",
    "doityourself": "DIY shop",
    "alcohol": "Off-licence",
    "doctors": "Doctor",
    "books": "Bookshop",
    **{
        each: each.capitalize()
        for each in ["bakery", "butcher", "chemist", "florist", "greengrocer", "hairdresser", "laundry"]
    },
    **{each: each.capitalize() for each in ("newsagent", "optician", "kiosk")},
}
#: These are worth finding even where the map gives them no name. Their category then stands in for one.
_WANTED_NAMELESS = {"pharmacy", "chemist", "toilets", "post_office", "supermarket", "police", "library", "hospital"}
_BY_KEY_ALONE = {"shop": "Shop", "office": "Office", "building": "Building", "craft": "Workshop"}

_OTHER_NAME = re.compile(r"((alt|short|official|loc|old|int)_name(:[a-z]{2,3})?|name:[a-z]{2,3}([-_]\w+)?)$")


def describe(tags: Tags) -> tuple[str, str, float] | None:
    """The kind, category and importance of a district or a landmark. None for anything else."""
    # Things that have an encyclopedia's article are the better known of their sort.
    fame = 0.1 * ("wikidata" in tags or "wikipedia" in tags)
    if (place := tags.get("place")) in _DISTRICTS:
        return DISTRICT, place.capitalize(), min(1.0, _DISTRICTS[place] + fame / 2)
    if tags.get("aeroway") == "aerodrome" and "iata" in tags:
        return LANDMARK, "Airport", 1.0
    if tags.get("railway") == "station" and tags.get("station") == "subway":
        return LANDMARK, "Metro station", _IMPORTANCE["railway"]["station"] + fame
    if tags.get("highway") == "pedestrian" and tags.get("type") == "multipolygon":  # one that is a way is a street
        return LANDMARK, "Square", _IMPORTANCE["place"]["square"] + fame
    for key in filter(tags.__contains__, _IMPORTANCE):
        by_value, value = _IMPORTANCE[key], tags[key].partition(";")[0]
        if value not in _FURNITURE and (importance := by_value.get(value, by_value.get("*"))):
            words = (key if value in ("yes", "") else value).replace("_", " ").capitalize()
            if key == "shop" and value not in ("yes", ""):
                return LANDMARK, _CATEGORIES.get(value, f"{words} shop"), importance + fame
            return LANDMARK, _CATEGORIES.get(value) or _BY_KEY_ALONE.get(key, words), importance + fame
    return None


def name_of(tags: Tags) -> str:
    """Its name, or else its brand, or what it is. It is "" for most things that have no name."""
    if name := tags.get("name", "").strip() or tags.get("brand", "").strip():
        return name
    value = tags.get("amenity") or tags.get("shop", "")
    is_public = tags.get("access") not in ("private", "no", "customers")
    return value.replace("_", " ").capitalize() if value in _WANTED_NAMELESS and is_public else ""


def other_names(tags: Tags) -> list[str]:
    """Codes first, and each once."""
    if not any(map(_is_other_name, tags)):
        return []
    keys = sorted(filter(_is_other_name, tags), key=lambda key: key != "iata")
    names = dict.fromkeys(name.strip() for key in keys for name in tags[key].split(";"))
    return [name for name in names if name and name != name_of(tags)]


@lru_cache(4096)
def _is_other_name(key: str) -> bool:
    return key in ("iata", "brand") or bool(_OTHER_NAME.match(key))
