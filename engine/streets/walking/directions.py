"""A walk in words: street by street, and which of its ways are not always open."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from ...kernel import Records
from ...messages import Code, Message
from .access import BETWEEN_LEVELS, WayLabel


class WalkStep(NamedTuple):
    """One line of a walk's directions."""

    instruction: str  # such as "Turn left onto Mill Lane"
    metres: int  # until the next


class Directions(NamedTuple):
    """The fields of a walking `Leg` with these names."""

    steps: tuple[WalkStep, ...] = ()
    notes: tuple[str, ...] = ()


class Manoeuvre(Code):
    """`way` is a name from the map or the feed, or an `Unnamed`. `towards` is a `Compass`."""

    HEAD = "Head {towards} on {way}"
    CONTINUE = "Continue on {way}"
    BEAR_LEFT = "Bear left onto {way}"
    BEAR_RIGHT = "Bear right onto {way}"
    LEFT = "Turn left onto {way}"
    RIGHT = "Turn right onto {way}"
    CROSS = "Cross {way}, heading {towards}"
    TAKE = "Take {way}"
    ENTER = "Enter the station by {way}"
    LEAVE = "Leave the station by {way}"


class Unnamed(Code):
    """What stands for the name of a way that has none. The members' names are the kinds of way."""

    ROAD = "the road"
    PATH = "the path"
    CROSSING = "the crossing"
    STEPS = "the steps"
    ESCALATOR = "the escalator"
    LIFT = "the lift"
    SQUARE = "the square"
    PLATFORM = "the platform"
    PIER = "the pier"
    GATE = "a gate"
    ENTRANCE = "the entrance"


class Compass(Code):
    """Clockwise."""

    NORTH = "north"
    NORTH_EAST = "north-east"
    EAST = "east"
    SOUTH_EAST = "south-east"
    SOUTH = "south"
    SOUTH_WEST = "south-west"
    WEST = "west"
    NORTH_WEST = "north-west"


class WalkNote(Code):
    """`hours` are as the map has them, such as "Mo-Fr 08:00-20:00"."""

    OPEN = "Uses {way}, which is open only: {hours}"
    CLOSED = "Uses {way}, which is closed: {hours}"
    SEASONAL = "Uses {way}, which is closed for part of the year"


#: A shorter section gets no line of its own, unless it changes the level. A heading is taken over the same distance.
_SHORT = 15
#: Degrees from which a change of heading is a bearing to one side, and a turn.
_BEAR, _TURN = 25, 55
_COMPASS = [each() for each in Compass]

_Point = tuple[float, float, float, int]  # a TRACK_POINT


@dataclass(slots=True)
class _Section:
    """The track from point `first` to point `last`, along ways that go by one name."""

    name: str
    kind: str
    first: int
    last: int
    metres: float


def directions_along(track: Records, labels: Sequence[WayLabel]) -> Directions:
    """For TRACK_POINTs whose labels are positions in `labels`."""
    points: list[_Point] = track.tolist()
    limited = [label for each in dict.fromkeys(track["label"].tolist()) if each >= 0 and (label := labels[each]).limit]
    notes = [WalkNote[each.limit.upper()](way=_way(each.name, each.kind), hours=each.hours) for each in limited]
    sections, steps, walked, told = _sections(points, labels), [], 0.0, 0
    for before, section in zip((None, *sections), sections, strict=False):
        heading = _heading(points, section.first, section.last)
        turn = None if before is None else (heading - _heading(points, before.last, before.first)) % 360 - 180
        walked += section.metres
        steps.append(WalkStep(_instruction(section, heading, turn), round(walked) - told))
        told = round(walked)
    return Directions(tuple(steps), tuple(dict.fromkeys(notes)))


def entering(entrance: str, metres: int) -> WalkStep:
    """The last step of a walk to a platform."""
    return WalkStep(Manoeuvre.ENTER(way=entrance or Unnamed.ENTRANCE()), metres)


def leaving(entrance: str, metres: int) -> WalkStep:
    """The first step of a walk from a platform."""
    return WalkStep(Manoeuvre.LEAVE(way=entrance or Unnamed.ENTRANCE()), metres)


def _sections(points: list[_Point], labels: Sequence[WayLabel]) -> list[_Section]:
    """Stubs, gates, crossings and short sections count as part of the section before them."""
    found: list[_Section] = []
    last_label, unnamed = -1, 0.0
    for number, (_, _, metres, label) in enumerate(points[:-1]):
        if label != last_label and label >= 0 and (kind := labels[label].kind) not in ("gate", "crossing"):
            name = "" if kind in ("platform", *BETWEEN_LEVELS) else labels[label].name
            found.append(_Section(name, kind, number, number, 0))
        last_label = label
        if found:
            found[-1].metres += metres
            found[-1].last = number + 1 if label >= 0 else found[-1].last
        else:
            unnamed += metres
    longest, kept = max((each.metres for each in found), default=0), list[_Section]()
    for each in found:
        is_short = each.metres < min(_SHORT, longest) and each.kind not in BETWEEN_LEVELS
        if kept and (is_short or (each.name or each.kind) == (kept[-1].name or kept[-1].kind)):
            if not (is_short and each.name != kept[-1].name):
                kept[-1].last = each.last
            kept[-1].metres += each.metres
        elif is_short:
            unnamed += each.metres
        else:
            kept.append(each)
    if kept:
        kept[0].metres += unnamed
    return kept


def _heading(points: list[_Point], start: int, end: int) -> float:
    """Degrees clockwise from north, over the first metres from one point towards another."""
    step, at, metres = 1 if start < end else -1, start, 0.0
    while at != end and metres < _SHORT:
        metres += points[min(at, at + step)][2]
        at += step
    (lat, lon, _, _), (to_lat, to_lon, _, _) = points[start], points[at]
    return math.degrees(math.atan2((to_lon - lon) * math.cos(math.radians(lat)), to_lat - lat))


def _instruction(section: _Section, heading: float, turn: float | None) -> Message:
    """`turn` is in degrees to the right."""
    towards = round(heading / 45) % 8
    if section.kind in BETWEEN_LEVELS:
        manoeuvre = Manoeuvre.TAKE
    elif section.kind == "square" or turn is None:
        manoeuvre = Manoeuvre.CROSS if section.kind == "square" else Manoeuvre.HEAD
    elif abs(turn) < _TURN:
        manoeuvre = Manoeuvre.CONTINUE if abs(turn) < _BEAR else (Manoeuvre.BEAR_LEFT, Manoeuvre.BEAR_RIGHT)[turn > 0]
    else:
        manoeuvre = Manoeuvre.RIGHT if turn > 0 else Manoeuvre.LEFT
    return _worded(manoeuvre, section.name, section.kind, towards)


@lru_cache(4096)
def _worded(manoeuvre: Manoeuvre, name: str, kind: str, towards: int) -> Message:
    return manoeuvre(way=_way(name, kind), towards=_COMPASS[towards])


def _way(name: str, kind: str) -> str:
    return name or Unnamed[kind.upper()]()
