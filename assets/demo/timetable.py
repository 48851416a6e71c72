"""When the vehicles run: the calendar, trips, stop times, frequencies and shapes."""

import random
from collections.abc import Iterator, Sequence
from itertools import accumulate

from .geography import SEED
from .geometry import degrees, joined, length
from .lines import BUS, DemoLine
from .network import DemoNetwork
from .roads import Hop

Row = dict[str, object]

_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_SERVICES = {"weekday": _DAYS[:5], "weekend": _DAYS[5:]}
_MEETING_TIME = 8 * 3600


def timetable_rows(network: DemoNetwork) -> Iterator[tuple[str, Row]]:
    """Each row with the name of its file. A line has one trip for each direction and service, which repeats."""
    for service, days in _SERVICES.items():
        runs = {day: int(day in days) for day in _DAYS}
        yield "calendar", {"service_id": service, **runs, "start_date": 19000101, "end_date": 29991231}
    chance = random.Random(SEED)
    for line, outbound in network.hops.items():
        for direction, hops in enumerate((outbound, [hop.backwards() for hop in reversed(outbound)])):
            yield from _direction_rows(network, line, direction, hops, 60 * chance.randrange(60))


def _direction_rows(
    network: DemoNetwork, line: DemoLine, direction: int, hops: Sequence[Hop], phase: int
) -> Iterator[tuple[str, Row]]:
    shape = f"{line.number}-{direction}"
    for number, point in enumerate(joined([hop.line for hop in hops]), 1):
        lat, lon = degrees(point)
        yield "shapes", {"shape_id": shape, "shape_pt_lat": lat, "shape_pt_lon": lon, "shape_pt_sequence": number}
    offsets = dict(zip([hops[0].start, *(hop.end for hop in hops)], _offsets(line, hops), strict=True))
    if line.meets and direction == 0:
        phase = _MEETING_TIME + 60 * line.meets[1] - offsets[line.meets[0]]
    for service in _SERVICES:
        trip: Row = {"trip_id": f"{shape}-{service}"}
        details = {"route_id": line.number, "service_id": service, "trip_headsign": hops[-1].end, "shape_id": shape}
        yield "trips", trip | details | {"direction_id": direction, "wheelchair_accessible": 2 - line.accessible}
        periods = list(_periods(line, service, phase))
        for start, end, headway in periods:
            period = {"start_time": _clock(start), "end_time": _clock(end), "headway_secs": headway}
            yield "frequencies", trip | period | {"exact_times": 1}
        for number, (name, offset) in enumerate(offsets.items(), 1):
            time = _clock(periods[0][0] + offset)
            call = {"stop_id": network.stop_id(name, line.operator), "stop_sequence": number}
            yield "stop_times", trip | {"arrival_time": time, "departure_time": time} | call


def _offsets(line: DemoLine, hops: Sequence[Hop]) -> list[int]:
    """Seconds from the first stop to each stop. Trains and boats keep to whole minutes."""
    operator = line.operator
    step = 30 if operator is BUS else 60
    totals = accumulate((3600 * length(hop.line) / operator.speed + operator.dwell for hop in hops), initial=0.0)
    return [step * round(total / step) for total in totals]


def _periods(line: DemoLine, service: str, phase: int) -> Iterator[tuple[int, int, int]]:
    """(first departure, end, headway) of each band. Whatever its headway, it is in step with a departure at `phase`."""
    for band in line.bands:
        if headway := 60 * (band.weekday if service == "weekday" else band.weekend):
            start = round(3600 * band.start)
            yield start + (phase - start) % headway, round(3600 * band.end), headway


def _clock(seconds: int) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
