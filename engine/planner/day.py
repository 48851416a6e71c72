"""Everything that the planner keeps for one date: its timetable, its solver and its indexes."""

import contextlib
import datetime
import math
import threading
import time
from fractions import Fraction
from functools import cache, lru_cache, partial

from ..acctl.store import Stored, file_size
from ..errors import InputError, LimitError
from ..index.background import in_background
from ..index.building import build_index
from ..index.cache import IndexCache
from ..index.dayindex import DayIndex
from ..index.inputs import gather_inputs
from ..index.outlook import BuildCost, build_cost, remember_outcome
from ..index.settings import EXACT, IndexInfo, IndexSettings, memory_limit
from ..network.live import LiveRuns
from ..network.network import Network
from ..network.timetable import Timetable
from ..places import Places
from ..progress import Progress, Stage
from ..search.solver import Solver
from .options import flag_slots

_INDEXES_KEPT = 4
# Loading so many bytes of an index takes about as long as one search in a region whose index is that large.
_BYTES_PER_SEARCH = 10_000_000
# Opening the feeds has taken at least as long as so many searches, so a wait of that length more goes unnoticed.
_SEARCHES_TO_OPEN = 15


class Day:
    """Any number of threads may use it at once. One builds at a time, and the others go on answering."""

    def __init__(
        self,
        network: Network,
        places: Places,
        settings: IndexSettings,
        index_cache: IndexCache,
        date: datetime.date,
        progress: Progress,
        live: LiveRuns | None = None,
    ) -> None:
        self.timetable = Timetable(network, date, progress, live)
        self.solver = Solver(self.timetable, memory_limit(settings))
        self.solver.warm_up(progress)
        self.slot_flags = lru_cache(4)(partial(flag_slots, self.timetable))
        self._settings = settings
        self._inputs = inputs = cache(partial(gather_inputs, self.timetable, places, settings))  # by α
        self._key = cache(lambda alpha: inputs(alpha).key())
        self._cache = index_cache
        self._indexes: dict[Fraction, DayIndex] = {}
        self._building = threading.Lock()
        self._under_way: Fraction | None = None  # the α of the index that is being built
        self._searches = _SEARCHES_TO_OPEN
        self._refusals: dict[Fraction, str] = {}

    def find_index(self, alpha: Fraction, most_bytes: float = math.inf) -> DayIndex | None:
        """The index, if it is in memory, or in the cache and no larger than this."""
        index = self._indexes.get(alpha)
        # The file of an index that is under way may be there already, but loading it is the builder's work.
        if index is None and alpha != self._under_way:
            with contextlib.suppress(InputError):  # settings that no index can be built from: a build says why
                if stored := self._cache.load(self._key(alpha), most_bytes):
                    index = self._adopt(alpha, stored, "")
        return index

    def index_if_worth_loading(self, alpha: Fraction) -> DayIndex | None:
        """The one rule of the engine "auto": use the index, unless loading it takes longer than all the work so far.

        So a single question never waits for a large file, and a long run of them loses at most that wait again.
        """
        self._searches += 1
        return self.find_index(alpha, self._searches * _BYTES_PER_SEARCH)

    def cost_of_index(self, alpha: Fraction) -> BuildCost:
        """What `build_index` would take: next to nothing if the index, or an exact one to thin, is at hand."""
        is_at_hand = any(map(self.find_index, dict.fromkeys((alpha, EXACT))))
        return BuildCost(0, 0, True) if is_at_hand else build_cost(self.timetable, self._settings, alpha)

    def build_index(self, alpha: Fraction, progress: Progress) -> DayIndex:
        """The index, built if need be. One for α > 1 is thinned from the exact one, if that is at hand."""
        if index := self.find_index(alpha):
            return index
        exact = None if alpha == EXACT else self.find_index(EXACT)
        with progress.holding(self._building):
            if index := self.find_index(alpha):
                return index
            try:
                self._under_way = alpha
                return in_background(partial(self._build, alpha, exact), progress)
            finally:
                self._under_way = None

    def _build(self, alpha: Fraction, exact: DayIndex | None, progress: Progress) -> DayIndex:
        stored = self._build_anew(alpha, progress) if exact is None else _thin(exact.stored, alpha, progress)
        progress.report(Stage.SAVING_INDEX())
        return self._adopt(alpha, *self._cache.save(self._key(alpha), stored))

    def _build_anew(self, alpha: Fraction, progress: Progress) -> Stored:
        if alpha not in self._refusals:
            inputs = self._inputs(alpha)
            try:
                stored = build_index(inputs, self.timetable.layout, memory_limit(self._settings), progress)
            except LimitError as error:
                self._refusals[alpha] = str(error)  # it would only fail again
                remember_outcome(self.timetable, self._settings, alpha, False)
            else:
                remember_outcome(self.timetable, self._settings, alpha, True)
                return stored
        raise LimitError(self._refusals[alpha])

    def _adopt(self, alpha: Fraction, stored: Stored, warning: str) -> DayIndex:
        path = None if warning else self._cache.path(self._key(alpha))
        labels = len(stored.index.down.labels) + len(stored.index.up.labels)
        info = IndexInfo(labels, file_size(stored), stored.facts["seconds"], path, warning)
        index = DayIndex(
            self.timetable, self._inputs(alpha), stored, info, self.solver.space.tables(False).graph.potentials
        )
        self._indexes = dict([*self._indexes.items(), (alpha, index)][-_INDEXES_KEPT:])
        return index


def _thin(exact: Stored, alpha: Fraction, progress: Progress) -> Stored:
    progress.report(Stage.THINNING_INDEX())
    began = time.perf_counter()
    index = exact.index.approximate(alpha)
    return Stored(index, exact.extras, {"seconds": exact.facts["seconds"] + time.perf_counter() - began})
