"""Applying live data, against opening the feed that it is for.

Applying is all that lies between a capture's bytes and a planner that is ready to answer on it: decoding, matching,
laying out the date's timetable, and the search's own tables. Opening is `Planner.open` with an empty cache.
A network with no real capture gets a made-up one, which delays every trip that is under way at eight in the morning.
"national" is Caltrain's capture within 50 MB of made-up updates for other operators.
"""

import datetime
import random
import statistics
import tempfile
from pathlib import Path

import numpy as np
from common import Figures, WrongAnswer, feeds_of, timed
from google.transit.gtfs_realtime_pb2 import FeedMessage

from farewise.engine import Planner, Progress
from farewise.engine.network.runs import service_day_start

#: By feed, its capture and the date of that.
CAPTURES = {
    "caltrain": ("caltrain-trips.pb", "2023-11-07"),
    "bart": ("bart-trips.pb", "2019-08-07"),
    "kingston": ("kingston-1134.pb", "2026-01-15"),
    "national": ("caltrain-trips.pb", "2023-11-07"),
}
_REPEATS, _MORNING = 7, 8 * 3600


def measure(data: Path, network: str) -> Figures:
    """The first application is apart from the later ones, as it also makes the feed's tables of ids."""
    _load_code(data)
    if network in CAPTURES:
        paths, date = (
            [data / "realtime" / f"{network.replace('national', 'caltrain')}.zip"],
            datetime.date.fromisoformat(CAPTURES[network][1]),
        )
    else:
        paths, date = feeds_of(data, network)
    planner, opening = timed(lambda: Planner.open(paths))
    planner._questions.day(date, Progress())
    with tempfile.TemporaryDirectory() as folder:
        path = data / "realtime" / CAPTURES[network][0] if network in CAPTURES else Path(folder, "made-up.pb")
        if network not in CAPTURES:
            path.write_bytes(_made_up(planner, date))
        if network == "national":
            content, path = path.read_bytes() + _other_operators(50_000_000), Path(folder, "national.pb")
            path.write_bytes(content)
        runs = [timed(lambda: _apply(planner, path, date)) for _ in range(1 + _REPEATS)]
        size = path.stat().st_size
    return {
        "network": network,
        "is_real": network in CAPTURES and network != "national",
        "bytes": size,
        "trips": runs[0][0],
        "opening": opening,
        "first": runs[0][1],
        "later": statistics.median(seconds for _, seconds in runs[1:]),
    }


def _apply(planner: Planner, capture: Path, date: datetime.date) -> int:
    """How many live trips the date's timetable has."""
    live = planner.with_realtime(capture)
    timetable = live._questions.day(date, Progress()).timetable
    if timetable.live is None:
        raise WrongAnswer(f"{capture.name} was not used: {live.notices[:1]}")
    return int((timetable.runs["trip"] >= timetable.live.first_trip).sum())


def _load_code(data: Path) -> None:
    """On a copy of a small feed, so that no timing includes an import or a kernel, and the cache stays empty."""
    with tempfile.TemporaryDirectory() as folder:
        (copy := Path(folder, "caltrain.zip")).write_bytes((data / "realtime" / "caltrain.zip").read_bytes())
        name, date = CAPTURES["caltrain"]
        _apply(Planner.open(copy), data / "realtime" / name, datetime.date.fromisoformat(date))


def _other_operators(size: int) -> bytes:
    """Entities that can follow a message. Each is a trip of 30 stops."""
    message = FeedMessage()
    update = message.entity.add(id="other").trip_update
    update.trip.trip_id = "elsewhere"
    for step in range(30):
        stop = update.stop_time_update.add(stop_id=f"far-{step}", stop_sequence=step)
        stop.arrival.time = stop.departure.time = 1_699_400_000 + 60 * step
    entity = bytes(message.SerializePartialToString())
    return entity * (size // len(entity))


def _made_up(planner: Planner, date: datetime.date) -> bytes:
    region, rng, message = planner.region, random.Random(1), FeedMessage()
    trips, calls, start = region.trips, region.calls, service_day_start(date, planner.timezone)
    message.header.gtfs_realtime_version, message.header.timestamp = "2.0", start + _MORNING
    under_way = (calls.departure[trips.first_call[:-1]] <= _MORNING) & (
        calls.arrival[trips.first_call[1:] - 1] > _MORNING
    )
    for trip in np.flatnonzero(under_way & region.calendar.running(date)[trips.service]).tolist():
        update, delay = message.entity.add(id=str(trip)).trip_update, rng.randrange(-60, 300)
        update.trip.trip_id, update.trip.start_date = trips.id[trip], f"{date:%Y%m%d}"
        for call in range(trips.first_call[trip], trips.first_call[trip + 1]):
            if calls.departure[call] >= _MORNING:
                stop, delay = (
                    update.stop_time_update.add(stop_id=region.stops[calls.stop[call]].id),
                    delay + rng.randrange(20),
                )
                stop.arrival.time, stop.departure.time = (
                    start + times.item(call) + delay for times in (calls.arrival, calls.departure)
                )
    return bytes(message.SerializeToString())
