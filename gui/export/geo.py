"""A journey's course as GPX 1.1 and as GeoJSON (RFC 7946). What has no position is left out."""

import json
import math
import re
from collections.abc import Callable, Iterator
from datetime import UTC, datetime
from typing import Any
from xml.etree import ElementTree

from farewise.engine import Currency, Journey, Leg, Stop
from farewise.engine.arrays import Floats

from .text import leg_name, title, walk_lines

#: `Planner.path`: a leg's rows of (lat, lon).
PathOf = Callable[[Leg], Floats]

_LICENCE = "https://opendatacommons.org/licenses/odbl/"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def _course(leg: Leg, path_of: PathOf) -> list[tuple[float, float]]:
    return [(round(lat, 6), round(lon, 6)) for lat, lon in path_of(leg).tolist() if math.isfinite(lat + lon)]


def _may_follow_streets(journey: Journey) -> bool:
    """A ride does if its feed has no shape."""
    return not all(leg.straight for leg in journey.legs)


def _waypoints(journey: Journey) -> Iterator[tuple[Stop, datetime]]:
    """Where each leg starts and when, and where the last one ends."""
    visits = [(leg.origin, leg.departure) for leg in journey.legs]
    visits += [(leg.destination, leg.arrival) for leg in journey.legs[-1:]]
    return ((stop, moment) for stop, moment in visits if math.isfinite(stop.lat + stop.lon))


def as_gpx(journey: Journey, path_of: PathOf, credit: str = "") -> str:
    """A waypoint for each change and each end, and a track for each leg. `credit` is that of the streets."""
    root = ElementTree.Element("gpx", version="1.1", creator="Farewise", xmlns="http://www.topografix.com/GPX/1/1")
    metadata = ElementTree.SubElement(root, "metadata")
    _add_texts(metadata, name=title(journey))
    if credit and _may_follow_streets(journey):
        _add_texts(ElementTree.SubElement(metadata, "copyright", author=credit), license=_LICENCE)
    for stop, moment in _waypoints(journey):
        point = ElementTree.SubElement(root, "wpt", lat=f"{stop.lat:.6f}", lon=f"{stop.lon:.6f}")
        _add_texts(point, time=moment.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"), name=stop.name)
    for leg in journey.legs:
        track = ElementTree.SubElement(root, "trk")
        ends = f"{leg.origin.name} → {leg.destination.name}" + (" (straight line)" if leg.straight else "")
        told = "\n".join((ends, *leg.notes, *walk_lines(leg)))
        _add_texts(track, name=leg_name(leg), desc=told, type=leg.route.mode if leg.route else "walk")
        segment = ElementTree.SubElement(track, "trkseg")
        for lat, lon in _course(leg, path_of):
            ElementTree.SubElement(segment, "trkpt", lat=f"{lat:.6f}", lon=f"{lon:.6f}")
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, encoding="unicode")}\n'


def _add_texts(parent: ElementTree.Element, **texts: str) -> None:
    for name, text in texts.items():
        ElementTree.SubElement(parent, name).text = _NOT_XML.sub("", text)


def as_geojson(journey: Journey, currency: Currency, path_of: PathOf, credit: str = "") -> str:
    """A line for each leg, and a point for each change and each end. `credit` is that of the streets."""
    features = [_leg_feature(leg, _course(leg, path_of)) for leg in journey.legs]
    for stop, moment in _waypoints(journey):
        point = {"type": "Point", "coordinates": [stop.lon, stop.lat]}
        features.append(_feature(point, {"name": stop.name, "time": moment.isoformat()}))
    summary = {
        "departure": journey.departure.isoformat(),
        "arrival": journey.arrival.isoformat(),
        "fare": currency.plain(journey.fare),
        "currency": currency.code,
        "estimated": journey.estimated,
    }
    document = {"type": "FeatureCollection", "name": title(journey), "journey": summary, "features": features}
    if credit and _may_follow_streets(journey):
        document |= {"attribution": credit, "license": _LICENCE}
    return json.dumps(document, ensure_ascii=False, allow_nan=False) + "\n"


def _feature(geometry: dict[str, Any] | None, properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _leg_feature(leg: Leg, course: list[tuple[float, float]]) -> dict[str, Any]:
    properties: dict[str, Any] = {
        "name": leg_name(leg),
        "mode": leg.route.mode if leg.route else "walk",
        "from": leg.origin.name,
        "to": leg.destination.name,
        "departure": leg.departure.isoformat(),
        "arrival": leg.arrival.isoformat(),
    }
    if leg.route:
        properties |= {"route": leg.route.name, "operator": leg.route.agency.name}
    else:
        properties |= {"straight": leg.straight, "steps": [step._asdict() for step in leg.steps], "notes": leg.notes}
    line = {"type": "LineString", "coordinates": [[lon, lat] for lat, lon in course]}
    return _feature(line if len(course) > 1 else None, properties)
