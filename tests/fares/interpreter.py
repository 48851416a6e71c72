"""Runs the fare automaton over a journey, as its contract describes."""

from typing import NamedTuple

import numpy as np

from farewise.engine.fares import Ride
from farewise.engine.fares.automaton import model as fa


class Stretch(NamedTuple):
    """A ride, with the row of `Region.calls` and the Unix time of each call."""

    ride: Ride
    calls: list
    times: list


def run(tariff, compiled, stretches):
    """The cheapest run's cost, or None if the automaton has none."""
    machine, epoch = compiled.automaton, stretches[0].times[0] - 1
    labels, before = {(fa.FREE, (0, 0, 0)): 0}, None
    for (ride, calls, times), following in zip(stretches, [*stretches[1:], None], strict=True):
        classes = compiled.classes(np.array(calls, np.int32), np.array(times, np.int64)).tolist()
        stays = _stays(tariff, before, ride)
        if before and not stays:
            joined = tariff.joins(before.route, before.stops[-1], ride.route, ride.stops[0])
            labels = {key: cost for key, cost in labels.items() if machine.states["joined"][key[0]] == joined}
        labels = _step(
            machine, machine.boarding, compiled.stay_class if stays else classes[0], labels, times[0] - epoch
        )
        leaves = not (following and _stays(tariff, ride, following.ride))
        for fare_class in (classes if stays else classes[1:]) + [compiled.stay_class] * (not leaves):
            labels = _pass(machine, fare_class, labels)
        last_class = classes[-1] if leaves else compiled.stay_class
        labels, before = _step(machine, machine.alighting, last_class, labels, times[-1] - epoch), ride
    return min((cost for (state, _), cost in labels.items() if machine.states["final"][state]), default=None)


def _stays(tariff, before, ride):
    return ride.seated and tariff.route_class[before.route] == tariff.route_class[ride.route]


def _moves(moves, fare_class, state):
    table = moves.table[moves.first[fare_class] : moves.first[fare_class + 1]]
    return table[table["source"] == state]


def _step(machine, moves, fare_class, labels, now):
    found = {}
    for (state, clocks), cost in labels.items():
        for move in _moves(moves, fare_class, state):
            timing = machine.timings[move["timing"]]
            if all(timing["at_least"][n] <= now - clock <= timing["at_most"][n] for n, clock in enumerate(clocks)):
                values = dict(enumerate(clocks)) | {fa.NOW: now, fa.CLEAR: 0}
                _keep(found, (move["target"], tuple(values[n] for n in timing["set_to"])), cost + move["cost"])
    return found


def _pass(machine, fare_class, labels):
    found = {}
    for (state, clocks), cost in labels.items():
        targets = [move["target"] for move in _moves(machine.passing, fare_class, state)]
        assert len(targets) <= 1
        for target in targets if machine.states["tracks"][state] else [state]:
            _keep(found, (target, clocks), cost)
    return found


def _keep(labels, key, cost):
    labels[key] = min(cost, labels.get(key, cost))
