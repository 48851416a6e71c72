"""The inspector: the one object that a researcher needs."""

import datetime
from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ..arrays import INFINITY
from ..errors import InputError
from ..graph.goals import EARLIEST
from ..index.settings import EXACT, Alpha, exact_alpha
from ..kernel import Records, read_all, record, records
from ..places import Place
from ..planner.journey import Journey
from ..planner.planner import Planner
from ..planner.query import Query
from ..planner.question import Question
from ..progress import Progress
from .breakdown import Breakdown, break_down
from .check import self_check
from .export import csv_pieces, groups_as_json
from .model import SIDES, Check, Figures, Group, Label, LabelPath, Pair, Pruning, SideName, Vertex
from .paths import label_path
from .pruning import prune_group
from .reader import Reader
from .trace import Steps, Trace

_STOP_FIGURES = record("rank labels")
_UNWATCHED = Progress()


class Inspector:
    """Shows what a planner's index for a date holds, and how it answers. It builds the index if there is none.

    It changes nothing, and any number of threads may call it at once. A side is "up" for L⁺ or "down" for L⁻.
    """

    def __init__(
        self, planner: Planner, date: datetime.date, alpha: Alpha = 1, *, progress: Progress | None = None
    ) -> None:
        self.planner, self.date, self.alpha = planner, date, exact_alpha(alpha)
        self._questions = planner._questions
        self._day = self._questions.day(date, progress or _UNWATCHED)
        self._readers: dict[Fraction, Reader] = {}
        self._reader = self._reader_for(self.alpha, progress)

    def figures(self) -> Figures:
        """The size of the index."""
        index, info = self._reader.index, self._reader.day_index.info
        largest = max(filter(None, map(self._largest, SIDES)), key=lambda group: len(group.labels), default=None)
        counts = len(index.up.groups) + len(index.down.groups), len(index.up.labels), len(index.down.labels)
        return Figures(len(index.order), len(index.graph.links), *counts, largest, info.bytes, info.seconds, info.path)

    def breakdown(self, limit: int = 100) -> Breakdown:
        """Where the labels are. Each split has its `limit` largest shares, and then one for the rest.

        What α dropped is counted against the exact index, if that is in memory or in the cache. It is not built here.
        """
        if limit < 0:
            raise InputError("The limit cannot be negative.")
        exact = None if self.alpha == EXACT else self._day.find_index(EXACT)
        return break_down(self._reader, Reader(exact, EXACT) if exact else None, limit)

    def by_stop(self) -> Records:
        """For each of `planner.stops`: the highest `rank` of its vertices (-1 if it has none), and their `labels`."""
        reader, count = self._reader, len(self.planner.stops)
        stops = reader.stops[: len(reader.index.order)]
        ranks = np.full(count, INFINITY, np.int32)
        np.minimum.at(ranks, stops, reader.ranks[: len(stops)])
        labels = np.bincount(stops, reader.label_counts("up") + reader.label_counts("down"), count)
        return records(_STOP_FIGURES, rank=np.where(ranks < INFINITY, ranks, -1), labels=labels)

    def vertices(self, place: Place | str, side: SideName) -> dict[Vertex, int]:
        """The vertices of a query from a place ("up") or to it ("down"), nearest first, with the seconds on foot."""
        self._reader.side(side)
        request = self._prepare(Query(place, place, self.date, 0), None).request
        asked = self._reader.day_index.query_for(request)
        ends = sorted(read_all(asked.sources if side == "up" else asked.targets), key=lambda end: end.seconds)
        return {self._reader.vertex(end.vertex): end.seconds for end in ends}

    def groups(self, of: Place | str | Vertex, side: SideName) -> tuple[Group, ...]:
        """The groups of a vertex in rank order, or those of each of a place's vertices in turn."""
        vertices = [of] if isinstance(of, Vertex) else self.vertices(of, side)
        return tuple(group for each in vertices if each.rank >= 0 for group in self._reader.groups(side, each.number))

    def all_groups(self) -> Iterator[Group]:
        """Those of L⁺ and then those of L⁻, in the stored order. One vertex's labels are read at a time."""
        for side in SIDES:
            for vertex in range(len(self._reader.index.order)):
                yield from self._reader.read_groups(side, vertex)

    def label(self, side: SideName, position: int) -> Label:
        """The label at a position, such as another label's `pointer`."""
        return self._reader.label(side, position)

    def path(self, label: Label) -> LabelPath:
        """Restore a label's path."""
        return label_path(self._reader_for(label.group.alpha, None), self.planner.shapes, label)

    def trace(self, query: Query, *, progress: Progress | None = None) -> Trace:
        """Run the query kernel with tracing on."""
        reader = self._reader
        asked = reader.day_index.query_for(self._prepare(query, progress).request)
        matches, steps = reader.day_index.querier.trace(asked)
        answer = self.planner.plan(self._dated(query), alpha=self.alpha, engine="index", progress=progress)
        winner = reader.pair(matches[0]) if matches else None
        return Trace(Steps(reader, steps, asked, self.planner.currency), winner, answer)

    def behind(self, query: Query, journey: Journey) -> Pair | None:
        """The pair behind one of a query's journeys: it leaves no earlier, arrives no later and costs no more.

        None for a walk, or if this index has no such pair.
        """
        if not journey.rides:
            return None
        question, day_index = self._prepare(query, None), self._reader.day_index
        start, end = (
            round(when.timestamp()) - self._day.timetable.epoch for when in (journey.departure, journey.arrival)
        )
        request = question.request._replace(goal=EARLIEST, start=start, end=end, budget=journey.fare)
        matches = day_index.querier.find(day_index.query_for(request)._replace(strict=True))
        return self._reader.pair(matches[0]) if matches else None

    def pruning(self, group: Group, alpha: Alpha, *, progress: Progress | None = None) -> Pruning:
        """What MarkPrune drops from a group at this α, and what stands for it. It makes the index for α if need be."""
        return prune_group(group, self._reader_for(EXACT, progress), self._reader_for(exact_alpha(alpha), progress))

    def check(
        self, *, queries: int = 100, labels: int | None = 20_000, seed: int = 0, progress: Progress | None = None
    ) -> Check:
        """Check that the index is right.

        Every label's order, floor and pointer is checked. Then so many random `labels` are restored, or with None all,
        and so many random `queries` are put to both the index and the search.
        """
        if min(queries, labels or 0, seed) < 0:
            raise InputError("The numbers of queries and labels, and the seed, cannot be negative.")
        return self_check(self.planner, self._reader, queries, labels, seed, progress or _UNWATCHED)

    def as_csv(self, groups: Iterable[Group]) -> str:
        """A row for each label. A name that a spreadsheet would take for a formula gets an apostrophe before it."""
        return "".join(csv_pieces(groups))

    def as_json(self, groups: Iterable[Group]) -> str:
        """The groups with their labels, and the settings of the index."""
        planner, settings = self.planner, self.planner.index_settings
        about = {"date": self.date.isoformat(), "alpha": str(self.alpha), "costs": planner.costs}
        unit = {"currency": planner.currency.code, "digits": planner.currency.digits}
        return groups_as_json(groups, {**about, **unit, "order": settings.order, "prune": settings.prune})

    def _reader_for(self, alpha: Fraction, progress: Progress | None) -> Reader:
        if alpha not in self._readers:
            self._readers[alpha] = Reader(self._day.build_index(alpha, progress or _UNWATCHED), alpha)
        return self._readers[alpha]

    def _largest(self, name: SideName) -> Group | None:
        groups = self._reader.side(name).groups
        sizes = groups["last"] - groups["first"]
        return self.label(name, int(groups["first"][sizes.argmax()])).group if len(groups) else None

    def _dated(self, query: Query) -> Query:
        return query if self.planner.timescale.dated else replace(query, date=self.date)

    def _prepare(self, query: Query, progress: Progress | None) -> Question:
        question = self._questions.prepare(self._dated(query), progress or _UNWATCHED)
        if (date := question.day.timetable.date) != self.date:
            raise InputError(f"This query is answered by the index of {date}, and this is the one of {self.date}.")
        return question
