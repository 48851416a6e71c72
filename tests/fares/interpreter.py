"""Runs the fare automaton over a journey, as its contract describes."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from farewise.engine.fares import Ride
from farewise.engine.fares.automaton import model as fa


class Stretch(NamedTuple):
    """A ride, with the row of `Region.calls` and the Unix time of each call."""

    ride: Ride
    calls: list
    times: list


class Label(NamedTuple):
    """Where a run is."""

    state: int = fa.FREE
    clocks: tuple = (0, 0, 0)
    wallet: int = fa.FREE
    wallet_clocks: tuple = (0, 0)
    seated: bool = False  # the last ride was left in a seated class


START = Label()


class Interpreter:
    def __init__(self, tariff, compiled):
        self._tariff, self._compiled, machine = tariff, compiled, compiled.automaton
        self.states = {name: machine.states[name].tolist() for name in fa.STATE.names}
        self._timings, self._carry = machine.timings.tolist(), machine.carry
        self._boarding, self._passing, self._alighting = map(
            _by_class_and_source, (machine.boarding, machine.passing, machine.alighting)
        )

    def cost(self, stretches, done=0, start=START):
        """The cheapest run's cost from a label after `done` rides, or None if the automaton has none."""
        labels = self.labels(stretches, range(done, len(stretches)), start)
        return min((cost for label, cost in labels.items() if self.states["final"][label.state]), default=None)

    def labels(self, stretches, positions, start=START):
        """The least cost of each label after these rides."""
        labels, epoch = {start: 0}, stretches[0].times[0] - 1
        for at in positions:
            ride, calls, times = stretches[at]
            where = np.array(calls, np.int32), np.array(times, np.int64)
            classes, seated = self._compiled.classes(*where).tolist(), self._compiled.seated_classes(*where).tolist()
            now, before = times[0] - epoch, stretches[at - 1].ride
            joined = at and self._tariff.joins(before.route, before.stops[-1], ride.route, ride.stops[0])
            labels = _each(labels, self._board, classes[0], seated[0], joined, now)
            for fare_class in classes[1:-1]:
                labels = _each(labels, self._pass, fare_class)
            following, now, left = stretches[at + 1].ride if stretches[at + 1 :] else None, times[-1] - epoch, {}
            stays = following and following.seated
            if stays:
                left = _each(labels, self._alight, seated[-1], now, True)
            if not stays or self._tariff.may_split(ride.route, following.route):
                labels = _each(labels, self._pass, classes[-1]) if classes[1:] else labels
                left |= _each(labels, self._alight, classes[-1], now, False)
            labels = left
        return labels

    def _stow(self, state, clocks, fare_class):
        row = self.states["carry_row"][state]
        kept = fa.FREE if row < 0 else int(self._carry[row, fare_class])
        return kept, (0, 0) if kept == fa.FREE else clocks[:2]

    def _board(self, label, fare_class, seated_class, joined, now):
        fare_class = seated_class if label.seated else fare_class
        ways = [Label(label.state, label.clocks, *self._stow(label.wallet, label.wallet_clocks, fare_class))]
        if not label.seated:
            if self.states["joined"][label.state] != joined:
                return
            stowed = self._stow(label.state, label.clocks, fare_class)
            if stowed[0] != fa.FREE:
                ways.append(Label(fa.FREE, (0, 0, 0), *stowed))
            if label.wallet != fa.FREE and (self.states["final"][label.state] or stowed[0] != fa.FREE):
                ways.append(Label(label.wallet, (*label.wallet_clocks, 0), *stowed))
        for way in ways:
            yield from self._move(self._boarding, way, fare_class, now)

    def _pass(self, label, fare_class):
        targets = [target for target, _, _ in self._passing[fare_class, label.state]]
        assert len(targets) <= 1
        for target in targets if self.states["tracks"][label.state] else [label.state]:
            yield label._replace(state=target), 0

    def _alight(self, label, fare_class, now, seated):
        return self._move(self._alighting, label._replace(seated=seated), fare_class, now)

    def _move(self, moves, label, fare_class, now):
        assert fare_class >= 0
        values = dict(enumerate(label.clocks)) | {fa.NOW: now, fa.CLEAR: 0}
        for target, cost, timing in moves[fare_class, label.state]:
            rules = self._timings[timing]
            if all(least <= now - clock <= most for clock, (least, most, _) in zip(label.clocks, rules, strict=True)):
                yield label._replace(state=target, clocks=tuple(values[set_to] for _, _, set_to in rules)), cost


def _by_class_and_source(moves):
    found = defaultdict(list)
    classes = np.repeat(np.arange(len(moves.first) - 1), np.diff(moves.first)).tolist()
    for fare_class, (source, *move) in zip(classes, moves.table.tolist(), strict=True):
        found[fare_class, source].append(move)
    return found


def _each(labels, step, *arguments):
    found = {}
    for label, so_far in labels.items():
        for following, cost in step(label, *arguments):
            found[following] = min(so_far + cost, found.get(following, so_far + cost))
    return found
