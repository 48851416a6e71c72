"""Words for tickets and offers: names where a feed gives only an id, and what an offer is good for."""

import re
from collections.abc import Iterable, Mapping, Sequence

from ..gtfs.model import Region
from ..messages import Code, Message, TimeSpan
from .currency import Currency
from .offers import Offer
from .scheme import Money

_MOST_NAMED = 6
_MOST_ROUTES_NAMED = 3
_EMPTY_WORDS = frozenset(("fare", "fares", "prod", "product", "ticket", "tarifa", "price"))


class TicketName(Code):
    """`limit` is a `TimeSpan`, and `zones` one of the last two."""

    ESTIMATE = "{operator} fare (estimated)"
    PASS = "{operator} pass"
    TICKET = "{operator} ticket"
    TIMED_TICKET = "{operator} {limit} ticket"
    ZONE_TICKET = "{operator} {zones} ticket"
    TIMED_ZONE_TICKET = "{operator} {limit} {zones} ticket"
    NAMED_ZONES = "zone {zones}"
    COUNTED_ZONES = "{count}-zone"


class PassName(Code):
    """A fare in the list of those that a rider may hold. `limit` is a `TimeSpan`."""

    NAMED = "{operators:and}: {name} ({price})"
    TICKET = "{operators:and} ticket ({price})"
    TIMED_TICKET = "{operators:and} {limit} ticket ({price})"
    ROUTE_TICKET = "{operators:and} ticket for {routes:and} ({price})"
    TIMED_ROUTE_TICKET = "{operators:and} {limit} ticket for {routes:and} ({price})"
    MORE_ROUTES = "{count:,} more route", "{count:,} more routes"  # ends a long list of `routes`


class OfferName(Code):
    """A pass, a book or a cap that a feed publishes."""

    OF_OPERATOR = "{operator}: {name}"
    ON_ROUTES = "{name} for {routes:and}"


class UnnamedOffer(Code):
    """For an offer that has no name of its own."""

    DAY_PASS = "{operators:and} day pass"
    DAYS_PASS = "{operators:and} {days}-day pass"
    HOURS_PASS = "{operators:and} {hours}-hour pass"
    WEEK_PASS = "{operators:and} weekly pass", "{operators:and} {count}-week pass"
    MONTH_PASS = "{operators:and} monthly pass", "{operators:and} {count}-month pass"
    BOOK = "{operators:and} book of {rides} tickets"
    DAY_CAP = "{operators:and} daily cap"
    DAYS_CAP = "{operators:and} {days}-day cap"
    WEEK_CAP = "{operators:and} weekly cap"
    MONTH_CAP = "{operators:and} monthly cap"


def offer_name(offer: Offer, operators: tuple[str, ...]) -> str:
    """Its own, or else one made from its terms and the names of its operators."""
    if offer.rides or offer.hours:
        code = UnnamedOffer.BOOK if offer.rides else UnnamedOffer.HOURS_PASS
    else:
        span = offer.period or ("day" if offer.days == 1 else "days")
        code = UnnamedOffer[f"{span}_{offer.kind}".upper()]
    terms = {"days": offer.days, "hours": offer.hours, "rides": offer.rides, "count": offer.periods}
    return offer.name or code(operators=operators, **terms)


class OfferTerms(Code):
    """What an offer is good for."""

    PASS_HOURS = "Rides are free for {count} hour.", "Rides are free for {count:,} hours."
    PASS_DAYS = "Rides are free for a day.", "Rides are free for {count:,} days."
    PASS_WEEKS = "Rides are free from Monday to Sunday.", "Rides are free for {count} calendar weeks."
    PASS_MONTHS = "Rides are free for a calendar month.", "Rides are free for {count} calendar months."
    CAP_DAYS = "It is the most that tickets cost in a day.", "It is the most that tickets cost in {count:,} days."
    CAP_WEEK = "It is the most that tickets cost from Monday to Sunday."
    CAP_MONTH = "It is the most that tickets cost in a calendar month."
    BOOK = "It holds {count} ticket.", "It holds {count:,} tickets."
    PEOPLE = "It covers {count} people."
    OPERATORS = "It is valid with {operators:and}."
    ROUTES = "It is valid on {count} route of {operators:and}.", "It is valid on {count:,} routes of {operators:and}."


def offer_terms(offer: Offer, operators: Mapping[str, str]) -> list[Message]:
    """Sentences. `operators` has the names of all the region's by key, which go unsaid if the offer's name has them."""
    if offer.rides or offer.hours:
        first = OfferTerms.BOOK if offer.rides else OfferTerms.PASS_HOURS
    elif offer.kind == "pass":
        first = {None: OfferTerms.PASS_DAYS, "week": OfferTerms.PASS_WEEKS, "month": OfferTerms.PASS_MONTHS}[
            offer.period
        ]
    else:
        first = {None: OfferTerms.CAP_DAYS, "week": OfferTerms.CAP_WEEK, "month": OfferTerms.CAP_MONTH}[offer.period]
    sentences = [first(count=offer.rides or offer.hours or offer.days or offer.periods)]
    if offer.people > 1:
        sentences.append(OfferTerms.PEOPLE(count=offer.people))
    names = tuple(operators.get(key, key) for key in offer.operators)
    if offer.routes or (len(operators) > 1 and not all(name in offer_name(offer, names) for name in names)):
        sentences.append(
            (OfferTerms.ROUTES if offer.routes else OfferTerms.OPERATORS)(count=len(offer.routes), operators=names)
        )
    return sentences


def route_names(region: Region, routes: Iterable[int]) -> tuple[str, ...]:
    """The first few, and then how many more there are."""
    names = list(dict.fromkeys(region.routes[route].name for route in sorted(routes)))
    if len(names) > _MOST_ROUTES_NAMED:
        names[_MOST_ROUTES_NAMED - 1 :] = [PassName.MORE_ROUTES(count=len(names) - _MOST_ROUTES_NAMED + 1)]
    return tuple(names)


def zones_in_words(zones: Sequence[str]) -> Message:
    """Such as "zone 2+10", or "12-zone" where there are too many to name."""
    if len(zones) > _MOST_NAMED:
        return TicketName.COUNTED_ZONES(count=len(zones))
    in_order = sorted(zones, key=lambda zone: re.sub(r"[0-9]+", lambda number: number[0].zfill(9), zone))
    return TicketName.NAMED_ZONES(zones="+".join(in_order))


def readable(key: str) -> str:
    """An id that is written in words, such as "day_pass", as "Day pass". Empty for a code, such as "fare_2287"."""
    words = key.replace("_", " ").split()
    telling = [word for word in words if len(word) > 3 and word.isalpha() and word.casefold() not in _EMPTY_WORDS]
    if not telling or any(re.search(r"[^\W\d]\d|\d[^\W\d]|\d{4}", word) for word in words):
        return ""
    text = " ".join(words)
    return text[0].upper() + text[1:]


def price_tag(money: Money) -> str:
    """Such as "3.80 BRL"."""
    currency = Currency.of(money.currency)
    return f"{currency.plain(currency.minor(money.amount))} {currency.code}"


def time_limit(seconds: int) -> Message:
    """Such as "90 min" or "2 h"."""
    is_hours = seconds > 3600 and not seconds % 3600
    return TimeSpan.HOURS(hours=seconds // 3600) if is_hours else TimeSpan.MINUTES(minutes=round(seconds / 60))
