"""Planning with random updates gives the answers of brute force on a timetable that was rewritten by them.

FAREWISE_SEEDS=100-399 runs those seeds in place of the usual ones.
"""

import datetime as dt
import random
import tempfile
from collections import Counter
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

from tests.captures import alert, at, capture, update
from tests.journeys.drawn.regions import DATE, FAMILIES
from tests.journeys.oracle import DAY
from tests.journeys.oracle.live import Said, next_trips, retimed, rewrite
from tests.journeys.oracle.timetable import Call
from tests.journeys.questioning import question
from tests.journeys.test_brute_force import CHOSEN_SEEDS, seeds

USUAL_SEEDS = {"tangle": (0, 1, 2), "night": (1, 2), "through": (0, 5, 6, 8, 10), "rivals": (0, 3), "relay": (0, 1, 2)}
DELAYS = (-240, -60, 0, 1, 60, 180, 300, 600, 1500)


class Publisher:
    """Draws one feed's updates, and tells each to the engine as a message and to the oracle as a trip."""

    def __init__(self, rng, world, files):
        self._rng, self._midnight = rng, world.midnight
        self._linked = {call for a, link, b in world.links for call in ((a, link.end), (b, link.start))}
        self.entities, self.changed, self.added, self.kinds = [], {}, [], Counter()
        self._said, self._moves, self._access = {}, {}, {}  # by trip, for those that have an update
        trips = [trip for trip in world.trips if trip.files is files]
        self._stops = sorted({call.stop for trip in trips for call in trip.calls}, key=lambda stop: stop.id)
        draws = (self._delay,) * 5 + (self._cancel, self._duplicate, self._add)
        for trip in trips:
            if rng.random() < (0.6 if trip.day == 0 else 0.15):
                rng.choice(draws)(trip, f"{DATE + dt.timedelta(trip.day):%Y%m%d}")
        carried = self._carry(world)
        closed = self._close(trips) if rng.random() < 0.5 else {}
        for trip in trips:
            if trip not in self.changed and (trip in self._said or trip in carried or trip in closed):
                self.changed[trip] = self._rewritten(trip, carried.get(trip), closed.get(trip, ()))

    def _has_times(self, trip):
        said, delay = self._said.get(trip, ({}, None))
        return delay is not None or any(each.kind == "times" for each in said.values())

    def _carry(self, world):
        carried, waiting = {}, list(self._said)
        for trip in waiting:
            calls = retimed(trip, *self._said.get(trip, ({}, None)), carried.get(trip)).calls
            for end, after, start in next_trips(world, trip):
                late = calls[end].arrival - after.calls[start].departure
                if late > carried.get(after, (0, 0))[1] and after not in self.changed and not self._has_times(after):
                    carried[after] = start, late
                    waiting.append(after)
                    self.kinds["carried"] += 1
        return carried

    def _close(self, trips):
        """An alert of no service. Gives by trip the positions of its closed calls, or None if it is cancelled."""
        rng, closed = self._rng, {}
        sample = rng.choice([trip for trip in trips if trip.day == 0] or trips)
        start = sample.calls[0].departure + rng.choice(DELAYS)
        end, stop = start + rng.choice((600, 3600, 3 * DAY)), rng.choice(sample.calls).stop
        fields = {"route_id": sample.route}, {"stop_id": stop.station.id}, {"trip": {"trip_id": sample.id}}
        selector = rng.choice((*fields, fields[0] | fields[1]))
        period = self._midnight + start, self._midnight + end
        self.entities.append(alert("Closed", selector, periods=[period], effect="NO_SERVICE"))
        for trip in trips:
            if selector.get("route_id", trip.route) != trip.route or ("trip" in selector and trip.id != sample.id):
                continue
            said = self._said.get(trip, ({}, None))[0]
            during = [at for at, call in enumerate(trip.calls) if start <= call.departure and call.arrival < end]
            if not (start <= trip.calls[-1].arrival and trip.calls[0].departure < end):
                continue
            if "stop_id" in selector:
                here = [at for at in during if trip.calls[at].stop.station == stop.station]
                closed[trip] = [at for at in here if said.get(at, Said("")).kind != "times"]
            elif not self._has_times(trip):
                closed[trip] = None if "trip" in selector or start <= trip.calls[0].departure else during
        self.kinds["closed"] += sum(each != [] for each in closed.values())
        return closed

    def _rewritten(self, trip, carried, closed):
        if closed is None:
            return None
        said, delay = self._said.get(trip, ({}, None))
        calls = list(retimed(trip, said, delay, carried).calls)
        if closed:  # it does not wait where it does not stop
            passed = said | {at: Said("skipped") for at in closed if said.get(at, Said("")).kind != "no data"}
            calls = list(retimed(trip, passed, delay, carried).calls)
        for position in closed:
            calls[position] = calls[position]._replace(boards=False, alights=False)
        for position, stop in self._moves.get(trip, {}).items():
            calls[position] = calls[position]._replace(stop=stop)
        return replace(trip, calls=tuple(calls), wheelchair=self._access.get(trip, trip.wheelchair))

    def _delay(self, trip, date):
        said, stops = self._statements(trip)
        delay = self._rng.choice((None, None, *DELAYS[::2]))
        self._said[trip] = said, delay
        self._move(trip, said, stops)
        self.entities.append(update(trip.id, *stops, delay=delay, start_date=date))
        if self._rng.random() < 0.3:
            self._access[trip], word = self._rng.choice((("1", "ACCESSIBLE"), ("2", "INACCESSIBLE")))
            self.entities[-1]["trip_update"]["vehicle"] = {"wheelchair_accessible": f"WHEELCHAIR_{word}"}
            self.kinds["wheelchair"] += 1

    def _move(self, trip, said, stops):
        """To another platform, at calls that are named by their sequence. The oracle's rules for trips would follow."""
        rows = trip.files.table("transfers")
        if any(trip.id in (row["from_trip_id"], row["to_trip_id"]) for row in rows if row["transfer_type"] not in "45"):
            return
        for position, stop in zip(said, stops, strict=True):
            due = trip.calls[position].stop
            others = [each for each in due.station.doors if each != due]
            if (trip, position) in self._linked:  # nobody stays on board at a platform that has other fares
                zone, has_areas = trip.files.inherited(due.id, "zone_id"), trip.files.table("stop_areas")
                others = [each for each in others if trip.files.inherited(each.id, "zone_id") == zone and not has_areas]
            if others and "stop_sequence" in stop and self._rng.random() < 0.5:
                self._moves.setdefault(trip, {})[position] = other = self._rng.choice(others)
                stop |= self._rng.choice(
                    ({"stop_id": other.id}, {"stop_time_properties": {"assigned_stop_id": other.id}})
                )
                self.kinds["moved"] += 1

    def _cancel(self, trip, date):
        self.entities.append(update(trip.id, relation=self._rng.choice(("CANCELED", "DELETED")), start_date=date))
        self.changed[trip] = None
        self.kinds["cancelled"] += 1

    def _duplicate(self, trip, date):
        by = max(self._rng.choice((-420, 240, 660)), trip.day * DAY - trip.calls[trip.added].departure)
        calls = tuple(c._replace(arrival=c.arrival + by, departure=c.departure + by) for c in trip.calls[trip.added :])
        said, stops = self._statements(copy := replace(trip, calls=calls, added=0))
        start = calls[0].departure - trip.day * DAY
        own = {"trip_id": f"extra{len(self.added)}", "start_date": date}
        own["start_time"] = f"{start // 3600}:{start // 60 % 60:02}:{start % 60:02}"
        self.entities.append(update(trip.id, *stops, relation="DUPLICATED", properties=own))
        self.added.append(replace(retimed(copy, said), id=own["trip_id"], block=""))
        self.kinds["duplicated"] += 1

    def _add(self, trip, date):
        """Along a part of the trip, or on a course that no trip has."""
        rng, is_new = self._rng, self._rng.random() < 0.5
        stops = rng.sample(self._stops, 3) if is_new else [call.stop for call in trip.calls[-rng.choice((2, 3, 9)) :]]
        start = trip.calls[0].departure + rng.choice(DELAYS)
        calls = tuple(Call(stop, start + 200 * n, start + 200 * n, True, True) for n, stop in enumerate(stops))
        self.added.append(
            extra := replace(trip, id=f"extra{len(self.added)}", block="", wheelchair="", calls=calls, added=0)
        )
        stated = (at(call.stop.id, time=self._midnight + call.arrival) for call in calls)
        self.entities.append(
            update(extra.id, *stated, relation=rng.choice(("ADDED", "NEW")), route_id=trip.route, start_date=date)
        )
        self.kinds["added on a new course" if is_new else "added"] += 1

    def _statements(self, trip):
        rng, said, stops = self._rng, {}, []
        numbers = sorted(
            int(row["stop_sequence"]) for row in trip.files.table("stop_times") if row["trip_id"] == trip.id
        )
        for position, number in enumerate(numbers, trip.added):
            call, kind = (
                trip.calls[position],
                rng.choice(("times", "times", "times", "skipped", "no data", "", "", "", "")),
            )
            is_once = [each.stop for each in trip.calls].count(call.stop) == 1
            name = rng.choice((number, call.stop.id)) if is_once else number
            if kind == "times":
                events = rng.choice((("arrival",), ("departure",), ("arrival", "departure")))
                delays = {event: rng.choice(DELAYS) for event in events}
                absolute = {e: {"time": self._midnight + getattr(call, e) + delay} for e, delay in delays.items()}
                stops.append(at(name, **rng.choice((absolute, {e: {"delay": delay} for e, delay in delays.items()}))))
                said[position] = Said(kind, **delays)
            elif kind:
                stops.append(at(name, relation=kind.upper().replace(" ", "_")))
                said[position] = Said(kind)
            self.kinds[kind] += 1
        return said, stops


@cache
def check_seed(family, seed):
    rng = random.Random(f"live {family} {seed}")
    with tempfile.TemporaryDirectory() as folder:
        region = FAMILIES[family](rng, Path(folder))
        world, sources = region.world, []
        publishers = {
            files: Publisher(rng, world, files) for files in dict.fromkeys(trip.files for trip in world.trips)
        }
        for files, publisher in publishers.items():
            (path := Path(folder, f"{files.name}.pb")).write_bytes(capture(world.midnight, *publisher.entities))
            sources.append(f"{files.name}:{path}")
        planner = region.planner.with_realtime(sources)
        assert planner.notices == region.planner.notices
        drawn = publishers.values()
        rewrite(
            world, {k: v for each in drawn for k, v in each.changed.items()}, [t for each in drawn for t in each.added]
        )
        seen = Counter(link.fault for _, link, _ in world.links)
        return sum((each.kinds for each in drawn), seen + question(rng, region._replace(planner=planner)))


def cases():
    return [(name, seed) for name, usual in USUAL_SEEDS.items() for seed in (seeds(name) if CHOSEN_SEEDS else usual)]


@pytest.mark.parametrize(("family", "seed"), cases())
def test_live_answers_equal_brute_force(family, seed):
    check_seed(family, seed)


@pytest.mark.skipif(bool(CHOSEN_SEEDS), reason="other seeds need not show every trait")
def test_the_seeds_show_every_trait():
    seen = sum((check_seed(*case) for case in cases()), Counter())
    drawn = "times", "skipped", "no data", "cancelled", "duplicated", "added", "added on a new course", "too late"
    drawn += "carried", "closed", "moved", "wheelchair"
    answered = "stays by rule", "stays by block", "ticket covers a change", "two changes", "answered by search"
    assert [trait for trait in (*drawn, *answered) if seen[trait] < 3] == [], seen
