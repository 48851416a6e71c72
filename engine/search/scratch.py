"""What the search's kernels write: the state of a pass, and its arrays."""

from typing import NamedTuple

from ..arrays import Ints
from ..kernel import Records, inline, record
from .given import SearchQuery

#: One pass: its question, and how far it has got.
#: goal, wants_front              A query's goal or PROFILE, and whether to find every option or only the best.
#: by_cost                        Labels are taken by their least cost, so a wave finds its cheapest journey first.
#: start, last_departure          When a journey may leave. All goals but EARLIEST try each departure, latest first.
#: end, longest, budget           What else it must keep to. Results tighten these.
#: most_vehicles, needs_via, spare_time, longest_walk  The rider's options.
#: breaks_ties                    Of two labels that are otherwise equal, the tidier wins.
#: caps_vehicles                  The rider limits their changes, so fewer vehicles are a criterion of dominance.
#: has_corridor, leaves_trail     Read `latest`, and write `trail`.
#: only_explores                  It records no results.
#: corridor_end, corridor_due     With so many labels, the pass pauses for a new corridor if `end` is now before this.
#: most_cost_to_go                The bound where `costs` has none lower. At 0, `costs` is not read.
#: cheapest_possible              No journey is cheaper, so a front that has reached it is whole.
#: labels, steps, queued, queued_back, seeds, results, rivals  How many rows of each array are in use.
#: least_arrival, least_cost      Those of the label that is being extended.
#: origin_time                    When the labels at the origin set out to wait for their first run.
#: first_of_wave                  The labels before this one left the origin later, and have all been expanded.
#: is_full                        An array was too small, so the pass is void.
PASS = record(
    "goal wants_front by_cost start last_departure end longest budget most_vehicles needs_via spare_time longest_walk "
    "breaks_ties caps_vehicles has_corridor leaves_trail only_explores corridor_end corridor_due most_cost_to_go "
    "cheapest_possible labels steps queued queued_back seeds results rivals least_arrival least_cost origin_time "
    "first_of_wave is_full"
)

#: Where and when a label was, and the least that a journey through it comes to.
STEP = record("bag time least_arrival least_cost")


class SearchScratch(NamedTuple):
    """All that one pass writes."""

    state: Records  # one PASS
    labels: Records  # the first unused row is the *draft*, where a candidate is written and judged
    spare: Records  # a label that is being extended, and a blank one
    queue: Records  # a heap of labels, by their least arrival and their least cost
    queue_back: Records  # a heap for the searches back from the destination
    seeds: Records  # a heap of the departures from the origin that are still to be tried, latest first
    results: Records
    rivals: Ints  # the results that can still rule a label out
    bags: Ints  # by bag: its first label, or -1
    trail: Records  # a STEP for each label
    earliest: Ints  # by bag: the first time of any step there that a corridor follows
    latest: Ints  # by bag: the corridor
    costs: Ints  # by bag and column: no way from there costs less
    cost_with_kept: Ints  # by scheme: the same, from anywhere, with a ticket of it that was kept
    access: Ints  # by boarding port: the row of the walk to it from the origin, or -1
    egress: Ints  # by alighting port: the row of the walk from it to the destination, or -1
    time_to_go: Ints  # by stop: no journey from there takes less, or -1 until that is needed
    time_to_come: Ints  # the same for a journey to there
    end_potentials: Ints  # a row for the origin and one for the destination


@inline
def note_ends(scratch: SearchScratch, query: SearchQuery) -> None:
    """Fill `access` and `egress`."""
    for port in range(len(scratch.access)):
        scratch.access[port] = scratch.egress[port] = -1
    for row in range(len(query.origin)):
        scratch.access[query.origin[row].port] = row
    for row in range(len(query.destination)):
        scratch.egress[query.destination[row].port] = row
