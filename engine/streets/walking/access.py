"""What the tags of a way or of a node on one mean for a walker. docs/streets.md lists the rules."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from ..osm.areas import is_marked_as_area
from ..osm.unpacking import Tags
from .graph import ABOVE, BACKWARD_ONLY, BELOW, ENDS_ONLY, FORWARD_ONLY, SHUT, STEPPED

WayKind = Literal["road", "path", "crossing", "steps", "escalator", "lift", "square", "platform", "pier", "gate"]

BETWEEN_LEVELS = ("steps", "escalator", "lift")


class WayLabel(NamedTuple):
    """What directions say of a way. `hours` are the map's own words, which `limit` says how to read."""

    name: str
    kind: WayKind
    limit: Literal["", "open", "closed", "seasonal"] = ""
    hours: str = ""


class Passage(NamedTuple):
    """A way, or a node on one, as a walker meets it."""

    flags: int  # of an edge
    label: WayLabel
    layer: int = 0  # which of two ways that cross is on top


#: A way or a multipolygon with none of these is not walked.
WALKED_KEYS = ("highway", "railway", "public_transport", "man_made", "place")
#: All the keys of a way that its passage depends on, but its name. `way_passage` looks at no other.
_WAY_KEYS = frozenset(WALKED_KEYS).union(
    [
        "type",
        "area",
        "disused",
        "abandoned",
        "leisure",
        "landuse",
        "natural",
        "building",
        "footway",
        "cycleway",
        "path",
        "foot",
        "access",
        "bicycle",
        "motorroad",
        "sac_scale",
        "via_ferrata_scale",
        "climbing",
        "smoothness",
        "wheelchair",
        "ramp:wheelchair",
        "sidewalk",
        "sidewalk:both",
        "sidewalk:left",
        "sidewalk:right",
        "maxspeed",
        "expressway",
        "layer",
        "level",
        "tunnel",
        "bridge",
        "location",
        "conveying",
        "oneway",
        "oneway:foot",
        "foot:forward",
        "foot:backward",
        "opening_hours",
        "seasonal",
        "foot:conditional",
        "access:conditional",
    ]
)

_NOT_BUILT = {"construction", "proposed", "planned", "abandoned", "disused", "razed", "demolished", "dismantled", "no"}
_NEVER = {"motorway", "motorway_link", "raceway", "bus_guideway", "via_ferrata", "services", "rest_area", *_NOT_BUILT}
_ONLY_IF_ALLOWED = {"busway", "escape"}
_KINDS: dict[str, WayKind] = {
    **dict.fromkeys(("footway", "path", "cycleway", "bridleway", "corridor", "track", "trail"), "path"),
    **{"steps": "steps", "ladder": "steps", "elevator": "lift", "platform": "platform", "crossing": "crossing"},
}
_CLIMBS = {"alpine_hiking", "demanding_alpine_hiking", "difficult_alpine_hiking"}
_ROUGH = {"mountain_hiking", "demanding_mountain_hiking", "impassable", "very_horrible", "horrible"}

_YES = {"yes", "designated", "official", "permissive"}
_NO = {"no", "use_sidepath", "military", "emergency"}
_PRIVATE = {"private", "permit", "residents", "employees"}
#: As values of `access`, these are nearly always meant for drivers, so they count only as values of `foot`.
_VISITORS = {"destination", "delivery"}
_NO_PAVEMENT = {"no", "none"}
#: A trunk road that says nothing of pavements is taken to have none from this speed limit up, in km/h.
_FAST = 90
_SPEED = re.compile(r"(\d{1,3}) ?(mph)?$")

_SOLID = {"wall", "fence", "hedge", "retaining_wall", "city_wall", "guard_rail", "ditch"}
#: A walker goes round or under these, whoever may drive through.
_FOR_VEHICLES = {"bollard", "block", "lift_gate", "swing_gate", "chain", "toll_booth", "height_restrictor", "bus_trap"}
_FOR_VEHICLES |= {"cycle_barrier", "motorcycle_barrier", "cattle_grid", "jersey_barrier", "sump_buster", "planter"}
_NOT_ON_WHEELS = {"stile", "horse_stile", "turnstile", "full-height_turnstile", "kissing_gate", "step", "log"}
_HIGH_KERBS, _HIGHEST_KERB = {"raised", "regular", "normal", "high"}, 0.06  # metres
_HEIGHT = re.compile(r"(\d+(?:\.\d+)?) ?(cm|mm|m)?$")
_CONDITION = re.compile(r"(\w+) *@ *(?:\(([^)]*)\)|([^;]*))")
_LAYER = re.compile(r"-?[0-9]")
_LEVEL = re.compile(r"(?<!\d)-?\d+(?:\.\d+)?")


def way_passage(tags: Tags, is_ring: bool = False) -> Passage | None:
    """None if nobody walks on it. `is_ring` says that it is a closed way or a multipolygon."""
    passage = _nameless_passage(tuple([tag for tag in tags.items() if tag[0] in _WAY_KEYS]), is_ring)
    name = tags.get("name", "").strip()
    return Passage(passage.flags, WayLabel(name, *passage.label[1:]), passage.layer) if passage and name else passage


def is_public(tags: Tags) -> bool:
    """A quick guess at whether anyone may walk on a road."""
    return not _permission(tags) and tags.get("motorroad") != "yes"


@lru_cache(4096)  # most ways have the same few tags that matter
def _nameless_passage(items: tuple[tuple[str, str], ...], is_ring: bool) -> Passage | None:
    tags = dict(items)
    if (kind := _kind(tags, is_ring)) is None or (flags := _permission(tags)) == SHUT:
        return None
    highway = tags.get("highway", "")
    if tags.get("foot") == "private" and kind != "road":  # a private road still serves the houses on it
        return None
    if tags.get("foot") not in _YES and (highway in _ONLY_IF_ALLOWED or tags.get("motorroad") == "yes"):
        return None
    if tags.get("sac_scale") in _CLIMBS or "via_ferrata_scale" in tags or tags.get("climbing") == "route":
        return None
    if highway in ("trunk", "trunk_link") and _lacks_pavement(tags):
        flags |= ENDS_ONLY
    is_stepped = kind in ("steps", "escalator") or tags.get("sac_scale") in _ROUGH or tags.get("smoothness") in _ROUGH
    flags |= _stepped(tags, is_stepped and tags.get("ramp:wheelchair") != "yes") | _level(tags) | _one_way(tags, kind)
    layer = _LAYER.match(tags.get("layer", ""))
    return Passage(flags, _label(tags, kind), int(layer[0]) if layer else 0)


def is_area(tags: Tags, label: WayLabel) -> bool:
    """Whether a ring that is walked is the outline of open ground, and not a loop."""
    by_nature = label.kind in ("square", "platform", "pier") and tags.get("area") != "no"
    return by_nature or (is_marked_as_area(tags) and label.kind != "lift")


def node_passage(tags: Tags) -> Passage | None:
    """A gate, a door, a kerb or a lift. None if it makes no difference to a walk."""
    barrier, is_lift = tags.get("barrier", ""), tags.get("highway") == "elevator"
    is_kerb = (barrier == "kerb" or "kerb" in tags) and tags.get("highway") != "bus_stop"
    is_kerb = is_kerb and "public_transport" not in tags  # a stop's kerb is raised to meet the bus
    if not (barrier or is_lift or is_kerb or "entrance" in tags or "door" in tags):
        return None
    if barrier in _FOR_VEHICLES or is_kerb:
        tags = {key: value for key, value in tags.items() if not key.startswith(("access", "locked", "opening_hours"))}
    flags, is_allowed = _permission(tags), tags.get("foot", tags.get("access")) in _YES
    is_locked = tags.get("locked") == "yes" and tags.get("foot") not in _YES
    if not flags and (is_locked or (not is_allowed and (barrier in _SOLID or tags.get("entrance") == "emergency"))):
        flags = SHUT
    flags |= _stepped(tags, barrier in _NOT_ON_WHEELS or (is_kerb and _is_high_kerb(tags)))
    label = _label(tags, "lift" if is_lift else "gate")
    return Passage(flags, label) if flags or is_lift or label.limit else None


def _kind(tags: Tags, is_ring: bool) -> WayKind | None:
    highway = tags.get("highway")
    if highway in _NEVER or tags.get("disused") == "yes" or tags.get("abandoned") == "yes":
        return None
    if "platform" in (tags.get("railway"), tags.get("public_transport")):
        return "platform"
    if highway is None:
        if tags.get("man_made") in ("pier", "quay"):
            return "pier"
        is_paved = tags.keys().isdisjoint(("leisure", "landuse", "natural", "building"))
        return "square" if is_ring and is_paved and tags.get("place") == "square" else None
    if is_ring and highway in ("pedestrian", "footway") and is_marked_as_area(tags):
        return "square"
    if highway == "steps" and tags.get("conveying", "no") != "no":
        return "escalator"
    is_crossing = "crossing" in (tags.get("footway"), tags.get("cycleway"), tags.get("path"))
    return "crossing" if is_crossing and highway in _KINDS else _KINDS.get(highway, "road")


def _permission(tags: Tags) -> int:
    foot = tags.get("foot", "unknown")
    value = tags.get("access") if foot == "unknown" else foot
    return SHUT if value in _NO else ENDS_ONLY if value in _PRIVATE or foot in _VISITORS else 0


def _lacks_pavement(tags: Tags) -> bool:
    said = [value for key in ("", ":both", ":left", ":right") if (value := tags.get(f"sidewalk{key}"))]
    if said or tags.get("foot") in _YES:
        return bool(said) and _NO_PAVEMENT.issuperset(said) and tags.get("foot") != "designated"
    speed = _SPEED.match(tags.get("maxspeed", ""))
    return tags.get("expressway") == "yes" or bool(speed and int(speed[1]) * (1.61 if speed[2] else 1) >= _FAST)


def _stepped(tags: Tags, by_nature: bool) -> int:
    wheelchair = tags.get("wheelchair")
    return STEPPED if wheelchair == "no" or (by_nature and wheelchair not in _YES) else 0


def _is_high_kerb(tags: Tags) -> bool:
    if height := _HEIGHT.match(tags.get("kerb:height") or tags.get("height", "")):
        return float(height[1]) / {"cm": 100, "mm": 1000}.get(height[2], 1) > _HIGHEST_KERB
    return tags.get("kerb") in _HIGH_KERBS


def _level(tags: Tags) -> int:
    levels = [float(each) for each in _LEVEL.findall(tags["level"])] if "level" in tags else None
    is_tunnel = tags.get("tunnel", "no") not in ("no", "building_passage", "building_arcade", "covered")
    if is_tunnel or tags.get("location") == "underground" or (levels and max(levels) < 0):
        return BELOW
    return ABOVE if tags.get("bridge", "no") not in ("no", "boardwalk") or (levels and min(levels) > 0) else 0


def _one_way(tags: Tags, kind: WayKind) -> int:
    """`oneway` is for vehicles, except on a way that none may use."""
    way = tags.get("oneway:foot") or tags.get("conveying")
    if way in (None, "yes", "no") and "oneway:foot" not in tags:
        is_for_feet = kind != "road" and tags.get("highway") in ("footway", "steps", "corridor")
        way = tags.get("oneway") if is_for_feet and tags.get("bicycle", "no") == "no" else None
    if way in ("yes", "forward") or tags.get("foot:backward") == "no":
        return FORWARD_ONLY
    return BACKWARD_ONLY if way in ("-1", "backward") or tags.get("foot:forward") == "no" else 0


def _label(tags: Tags, kind: WayKind) -> WayLabel:
    if (hours := tags.get("opening_hours", "24/7")) != "24/7":
        return WayLabel("", kind, "open", hours)
    # On a road, `access:conditional` is a market day or a zone that is closed to cars.
    is_for_all = kind != "road" and "foot" not in tags
    if conditions := tags.get("foot:conditional") or (is_for_all and tags.get("access:conditional")):
        for value, bracketed, bare in _CONDITION.findall(conditions):
            if value in _NO or value in _PRIVATE or value in _YES:
                return WayLabel("", kind, "open" if value in _YES else "closed", (bracketed or bare).strip())
    if (season := tags.get("seasonal", "no")) != "no":
        when = "" if season == "yes" else season.replace("_", " ").replace(";", ", ")
        return WayLabel("", kind, "open" if when else "seasonal", when)
    return WayLabel("", kind)
