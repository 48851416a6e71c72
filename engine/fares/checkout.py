"""The cheapest tickets for a finished journey, over all its feeds.

A rider has one ticket in hand and at most one set aside in the wallet. Each scheme says what a ticket can pay for and
what it outlasts. This module tries the ways to cut the rides into fare legs, and to swap tickets between them.
"""

from collections.abc import Hashable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from ..gtfs.model import Region
from .model import Ride, Ticket
from .scheme import FareLeg, Payment, Scheme


class PocketTicket(NamedTuple):
    """A ticket that may pay for more."""

    scheme: Scheme
    ticket: Hashable
    bought: int  # the position of its first ride, or below 0 if it comes from an earlier journey


#: The ticket in hand, and the one in the wallet.
_Pockets = tuple[PocketTicket | None, PocketTicket | None]


class PaidLeg(NamedTuple):
    """A payment for a leg, between two numbered situations. The journey starts in _UNPAID and ends in _PAID."""

    source: int
    target: int
    bought: int  # the position of its ticket's first ride
    leg: FareLeg
    payment: Payment


_UNPAID, _PAID = range(2)
_FREE = Payment(0, None, True, held=True)


class Checkout:
    """`scheme_of` is by route."""

    def __init__(self, region: Region, scheme_of: Sequence[Scheme]) -> None:
        self._routes, self._scheme_of = region.routes, scheme_of

    def buy(self, rides: Sequence[Ride]) -> tuple[list[Ticket], int]:
        """The tickets, and how much less they cost than through tickets would."""
        steps = self._steps(rides)
        best = _cheapest(steps, through=False) if rides else ()
        parts: dict[int, list[PaidLeg]] = {}
        for step in best:
            parts.setdefault(step.bought, []).append(step)
        schemes = [self.scheme(rides[bought]) for bought in parts]
        split = {scheme for scheme in schemes if schemes.count(scheme) > 1}
        split -= {self.scheme(rides[step.bought]) for step in best if step.payment.held or step.payment.estimated}
        through = _cheapest(steps, through=True) if split else best
        saving = sum(max(0, self._spent(through, scheme) - self._spent(best, scheme)) for scheme in split)
        return [self.ticket(part) for part in parts.values()], saving

    def scheme(self, ride: Ride) -> Scheme:
        """The scheme that prices a ride."""
        return self._scheme_of[ride.route]

    def _spent(self, steps: Sequence[PaidLeg], scheme: Scheme) -> int:
        return sum(step.payment.cost for step in steps if self.scheme(step.leg.rides[0]) is scheme)

    def legs_from(self, rides: Sequence[Ride], start: int) -> Iterator[FareLeg]:
        """The fare legs that can start with a ride.

        There is a choice wherever the rider stays on board onto a route that is priced otherwise.
        """
        scheme = self.scheme(rides[start])
        through_routes: tuple[int, ...] = ()
        for end in range(start + 1, len(rides)):
            last, ride = rides[end - 1], rides[end]
            stays = ride.seated and self.scheme(ride) is scheme
            if stays and scheme.route_class[ride.route] == scheme.route_class[last.route]:
                continue
            if self.scheme(ride) is not scheme or not scheme.joins(
                last.route, last.stops[-1], ride.route, ride.stops[0]
            ):
                yield FareLeg(rides[start:end], start, through_routes)
                if not stays:
                    return
                through_routes += (ride.route,)
        yield FareLeg(rides[start:], start, through_routes)

    def _steps(self, rides: Sequence[Ride]) -> list[PaidLeg]:
        """In the order of travel. A situation is what is in the rider's pockets after so many rides."""
        situations: list[dict[_Pockets, int]] = [{(None, None): _UNPAID}, *({} for _ in rides[1:])]
        steps, numbers = [], count(_PAID + 1)
        for start in range(len(rides)):
            scheme = self.scheme(rides[start])
            for leg in self.legs_from(rides, start):
                end = start + len(leg.rides)
                for pockets, source in situations[start].items():
                    for payment, bought, wallet in payments_for(scheme, leg, *pockets):
                        hand = None if payment.ticket is None else PocketTicket(scheme, payment.ticket, bought)
                        if end < len(rides):
                            target = situations[end].setdefault((hand, wallet), next(numbers))
                            steps.append(PaidLeg(source, target, bought, leg, payment))
                        elif is_paid(hand) and is_paid(wallet):
                            steps.append(PaidLeg(source, _PAID, bought, leg, payment))
        return steps

    def ticket(self, part: Sequence[PaidLeg]) -> Ticket:
        """The ticket that some payments make up."""
        route, payments = part[0].leg.rides[0].route, [step.payment for step in part]
        name, medium = self._scheme_of[route].name_ticket(payments, route)
        rides = tuple([step.leg.start + offset for step in part for offset in range(len(step.leg.rides))])
        price, estimated = sum([each.cost for each in payments]), any(each.estimated for each in payments)
        return Ticket(name, price, self._routes[route].feed, rides, estimated, medium)


def _cheapest(steps: Sequence[PaidLeg], through: bool) -> tuple[PaidLeg, ...]:
    """Ties go to fewer estimates and then fewer tickets. With `through`, splitting the fewest tickets comes first."""
    best: dict[int, tuple[tuple[int, int, int, int], tuple[PaidLeg, ...]]] = {_UNPAID: ((0, 0, 0, 0), ())}
    for step in steps:
        ((splits, total, estimates, tickets), taken), paid = best[step.source], step.payment
        rank = splits + (through and paid.splits), total + paid.cost, estimates + paid.estimated, tickets + paid.is_new
        if step.target not in best or rank < best[step.target][0]:
            best[step.target] = rank, (*taken, step)
    return best[_PAID][1]


def payments_for(
    scheme: Scheme, leg: FareLeg, hand: PocketTicket | None, wallet: PocketTicket | None, is_free: bool = False
) -> Iterator[tuple[Payment, int, PocketTicket | None]]:
    """Each way to pay for a leg, with the first ride of the ticket that pays, and what is then in the wallet.

    If the leg `is_free`, a pass may pay for it.
    """
    kept, stowed = _set_aside(wallet, leg), _set_aside(hand, leg)
    shown = hand if hand and hand.scheme is scheme else None
    free = [_FREE] * is_free
    if (kept or is_paid(wallet)) and (shown or is_paid(hand)):
        for payment in (*free * is_paid(hand), *scheme.pay(shown and shown.ticket, leg)):
            yield payment, shown.bought if shown and not payment.is_new else leg.start, kept
    if stowed and is_paid(wallet):
        for payment in (*free, *scheme.pay(None, leg)):
            yield payment, leg.start, stowed
    if wallet and wallet.scheme is scheme and (stowed or is_paid(hand)):
        for payment in scheme.pay(wallet.ticket, leg):
            if not payment.is_new:
                yield payment, wallet.bought, stowed


def _set_aside(held: PocketTicket | None, leg: FareLeg) -> PocketTicket | None:
    ticket = held and held.scheme.set_aside(held.ticket, leg)
    return None if held is None or ticket is None else PocketTicket(held.scheme, ticket, held.bought)


def is_paid(held: PocketTicket | None) -> bool:
    """Whether nothing is owed for a ticket, so that it may be dropped."""
    return held is None or not held.scheme.is_owed(held.ticket)
