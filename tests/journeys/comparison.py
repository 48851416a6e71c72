"""Holds each of the planner's answers to one query against the list of every journey."""

import math
from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from tests.journeys.oracle import DAY, Journey, Stop

ENGINES = ("search", "index")
_ALPHA = Fraction(5, 4)


class Case:
    """One query, with every journey that fits its times and options. The checks return the journeys that they saw."""

    def __init__(self, region, ends, query, via=None):
        self.planner, self.world, self.ends, self.query = region.planner, region.world, ends, query
        options = query.options
        walking = options.wheelchair, region.end_walk if query.end_walk is None else query.end_walk
        passes_via = via is None or any(set(via.doors) & set(end.doors) for end in ends)
        self._any_time = [
            journey
            for journey in self.world.journeys(*ends, *walking, options.max_changes != 0)
            if journey.keeps_to(options) and (passes_via or journey.calls_at(via))
        ]
        walk = self.world.whole_walk(*ends, *walking)
        self._walk_seconds = walk.seconds if passes_via else math.inf
        start = query.arrive - walk.seconds if query.depart is None else query.depart
        on_foot = [Journey(start, start + walk.seconds, 0, (), (walk,))] * (self._walk_seconds < math.inf)
        self.journeys = sorted(filter(self._is_in_time, self._any_time + on_foot), key=self.rank)
        self._by_times = defaultdict(list)
        for journey in self.journeys:
            self._by_times[journey.departure, journey.arrival].append(journey)
        self.front = []
        for journey in self.journeys:
            if not self.front or journey.fare < self.front[-1].fare:
                self.front.append(journey)

    def rank(self, journey):
        """Time, and then the tie-breaks as far as the metres on foot. No journey has the rank None."""
        if journey is None:
            return None
        depart, arrive = self.query.depart, self.query.arrive
        time = journey.arrival if arrive is None else -journey.departure if depart is None else journey.duration
        return time, journey.fare, journey.duration, journey.vehicles, journey.metres

    def best(self, budget, most_vehicles=math.inf):
        fitting = (each for each in self.journeys if each.vehicles <= most_vehicles)
        return next((each for each in fitting if budget is None or each.fare <= budget), None)

    def check_plan(self, engine, budget):
        query = replace(self.query, budget=budget)
        answer = self.planner.plan(query, engine=engine)
        assert self._rank_of(answer.journey) == self.rank(self.best(budget)), (answer.answered_by, query)
        return answer

    def check_front(self, engine):
        """Also its tradeoffs and its cheapest. It may stop short, but not within its day or three hours of the best."""
        query, ranks = self.query, [self.rank(each) for each in self.front]
        shown = self.planner.front(query, engine=engine).journeys
        ranks = ranks[: max(len(shown), sum(map(self._must_be_on_front, self.front)))]
        assert [self._rank_of(each) for each in shown] == ranks, (engine, query)
        is_over = [query.budget is not None and fare > query.budget for _, fare, *_ in ranks]
        assert [each.over_budget for each in shown] == is_over, (engine, query)
        tradeoffs = [(-time if query.depart is None else time, fare) for time, fare, *_ in ranks]
        assert list(self.planner.tradeoffs(query, engine=engine)) == tradeoffs, (engine, query)
        cheapest = self._rank_of(self.planner.cheapest(query, engine=engine).journey)
        assert cheapest == (ranks[-1] if ranks and not is_over[-1] else None), (engine, query)
        return shown

    def check_alpha(self):
        query, answer = self.query, self.planner.plan(self.query, alpha=_ALPHA, engine="index")
        found, best = self._rank_of(answer.journey), self.rank(self.best(query.budget))
        assert (found is None) == (best is None), query
        if found is not None:
            assert found[0] <= best[0] and found[1] <= _ALPHA * best[1], query
            assert answer.journey.over_budget == (query.budget is not None and found[1] > query.budget), query
            if answer.journey.over_budget:
                assert self._rank_of(answer.within_budget)[:2] == best[:2], query

    def check_alternatives(self):
        """All can be ridden within the budget. Those with fewer changes are what `max_changes` gives, one by one."""
        query, shown = self.query, self.planner.alternatives(self.query)
        assert all(query.budget is None or each.fare <= query.budget for each in map(self.ridden, shown)), query
        best = journey = self.best(query.budget)
        expected, front = [], [self._rank_of(each) for each in self.planner.front(query).journeys]
        while journey and journey.vehicles > 1:
            options = replace(query.options, max_changes=journey.vehicles - 2)
            journey = self.best(query.budget, journey.vehicles - 1)
            limited = self.planner.plan(replace(query, options=options)).journey
            assert self._rank_of(limited) == self.rank(journey), (query, options)
            is_near = journey and self.rank(journey)[0] - self.rank(best)[0] <= max(900, 0.3 * best.duration)
            if is_near and self.rank(journey) not in front:
                expected.append(self.rank(journey))
        assert [self._rank_of(each) for each in shown if each.reason == "fewer changes"] == expected, query
        return shown

    def check_whole_day(self):
        """Its journeys leave on the date, arrive by six the next morning, and are quicker than walking."""
        points = {
            (each.departure, each.arrival, each.fare)
            for each in self._any_time
            if 0 <= each.departure < DAY and each.arrival <= DAY + 6 * 3600 and each.duration < self._walk_seconds
        }
        best = [a for a in points if not any(b != a and b[0] >= a[0] and b[1] <= a[1] and b[2] <= a[2] for b in points)]
        for engine in ENGINES:
            shown = self.planner.through_the_day(self.query, engine=engine)
            assert sorted((each.depart, each.arrive, each.fare) for each in shown) == sorted(best), (engine, self.query)
        return shown

    def check_reach(self):
        """A search with no destination gets to this one as soon."""
        query, (origin, destination) = self.query, self.ends
        if query.arrive is not None or query.options.via or not isinstance(destination, Stop):
            return
        limits = {"budget": query.budget, "options": query.options, "end_walk": query.end_walk, "within": 3 * DAY}
        seconds = self.planner.reach(origin.key, query.date, query.depart, **limits).tolist()
        doors = {door.key for door in destination.doors}
        found = [
            time for stop, time in zip(self.planner.stops, seconds, strict=True) if stop.key in doors and time >= 0
        ]
        best = self.best(query.budget)
        assert min(found, default=None) == (best and best.arrival - query.depart), query

    def ridden(self, shown):
        """Our journey that an engine's is. It must have the same fare, walks and time in hand."""
        assert sum(ticket.price for ticket in shown.tickets) == shown.fare
        for leg, following in pairwise(shown.legs):
            assert leg.arrival <= following.departure
            assert following.stays_on_board or leg.destination == following.origin
            assert leg.route or following.route
        rides = [
            (leg.trip_id, [stop.key for stop in leg.stops], self._clock(leg.departure), leg.stays_on_board)
            for leg in shown.rides
        ]
        for journey in self._by_times[self._clock(shown.departure), self._clock(shown.arrival)]:
            ours = [(r.trip.id, [c.stop.key for c in r.calls], r.calls[0].departure, r.seated) for r in journey.rides]
            if ours == rides:
                assert shown.fare == journey.fare, (self.query, rides)
                walks = [(leg.metres, leg.straight) for leg in shown.legs if leg.route is None]
                assert walks == [(w.metres, w.kind == "straight") for w in journey.walks if w.kind], (
                    walks,
                    journey.walks,
                )
                spare = [leg.spare for leg in shown.rides[1:] if not leg.stays_on_board]
                assert spare == self._spare_shown(journey), (self.query, rides)
                return journey
        raise AssertionError(f"{rides} from {shown.departure} to {shown.arrival} cannot be ridden for {self.query}")

    def _spare_shown(self, journey):
        """None where a rule makes the change need no time, since the next vehicle then waits."""
        changes = zip(journey.walks[1:-1], journey.spare, strict=True)
        return [None if self.world.rules.min_change and not walk.seconds else spare for walk, spare in changes]

    def _rank_of(self, shown):
        return shown and self.rank(self.ridden(shown))

    def _clock(self, time):
        return int(time.timestamp()) - self.world.midnight

    def _is_in_time(self, journey):
        depart, arrive = self.query.depart, self.query.arrive
        if depart is not None:
            return depart <= journey.departure and (arrive is None or journey.arrival <= arrive)
        # A plan looks back to the trips that had not ended when the day before that of the arrival began.
        ends = (ride.trip.calls[-1].arrival for ride in journey.rides)
        return journey.arrival <= arrive and all(end // DAY >= arrive // DAY - 1 for end in ends)

    def _must_be_on_front(self, journey):
        depart, arrive = self.query.depart, self.query.arrive
        if not journey.rides or self.rank(journey)[0] - self.rank(self.front[0])[0] <= 3 * 3600:
            return True
        if arrive is None:
            return journey.arrival // DAY == depart // DAY
        return depart is not None or journey.departure // DAY == arrive // DAY
