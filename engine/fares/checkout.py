"""The cheapest tickets for a finished journey, over all its feeds.

A rider has one ticket in hand and at most one set aside in the wallet. Each scheme says what a ticket can pay for and
what it outlasts. This module tries the ways to cut the rides into fare legs, and to swap tickets between them.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from ..gtfs.model import Region
from .model import Ride, Ticket
from .scheme import FareLeg, Payment, Scheme


class _Open(NamedTuple):
    """A ticket that may pay for more."""

    scheme: Scheme
    ticket: Hashable
    bought: int  # the position of its first ride


#: The ticket in hand, and the one in the wallet.
_Pockets = tuple[_Open | None, _Open | None]


class _Way(NamedTuple):
    """A way to pay for the first legs."""

    rank: tuple[int, int, int, int]  # splits if they count, the total, estimates, tickets
    steps: tuple[tuple[int, FareLeg, Payment], ...]  # each with the position of its ticket's first ride


class Checkout:
    """`scheme_of` is by route."""

    def __init__(self, region: Region, scheme_of: Sequence[Scheme]) -> None:
        self._routes, self._scheme_of = region.routes, scheme_of

    def buy(self, rides: Sequence[Ride]) -> tuple[list[Ticket], int]:
        """The tickets, and how much less they cost than through tickets would."""
        legs = [list(self._legs_from(rides, start)) for start in range(len(rides))]
        best = self._cheapest(legs, through=False)
        parts = defaultdict(list)
        for bought, leg, payment in best.steps:
            parts[bought].append((leg, payment))
        counts = Counter(self._scheme(rides[bought]) for bought in parts)
        unclear = {self._scheme(rides[at]) for at, _, payment in best.steps if payment.held or payment.estimated}
        split = [scheme for scheme, count in counts.items() if count > 1 and scheme not in unclear]
        through = self._cheapest(legs, through=True) if split else best
        saving = sum(max(0, self._spent(through, scheme) - self._spent(best, scheme)) for scheme in split)
        return [self._ticket(part) for part in parts.values()], saving

    def _scheme(self, ride: Ride) -> Scheme:
        return self._scheme_of[ride.route]

    def _spent(self, way: _Way, scheme: Scheme) -> int:
        return sum(payment.cost for _, leg, payment in way.steps if self._scheme(leg.rides[0]) is scheme)

    def _legs_from(self, rides: Sequence[Ride], start: int) -> Iterator[FareLeg]:
        """There is a choice wherever the rider stays on board onto a route that is priced otherwise."""
        scheme = self._scheme(rides[start])
        switches: tuple[int, ...] = ()
        for end in range(start + 1, len(rides)):
            last, ride = rides[end - 1], rides[end]
            stays = ride.seated and self._scheme(ride) is scheme
            if stays and scheme.route_class[ride.route] == scheme.route_class[last.route]:
                continue
            if not scheme.joins(last.route, last.stops[-1], ride.route, ride.stops[0]):
                yield FareLeg(rides[start:end], start, switches)
                if not stays:
                    return
                switches += (ride.route,)
        yield FareLeg(rides[start:], start, switches)

    def _cheapest(self, legs: Sequence[Sequence[FareLeg]], through: bool) -> _Way:
        """`legs` are by their first ride. With `through`, as few tickets as possible are split."""
        ways: list[dict[_Pockets, _Way]] = [{} for _ in range(len(legs) + 1)]
        ways[0][None, None] = _Way((0, 0, 0, 0), ())
        for leg in (leg for found in legs for leg in found):
            scheme, reached = self._scheme(leg.rides[0]), ways[leg.start + len(leg.rides)]
            for pockets, ((splits, total, estimates, tickets), steps) in ways[leg.start].items():
                for payment, bought, wallet in _choices(scheme, leg, *pockets):
                    after = None if payment.ticket is None else _Open(scheme, payment.ticket, bought), wallet
                    rank = (
                        splits + (through and payment.splits),
                        total + payment.cost,
                        estimates + payment.estimated,
                        tickets + payment.is_new,
                    )
                    if after not in reached or rank < reached[after].rank:
                        reached[after] = _Way(rank, (*steps, (bought, leg, payment)))
        paid = [way for pockets, way in ways[-1].items() if all(map(_is_paid, pockets))]
        return min(paid, key=lambda way: way.rank)

    def _ticket(self, part: Sequence[tuple[FareLeg, Payment]]) -> Ticket:
        route, payments = part[0][0].rides[0].route, [payment for _, payment in part]
        name, medium = self._scheme_of[route].name_ticket(payments, route)
        rides = tuple([leg.start + offset for leg, _ in part for offset in range(len(leg.rides))])
        price, estimated = sum([each.cost for each in payments]), any(each.estimated for each in payments)
        return Ticket(name, price, self._routes[route].feed, rides, estimated, medium)


def _choices(
    scheme: Scheme, leg: FareLeg, hand: _Open | None, wallet: _Open | None
) -> Iterator[tuple[Payment, int, _Open | None]]:
    """Each way to pay for a leg, with the first ride of the ticket that pays, and what is then in the wallet."""
    kept, stowed = _set_aside(wallet, leg), _set_aside(hand, leg)
    shown = hand if hand and hand.scheme is scheme else None
    if (kept or _is_paid(wallet)) and (shown or _is_paid(hand)):
        for payment in scheme.pay(shown and shown.ticket, leg):
            yield payment, shown.bought if shown and not payment.is_new else leg.start, kept
    if stowed and _is_paid(wallet):
        for payment in scheme.pay(None, leg):
            yield payment, leg.start, stowed
    if wallet and wallet.scheme is scheme and (stowed or _is_paid(hand)):
        for payment in scheme.pay(wallet.ticket, leg):
            if not payment.is_new:
                yield payment, wallet.bought, stowed


def _set_aside(held: _Open | None, leg: FareLeg) -> _Open | None:
    ticket = held and held.scheme.set_aside(held.ticket, leg)
    return None if held is None or ticket is None else _Open(held.scheme, ticket, held.bought)


def _is_paid(held: _Open | None) -> bool:
    return held is None or not held.scheme.pays_last
