"""What a pass writes: its state, and its arrays."""

from typing import NamedTuple

from ..arrays import Ints
from ..kernel import Records, record

#: One pass: its question, and how far it has got.
#: goal, wants_front              EARLIEST or LATEST, and whether to find every option or only the best.
#: start, last_departure          When a journey may leave. LATEST tries each departure, latest first.
#: end, budget                    What else it must keep to. Results tighten these.
#: most_vehicles, needs_via, spare_time, longest_walk  The rider's options.
#: breaks_ties                    Of two labels that are otherwise equal, the tidier wins.
#: caps_vehicles                  The rider limits their changes, so fewer vehicles are a criterion of dominance.
#: floor                          No journey is cheaper, so a front that has reached it is whole.
#: labels, queued, seeds, results, rivals  How many rows of each array are in use.
#: least_arrival, least_cost      Those of the label that is being extended.
#: origin_time                    When the labels at the origin set out to wait for their first run.
#: first_of_wave                  The labels before this one left the origin later, and have all been expanded.
#: is_full                        An array was too small, so the pass is void.
PASS = record(
    "goal wants_front start last_departure end budget most_vehicles needs_via spare_time longest_walk "
    "breaks_ties caps_vehicles floor labels queued seeds results rivals least_arrival least_cost "
    "origin_time first_of_wave is_full"
)


class PassScratch(NamedTuple):
    """All that one pass writes."""

    state: Records  # one PASS
    labels: Records  # the first unused row is the *draft*, where a candidate is written and judged
    spare: Records  # a label that is being extended, and a blank one
    queue: Records  # a heap of labels, by their least arrival and their least cost
    seeds: Records  # a heap of the departures from the origin that are still to be tried, latest first
    results: Records
    rivals: Ints  # the results that can still rule a label out
    bags: Ints  # by bag: its first label, or -1
