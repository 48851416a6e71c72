"""Fares v1: what a ticket that starts in a zone may turn out to cost, by where it ends and which routes it takes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ...gtfs.model import Agency
from .pricing import V1Scheme
from .zones import ANY_ZONE, ZoneLimit


class ClosingPrice(NamedTuple):
    """A price at which an open ticket may still be closed."""

    price: int
    destination: int
    routes: int  # a bit for each route class that it admits
    limit: ZoneLimit | None
    lasts: int  # as in `Fare`. Only a fare with no transfers has such a limit


class Validity(NamedTuple):
    """How long a ticket lasts. The fields are those of `Fare`."""

    transfers: int
    duration: int
    issuers: frozenset[Agency]


def single_prices(scheme: V1Scheme, route_classes: Iterable[int], origin: int) -> list[ClosingPrice]:
    """Those that allow no change, but are valid on several route classes and so for staying on board."""
    return [
        closing for closing, _ in _closing_prices(scheme, route_classes, origin, True) if closing.routes.bit_count() > 1
    ]


def transfer_prices(scheme: V1Scheme, route_classes: Iterable[int], origin: int) -> dict[Validity, set[ClosingPrice]]:
    """Those that allow a change, less each that another one beats."""
    by_destination = defaultdict(list)
    for pair in dict.fromkeys(_closing_prices(scheme, route_classes, origin, False)):
        by_destination[pair[0].destination].append(pair)
    by_validity = defaultdict(set)
    for found in by_destination.values():
        rivals = found + by_destination.get(ANY_ZONE, [])
        for closing, validity in found:
            if not any(rival != (closing, validity) and _beats(*rival, closing, validity) for rival in rivals):
                by_validity[validity].add(closing)
    return by_validity


def _closing_prices(
    scheme: V1Scheme, route_classes: Iterable[int], origin: int, single: bool
) -> Iterator[tuple[ClosingPrice, Validity]]:
    routes: defaultdict[tuple[int, int], int] = defaultdict(int)
    for route_class in route_classes:
        for destination, admitted in scheme.row(route_class, origin).items():
            for number in admitted:
                if scheme.fares[number].single == single:
                    routes[number, destination] |= 1 << route_class
    for (number, destination), mask in routes.items():
        fare = scheme.fares[number]
        closing = ClosingPrice(
            fare.price, destination, mask | routes.get((number, ANY_ZONE), 0), fare.limit, fare.lasts
        )
        yield closing, Validity(fare.transfers, fare.duration, fare.issuers)


def _beats(closing: ClosingPrice, validity: Validity, other: ClosingPrice, other_validity: Validity) -> bool:
    """Whether a closing price is valid wherever the other is, and no dearer. Its destination is taken to fit."""
    return (
        closing.price <= other.price
        and not other.routes & ~closing.routes
        and closing.limit in (None, other.limit)
        and validity.transfers >= other_validity.transfers
        and validity.duration >= other_validity.duration
        and (not other_validity.issuers or validity.issuers == other_validity.issuers)
    )
