"""Turns a network and its journeys into projected geometry. This is a worker thread's job."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from farewise.engine import Journey, Leg, Place, Planner, Progress, Route, Stop
from farewise.engine.arrays import Flags, Floats

from ..words import format
from ..words.presenter import presenter_for
from .edges import LEGEND, EdgeDrawing
from .frame import Bounds, bounds_of, located, project, project_path, stretch
from .pieces import Pieces, cut_line

#: The modes whose lines and stations stand out from the buses.
TRUNK_MODES = frozenset(("tram", "metro", "rail", "ferry", "cable", "air"))

FICTIONAL = "Fictional region, made for the demo"

_FINEST_DETAIL = 1.0  # units of the plane
_KEPT_LEGS = 2000
_CHORD, _SMOOTH_TURN = 150, 5  # metres, and degrees
_OFF_THE_STREETS = ("metro", "ferry", "cable")  # modes for which a straight line between stops is a fair picture


@dataclass(frozen=True, eq=False)
class NetworkDrawing:
    """Every line, and every place that has a position, from the most important to the least."""

    lines: Pieces[Route]
    chords: Pieces[Route]  # lines that jump from stop to stop, and follow no street or track
    places: tuple[Place, ...]
    points: Floats  # of each place
    is_trunk: Flags  # of each place
    bounds: Bounds | None
    credit: str
    is_geographic: bool  # not so for a graph of edges, whose positions may be a mere layout
    edges: EdgeDrawing | None = None  # of such a graph


@dataclass(frozen=True, eq=False)
class LegDrawing:
    """The course of a ride or, with no route, of a walk."""

    route: Route | None
    line: shapely.LineString
    stops: tuple[Stop, ...]
    stop_points: Floats
    straight: bool  # a walk that follows no street


Course = tuple[LegDrawing, ...]


@dataclass(frozen=True)
class JourneyDrawing:
    """A journey's course and tag. Journeys that take the same course have equal `legs`, which caches rely on."""

    legs: Course
    tag: str
    fare: int


def prepare_network(planner: Planner, progress: Progress | None = None) -> NetworkDrawing:
    """Project and index the network's lines and stations."""
    progress = progress or Progress()
    lines = sorted(planner.summary.lines(), key=lambda line: line[0].mode in TRUNK_MODES)
    shaped: list[tuple[BaseGeometry, Route]] = []
    chords: list[tuple[BaseGeometry, Route]] = []
    for done, (route, path) in enumerate(lines):
        progress.report("Drawing the map", done / len(lines))
        course = project_path(path)
        styled = chords if route.mode not in _OFF_THE_STREETS and _is_chords(course) else shaped
        styled += [(piece, route) for piece in cut_line(shapely.get_coordinates(_simple_line(course)))]
    places = _by_importance(planner)
    points = project([place.lat for place in places], [place.lon for place in places])
    is_trunk = np.array([not TRUNK_MODES.isdisjoint(place.modes) for place in places], np.bool_)
    is_geographic = "geography" in presenter_for(planner).features
    credit, edges = (_credit(planner), None) if is_geographic else (LEGEND, EdgeDrawing(planner))
    bounds = _core_bounds(points)
    return NetworkDrawing(
        Pieces(shaped), Pieces(chords), places, points, is_trunk, bounds, credit, is_geographic, edges
    )


def _is_chords(course: Floats) -> bool:
    """Told by its long steps and sharp turns, since many a feed has shapes that only join the stops."""
    steps = np.diff(course @ np.array((1, 1j)))
    if not len(steps := steps[steps != 0]):
        return False
    is_smooth = len(steps) > 1 and np.median(abs(np.angle(steps[1:] / steps[:-1], deg=True))) < _SMOOTH_TURN
    return bool(np.median(abs(steps)) > _CHORD * stretch(course[0, 1]) and not is_smooth)


def _simple_line(points: Floats) -> shapely.LineString:
    if len(points) < 2:
        return shapely.LineString()
    return shapely.simplify(shapely.LineString(points), _FINEST_DETAIL, preserve_topology=False)


def _by_importance(planner: Planner) -> tuple[Place, ...]:
    def importance(place: Place) -> tuple[int, int]:
        return len(TRUNK_MODES.intersection(place.modes)), planner.summary.call_count(place)

    places = (place for place in planner.places.all if np.isfinite(place.lat + place.lon))
    return tuple(sorted(places, key=importance, reverse=True))


def _core_bounds(points: Floats) -> Bounds | None:
    """The box round the stops, leaving out a stray one that would shrink the rest to a dot."""
    if len(points) < 50:
        return bounds_of(points)
    low, high = np.quantile(points, (0.02, 0.98), axis=0)
    slack = (high - low).max()
    return bounds_of(points[((points >= low - slack) & (points <= high + slack)).all(axis=1)])


def _credit(planner: Planner) -> str:
    """The operator with the most trips is named first."""
    names = planner.summary.operators_by_size()
    if planner.is_demo or not names:
        return FICTIONAL if planner.is_demo else ""
    return "Timetables: " + (", ".join(names) if len(names) <= 2 else f"{names[0]} and {len(names) - 1} others")


_known_legs: WeakKeyDictionary[object, dict[Hashable, LegDrawing]] = WeakKeyDictionary()


def prepare_journeys(
    planner: Planner, journeys: Sequence[Journey], by_time: bool = False
) -> tuple[JourneyDrawing, ...]:
    """A drawing for each journey, in order. Legs met before are reused, so a slider's move costs little.

    A tag gives the fare, which tells options apart, or `by_time` the departure, which tells a day's trips apart.
    """
    clock = presenter_for(planner).clock
    drawings = []
    for journey in journeys:
        legs = tuple(drawn for leg in journey.legs if not (drawn := _leg(planner, leg)).line.is_empty)
        start = clock.stop_time(journey.departure, journey.departure.date())
        lead = start if by_time else format.fare(journey, planner.currency)
        tag = f"{lead} · {clock.span(journey.departure, journey.arrival)}"
        drawings.append(JourneyDrawing(legs, tag, journey.fare))
    return tuple(drawings)


def _leg(planner: Planner, leg: Leg) -> LegDrawing:
    known = _known_legs.setdefault(planner.streets or planner.summary, {})
    key = planner.summary.path_key(leg)
    if (drawn := known.get(key)) is None:
        if len(known) > _KEPT_LEGS:
            known.clear()
        stop_points = project([stop.lat for stop in leg.stops], [stop.lon for stop in leg.stops])
        points = project_path(planner.path(leg))
        line = _simple_line(points if len(points) >= 2 else located(stop_points))
        drawn = known[key] = LegDrawing(leg.route, line, leg.stops, stop_points, leg.straight)
    return drawn
