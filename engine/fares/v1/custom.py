"""Fares that a user gives a feed, put in the form of Fares v1."""

from collections.abc import Sequence

from ...gtfs.model import Region
from ..scheme import MAX_TRANSFERS, UNLIMITED, Money
from ..settings import CustomFare, DistanceFare, ModeFare
from .rules import ANY_ROUTE
from .source import Attributes, V1Source
from .zones import ANY_ZONE


def custom_source(region: Region, routes: Sequence[int], fare: CustomFare, currency: str) -> V1Source:
    """For a fare by distance this is the base fare alone. The tariff adds what each hop costs."""
    rules = {ANY_ROUTE: [(0, ANY_ZONE, ANY_ZONE)]}
    if isinstance(fare, ModeFare):
        fares = [Attributes(mode, Money(price, currency)) for mode, price in fare.prices.items()]
        modes = {route: region.routes[route].mode for route in routes}
        positions = {mode: position for position, mode in enumerate(fare.prices)}
        rules = {route: [(positions[mode], ANY_ZONE, ANY_ZONE)] for route, mode in modes.items() if mode in positions}
    elif isinstance(fare, DistanceFare):
        fares = [Attributes("base", Money(fare.base, currency))]
    elif fare.window and fare.transfers != 0:
        transfers = UNLIMITED if fare.transfers is None or fare.transfers > MAX_TRANSFERS else fare.transfers
        window = min(fare.window, UNLIMITED)
        fares = [Attributes("flat", Money(fare.price, currency), transfers, window, routes=frozenset(routes))]
    else:
        fares = [Attributes("flat", Money(fare.price, currency))]
    return V1Source(version="custom", standard=[each.money for each in fares], fares=fares, rules=rules)
