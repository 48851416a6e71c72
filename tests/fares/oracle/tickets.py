"""Every way to cut rides into legs, and to share the legs among tickets."""

import itertools
import math
from functools import cache, lru_cache
from typing import NamedTuple

from .feed import Leg
from .v1 import how_priced_v1, price_v1
from .v2 import are_joined, how_priced_v2, leg_options, purchases, transfers


def price(rides, rider):
    """The fare in cents."""
    return min(_least(tuple(legs), rider) for legs in _cuts(rides, rider))


def _cuts(rides, rider):
    """Each way to cut rides into legs."""
    if len(rides) < 2:
        yield [Leg(tuple(rides))] if rides else []
        return
    before, ride = rides[-2:]
    is_joined = before.files is ride.files and are_joined(ride.files, before, ride)
    for *legs, last in _cuts(rides[:-1], rider):
        if is_joined or (ride.seated and _how_priced(ride, rider) == _how_priced(before, rider)):
            yield [*legs, Leg((*last.rides, ride), last.switches)]
        else:
            yield [*legs, last, Leg((ride,))]
            if ride.seated:
                yield [*legs, Leg((*last.rides, ride), (*last.switches, ride))]


@lru_cache(4096)
def _how_priced(ride, rider):
    """Equal for routes that are priced alike: the same tickets are sold for them, under the same rules."""
    files = ride.files
    if all(f"{files.name}:{route['agency_id']}" in rider.passes for route in files.routes.values()):
        return "free"
    return (how_priced_v2 if files.table("fare_leg_rules") else how_priced_v1)(ride, rider)


class Ticket(NamedTuple):
    legs: tuple  # positions. Under Fares v2 only the last, since `chain` has the rest
    chain: object = None  # under Fares v2


def _least(legs, rider):
    """Give each leg to a new ticket or to any earlier one. No leg may be spanned by two that do not pay for it."""

    @cache
    def rest(at, tickets, spanned):
        if at == len(legs):
            return sum(price_v1(legs, ticket.legs, rider) for ticket in tickets if ticket.chain is None)
        # Forget a Fares v2 ticket once it cannot be used again, so that more of the ways meet.
        tickets = frozenset(t for t in tickets if t.chain is None or (t.legs[-1] >= spanned and _leads_on(legs, t)))
        ways = (_ways_v2 if legs[at].files.table("fare_leg_rules") else _ways_v1)(legs, at, rider, tickets)
        return min(
            (
                cost + rest(at + 1, tickets - {old} | {new}, at - 1 if old and old.legs[-1] < at - 1 else spanned)
                for cost, old, new in ways
                if old is None or old.legs[-1] >= spanned
            ),
            default=math.inf,
        )

    return rest(0, frozenset(), -1)  # `spanned` is the last leg that some ticket spans


def _own(legs, at, tickets):
    return [ticket for ticket in tickets if legs[ticket.legs[0]].files is legs[at].files]


def _ways_v1(legs, at, rider, tickets):
    """(cost, the ticket that is used or None, what it becomes) for each way to pay for a leg."""
    return [(0, None, Ticket((at,))), *((0, old, Ticket((*old.legs, at))) for old in _own(legs, at, tickets))]


def _ways_v2(legs, at, rider, tickets):
    own, options = _own(legs, at, tickets), leg_options(legs[at], rider)
    previous = next((ticket for ticket in own if ticket.legs == (at - 1,)), None)
    ways = {(cost, None, chain) for cost, chain in purchases(legs, at, rider, previous)}
    for old, option in itertools.product(own, options):
        ways |= {(cost, old, chain) for cost, chain in transfers(legs, at, rider, old, option)}
    return [(cost, old, Ticket((at,), chain)) for cost, old, chain in ways]


def _leads_on(legs, ticket):
    files, group = legs[ticket.legs[0]].files, ticket.chain.group
    return group and any(rule["from_leg_group_id"] in ("", group) for rule in files.table("fare_transfer_rules"))
