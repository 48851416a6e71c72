"""What the sweeps and passes of one request share."""

from collections.abc import Callable
from typing import TypeVar

from ..progress import Progress
from .corridor import Corridor
from .given import SearchQuery
from .heading import BACKWARD
from .landmarks import aim_exactly
from .reached import SweepTable
from .request import Request
from .space import Scratch, SearchSpace

_Answer = TypeVar("_Answer")


class OutOfRoom(Exception):
    """A kernel filled one of its arrays."""


class Workbench:
    """For one thread, which uses no other meanwhile. Each kernel may be asked for less than the request, never more."""

    def __init__(self, space: SearchSpace, scratch: Scratch, request: Request, progress: Progress) -> None:
        self.space, self.scratch, self.progress = space, scratch, progress
        self.given, self.headings, self.free_heading, self.swaps, self._stops = space.tables(request.step_free)
        self.query = SearchQuery(
            request.origin,
            request.destination,
            scratch.end_walks,
            scratch.aims,
            request.marks,
            progress.flag,
            request.least,
        )
        space.note_ends(self.given, self.query)

    def corridor(self, table: SweepTable, *, is_by_rounds: bool = False) -> Corridor:
        """That of a backward sweep, or of the last rounds."""
        return Corridor(table, self.space.relaxed_fares[BACKWARD], self.scratch.rounds[1], is_by_rounds)

    def sharpen_bounds(self) -> None:
        """Before many sweeps forward: find the true least times to the destination, which the landmarks only bound."""
        walks = self.query.destination
        stops = self.given.stop_of_bag[self.given.ports + walks["port"]]
        aim_exactly(self.scratch.aims, self._stops, stops, walks["seconds"])


def with_room(
    space: SearchSpace, request: Request, progress: Progress, work: Callable[[Workbench], _Answer]
) -> _Answer:
    """Do a request's work, and again with more room whenever it needs that."""
    scratch = space.scratch.mine()
    while True:
        try:
            return work(Workbench(space, scratch, request, progress))
        except OutOfRoom:
            scratch = space.enlarged(scratch)
