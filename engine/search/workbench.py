"""What the sweeps and passes of one request share."""

from collections.abc import Callable
from typing import TypeVar

from ..arrays import Ints
from ..kernel import Records
from ..network.layout import Lists
from ..progress import Progress
from .given import SearchQuery
from .landmarks import aim, aim_exactly
from .request import Request
from .space import Scratch, SearchSpace

_Answer = TypeVar("_Answer")


class OutOfRoom(Exception):
    """A kernel filled one of its arrays."""


class Workbench:
    """For one thread, which uses no other meanwhile. Each kernel may be asked for less than the request, never more."""

    def __init__(self, space: SearchSpace, scratch: Scratch, request: Request, progress: Progress) -> None:
        self.space, self.scratch, self.progress = space, scratch, progress
        self.given, self.headings, self.swaps, self._stops = given, *_ = space.tables(request.step_free)
        scratch.end_walks.fill(-1)

        def note(walks: Records, bags: int, served: Lists) -> tuple[Ints, Ints]:
            ports, seconds = walks["port"], walks["seconds"]
            scratch.end_walks[bags:][ports] = seconds
            has_service = served.first[ports] < served.first[1:][ports]
            return given.stop_of_bag[bags:][ports[has_service]], seconds[has_service]

        ends = (
            note(request.origin, 0, given.layout.boarding),
            note(request.destination, given.ports, given.layout.alighting),
        )
        self._destination = ends[1]
        aim(scratch.aims, given.potentials, *ends)
        self.query = SearchQuery(
            request.origin, request.destination, scratch.end_walks, scratch.aims, request.marks, progress.flag
        )

    def sharpen_bounds(self) -> None:
        """Before many sweeps forward: find the true least times to the destination, which the landmarks only bound."""
        aim_exactly(self.scratch.aims, self._stops, *self._destination)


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
