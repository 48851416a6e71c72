"""`farewise-cli info`: what was read from the feeds."""

import math
from argparse import Namespace
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from .. import Offer, Planner
from ..fares import Choice, FareReport
from ..fares.offer_text import offer_text
from ..fares.wording import offer_terms
from ..gtfs.model import Feed, Notice
from .console import Console
from .notation import counted, money
from .opening import open_planner
from .shopping_list import confirmation

_SOURCES = {"v1": "Fares v1", "v2": "Fares v2", "custom": "your own"}
_MOST_LISTED = 12


def run(arguments: Namespace, console: Console) -> None:
    """Print the agencies, dates, counts, fare coverage and warnings of each feed."""
    planner = open_planner(arguments, console)
    reports = {report.feed: report for report in planner.tariff.reports()}
    warnings = list(
        dict.fromkeys([*planner.notices, *(each for report in reports.values() for each in report.warnings)])
    )
    if arguments.json:
        console.print_json(_record(planner, reports, warnings))
    else:
        about = _about_edges(planner) if planner.is_graph else _about_feeds(planner, reports)
        total = f"{counted(len(warnings), 'warning')}:" if warnings else "No warnings."
        console.print_lines([*about, total, *(f"  {notice}" for notice in warnings)])


def _choices(planner: Planner) -> dict[str, Sequence[Choice]]:
    choices = planner.tariff.choices
    return {"categories": choices.categories, "media": choices.media, "passes": choices.passes}


def _facts(planner: Planner, feed: Feed) -> dict[str, Any]:
    trips, calendar = planner.region.trips, planner.region.calendar
    dates = calendar.span(trips.service[feed.trips.start : feed.trips.stop]) if planner.timescale.dated else None
    return {
        "name": feed.name,
        "path": str(feed.path),
        "timezone": feed.timezone,
        "agencies": [{"id": agency.id, "name": agency.name} for agency in feed.agencies],
        "first_date": dates and dates[0].isoformat(),
        "last_date": dates and dates[1].isoformat(),
        "stops": len(feed.stops),
        "routes": len(feed.routes),
        "trips": len(feed.trips),
        "stop_times": int(trips.first_call[feed.trips.stop] - trips.first_call[feed.trips.start]),
    }


def _record(planner: Planner, reports: dict[str, FareReport], warnings: Sequence[Notice]) -> dict[str, object]:
    def fares(report: FareReport) -> dict[str, object]:
        return {
            "version": report.version,
            "currency": report.currency,
            "fares": report.fares,
            "priced_share": report.priced_share,
            "unpriced_fare": planner.currency.plain(report.unpriced_fare),
            "unpriced_routes": report.unpriced_routes,
            "operators_without_fares": [each.name for each in report.without_fares],
        }

    feeds = planner.region.feeds
    return {
        "feeds": [_facts(planner, f) | {"fares": fares(reports[f.name]) if f.name in reports else None} for f in feeds],
        "currency": planner.currency.code,
        **{kind: [asdict(choice) for choice in choices] for kind, choices in _choices(planner).items()},
        "offers": [_offer_record(offer) for offer in planner.offers],
        "warnings": [asdict(notice) for notice in warnings],
    }


def _offer_record(offer: Offer) -> dict[str, object]:
    return asdict(offer) | {"price": f"{offer.price:f}", "offer": offer_text(offer)}


def _about_edges(planner: Planner) -> list[str]:
    (feed,) = planner.region.feeds
    return [
        f"{feed.name}  ({feed.path})",
        f"  Counts    {len(feed.stops):,} vertices, {counted(len(feed.trips), 'edge')}",
        "",
    ]


def _about_feeds(planner: Planner, reports: dict[str, FareReport]) -> Iterator[str]:
    for feed in planner.region.feeds:
        yield f"{feed.name}  ({feed.path})"
        yield from (f"  {label:<10}{text}" for label, text in _rows(planner, feed, reports.get(feed.name)))
        yield ""
    for kind, choices in _choices(planner).items():
        if choices:
            yield f"{kind.capitalize()}:"
            shown = choices[:_MOST_LISTED]
            width = max(len(choice.id) for choice in shown)
            yield from (f"  {choice.id:<{width}}  {choice.name}" for choice in shown)
            yield from (f" {_more(choices)}", "") if _more(choices) else ("",)
    if planner.offers:
        yield from ("On sale:", *_on_sale(planner), "")


def _on_sale(planner: Planner) -> Iterator[str]:
    operators = {choice.id: choice.name for choice in planner.tariff.choices.operators}
    for offer in planner.offers:
        yield f"  {offer.name}, {money(planner.currency, planner.currency.minor(offer.price))}"
        yield f"    {' '.join(offer_terms(offer, operators))}"
        if offer.is_guess:
            yield f"    That is a guess. {confirmation(offer)}"


def _rows(planner: Planner, feed: Feed, report: FareReport | None) -> Iterator[tuple[str, str]]:
    facts = _facts(planner, feed)
    dates = f"{facts['first_date']} to {facts['last_date']}" if facts["first_date"] else "none"
    yield "Agencies", ", ".join(agency.name for agency in feed.agencies)
    yield "Dates", f"{dates}, {feed.timezone}"
    nouns = ("stop", "route", "trip", "stop time")
    yield "Counts", ", ".join(counted(facts[f"{noun.replace(' ', '_')}s"], noun) for noun in nouns)
    if report is None:
        return
    unpriced = f"a ride counts as {money(planner.currency, report.unpriced_fare)}"
    if report.operators and (names := [each.name for each in report.without_fares]):
        yield "No fares", f"{_listed(names)}. Give one with --own-fare 'OPERATOR:flat=PRICE'"
    if report.version == "none":
        yield "Fares", f"none; {unpriced}" if planner.currency.is_money else "none, so the cost counts rides"
        return
    share = math.floor(report.priced_share * 1000) / 10  # never 100% while a ride is unpriced
    source = f"{_SOURCES[report.version]}, {counted(report.fares, 'fare')} in {report.currency}"
    yield "Fares", f"{source}, {share:g}% of rides priced"
    if report.unpriced_routes:
        yield "Unpriced", f"{unpriced}, on {_listed(report.unpriced_routes)}"


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:_MOST_LISTED]) + _more(names)


def _more(items: Sequence[object]) -> str:
    return f" and {len(items) - _MOST_LISTED:,} more (see --json)" if len(items) > _MOST_LISTED else ""
