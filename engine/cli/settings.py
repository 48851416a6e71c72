"""From the text of the options to the engine's settings."""

import os
import re
from argparse import Namespace
from collections.abc import Callable, Iterable
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeVar

from .. import IndexSettings, Options, Party, Rules
from ..errors import InputError, named
from ..fares import CustomFare, DistanceFare, FareSettings, FlatFare, ModeFare
from ..gtfs.model import MODES
from ..text import parse_amount, quoted
from ..text.decoding import Decoder

_Value = TypeVar("_Value")
_SIZE = re.compile(r"([\d.,]+) ?([kmgt]?)(i?)(b?)")


def rules(arguments: Namespace) -> Rules:
    """The rules, with the engine's defaults for what was not given."""
    given: dict[str, Any] = {"ignore_blocks": arguments.ignore_blocks}
    if arguments.max_walk is not None:
        given["max_walk"] = float(named("--max-walk", parse_amount, arguments.max_walk))
    if arguments.end_walk is not None:
        given["end_walk"] = float(named("--end-walk", parse_amount, arguments.end_walk))
    if arguments.walk_speed is not None:
        given["walk_speed"] = float(named("--walk-speed", _ratio, arguments.walk_speed))
    if arguments.min_change is not None:
        given["min_change"] = arguments.min_change
    return Rules(**given)


def options(arguments: Namespace) -> Options:
    """The limits on the journey."""
    return Options(
        avoid_modes=frozenset(mode.lower() for modes in arguments.avoid_mode for mode in _items(modes.split(","))),
        avoid_operators=frozenset(arguments.avoid_operator),
        max_changes=arguments.max_changes,
        wheelchair=arguments.wheelchair,
        via=arguments.via,
        spare_time=arguments.spare_time,
    )


def index_settings(arguments: Namespace) -> IndexSettings:
    """How indexes are built and kept."""
    memory, cache = arguments.memory_limit, arguments.cache_limit
    return IndexSettings(
        order=named("--order", _order, arguments.order),
        prune=not arguments.no_prune,
        memory_limit=None if memory is None else named("--memory-limit", parse_size, memory),
        cache_limit=None if cache is None else named("--cache-limit", parse_size, cache),
    )


def fare_settings(arguments: Namespace) -> FareSettings:
    """The rider's tickets, and the prices that the feeds leave open."""
    parts = (text.rpartition(":") for text in arguments.unpriced_fare)
    unpriced = {feed: named("--unpriced-fare", parse_amount, amount) for feed, _, amount in parts}
    return FareSettings(
        category=arguments.category,
        medium=arguments.medium,
        passes=frozenset(arguments.passes),
        unpriced_fare=unpriced.pop("", None),
        unpriced_by_feed=unpriced,
        custom=dict(named("--own-fare", parse_own_fare, text) for text in arguments.own_fare),
        currency=arguments.currency,
        rates=dict(named("--rate", _rate, text) for text in arguments.rate),
    )


def party(arguments: Namespace) -> Party | None:
    """Who travels. A discount alone is for one rider: of the category, or else of the kind that it names."""
    riders = _by_kind("--party", arguments.party, _whole, "adult=2,child=1")
    discounts = _by_kind("--discount", arguments.discount, lambda text: parse_amount(text.rstrip("% ")), "child=50")
    if not riders and not discounts:
        return None
    if not riders and not arguments.category and len(discounts) > 1:
        raise InputError("--discount names several kinds of rider. Say how many of each travel with --party.")
    riders = riders or {arguments.category.strip().lower() or next(iter(discounts)): 1}
    return Party(riders, discounts)


def _by_kind(name: str, texts: Iterable[str], parse: Callable[[str], _Value], example: str) -> dict[str, _Value]:
    found: dict[str, _Value] = {}
    # A comma before a digit is a decimal mark, unless that digit starts the next kind's name.
    for term in _items(term for text in texts for term in re.split(r",(?!\d+\s*%?\s*(?:,|$))", text)):
        kind, _, value = (part.strip() for part in term.lower().rpartition("="))
        if not kind:
            raise InputError(f"{name}: {quoted(term)} does not name a kind of rider. Write it like {example}.")
        if kind in found:
            raise InputError(f"{name}: {quoted(kind)} is given twice.")
        found[kind] = named(name, parse, value)
    return found


def parse_size(text: str) -> int:
    """Bytes, from such as `500MB`, `1.5G` or `2GiB`."""
    match = _SIZE.fullmatch(text.strip().lower())
    if not match or not (match[2] or match[4]):
        raise InputError(f"{quoted(text)} is not a size. Write it with a unit, like 500MB or 2GB.")
    return int(_ratio(match[1]) * (1024 if match[3] else 1000) ** " kmgt".index(match[2] or " "))


def parse_own_fare(text: str) -> tuple[str, CustomFare]:
    """The feed or operator and its fare, from `WHO:name=value,name=value`."""
    feed, _, rest = text.rpartition(":")
    # A comma before a digit is a decimal mark.
    parts = (term.partition("=") for term in re.split(r",(?!\d)", rest))
    terms = {name.strip().lower(): value for name, _, value in parts}
    currency = terms.pop("currency", "")
    if feed and "flat" in terms and terms.keys() <= {"flat", "minutes", "transfers"}:
        window = 60 * _whole(terms["minutes"]) if "minutes" in terms else None
        transfers = _whole(terms["transfers"]) if "transfers" in terms else None
        return feed, FlatFare(parse_amount(terms["flat"]), window, transfers, currency)
    if feed and "per-km" in terms and terms.keys() <= {"base", "per-km"}:
        return feed, DistanceFare(parse_amount(terms.get("base", "0")), _ratio(terms["per-km"]), currency)
    if feed and terms.keys() <= set(MODES):
        return feed, ModeFare({mode: parse_amount(price) for mode, price in terms.items()}, currency)
    forms = "FEED:flat=2,minutes=90 or FEED:bus=2,metro=3 or FEED:base=1,per-km=0.2"
    raise InputError(f"{quoted(text)} is not a fare. Write it like {forms}.")


def _rate(text: str) -> tuple[str, Decimal]:
    code, equals, rate = text.partition("=")
    if not equals:
        raise InputError(f"{quoted(text)} is not a rate. Write it like CAD=0.73.")
    return code, _ratio(rate)


def _ratio(text: str) -> Decimal:
    """A number that often has three decimals, so that the point in 1.085 is its decimal mark."""
    return parse_amount(text, decimal_comma=None if "," in text else False)


def _whole(text: str) -> int:
    if not re.fullmatch(r"\d{1,6}", text.strip()):
        raise InputError(f"{quoted(text)} is not a whole number.")
    return int(text)


def _items(texts: Iterable[str]) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, texts)))


def _order(text: str) -> Any:
    if text in ("trees", "degree", "random"):
        return text
    if os.path.isfile(text):  # noqa: PTH113 (`Path.is_file` raises for a list that is too long for a name)
        blocks = Decoder().blocks([Path(text).read_bytes()], lambda *fault, **values: None)
        return _items(b"".join(blocks).decode().split("\n"))
    if "," not in text:
        raise InputError(f"{quoted(text)} is not trees, degree, random, a list with commas or a file.")
    return _items(text.split(","))
