"""What the feeds offer a rider, and what the rider's settings mean in each feed."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence

from ..errors import InputError
from ..gtfs.model import Region
from .concessions import kinds_named
from .model import Choice, Choices
from .offers import Offer
from .party import ADULT
from .scheme import Holdings, Source
from .settings import FareSettings

_MOST_LISTED = 20


def list_choices(region: Region, sources: Mapping[str, Source], held: Collection[str] = ()) -> Choices:
    """Categories and media of the same name are one choice. A single is among the passes only if it is `held`."""
    agencies = dict.fromkeys(route.agency for route in region.routes)
    return Choices(
        categories=_shared({feed: source.categories for feed, source in sources.items()}),
        media=_shared({feed: source.media for feed, source in sources.items()}),
        operators=tuple(Choice(agency.key, agency.name or agency.feed, (agency.feed,)) for agency in agencies),
        products=tuple(
            Choice(_product_key(feed, key), name, (feed,))
            for feed, source in sources.items()
            for key, name in source.products.items()
            if key in source.passes or _product_key(feed, key) in held
        ),
    )


def _product_key(feed: str, key: str) -> str:
    return f"{feed}:fare:{key}"


def _shared(offers: Mapping[str, Mapping[str, str]]) -> tuple[Choice, ...]:
    """A choice goes by its id only where every feed agrees on what that id means. Else it goes by its name."""
    by_name, meanings = defaultdict(list), defaultdict(set)
    for feed, names in offers.items():
        for key, name in names.items():
            by_name[name.casefold()].append((feed, key, name))
            meanings[key].add(name.casefold())
    choices = []
    for found in by_name.values():
        _, key, name = found[0]
        is_clear = len(meanings[key]) == 1 and all(other == key for _, other, _ in found)
        choices.append(Choice(key if is_clear else name, name, tuple(dict.fromkeys(feed for feed, _, _ in found))))
    return tuple(choices)


def find_holdings(
    region: Region, sources: Mapping[str, Source], settings: FareSettings, choices: Choices
) -> dict[str, Holdings]:
    """By feed. Raises InputError for a name that no feed knows."""
    categories = {feed: _match(settings.category, source.categories) for feed, source in sources.items()}
    if settings.category and not any(categories.values()):
        raise _unknown("rider category", settings.category, _describe(choices.categories))
    media = {feed: _match(settings.medium, source.media) for feed, source in sources.items()}
    if settings.medium and not any(media.values()):
        raise _unknown("fare medium", settings.medium, _describe(choices.media))
    routes: set[int] = set()
    products: set[tuple[str, str]] = set()
    for text in sorted(settings.passes):
        if operated := operated_by(region, text):
            routes.update(operated)
        elif named := _products(sources, text):
            products.update(named)
        else:
            raise _unknown("pass", text, _describe(choices.passes))
    return {
        feed.name: Holdings(
            categories[feed.name],
            media[feed.name],
            frozenset(key for owner, key in products if owner == feed.name),
            frozenset(routes.intersection(feed.routes)),
        )
        for feed in region.feeds
    }


def category_of(kind: str, source: Source, of_offers: bool = False) -> str:
    """The id of the rider category that has prices of its own for a kind of rider, or "".

    A kind such as "child" also stands for the one category that is named for children. With `of_offers`, it is
    enough that passes or books have such prices.
    """
    named = [key for key, name in source.categories.items() if kinds_named(kind) & kinds_named(f"{key} {name}")]
    category = _match(kind, source.categories) or (named[0] if len(named) == 1 else "")
    if not category or kind.casefold() == ADULT:
        return ""
    return (
        category if (of_offers and category in source.offer_categories) or source.honouring(Holdings(category)) else ""
    )


def offer_routes(region: Region, offer: Offer) -> frozenset[int]:
    """The routes that an offer covers. Raises InputError for an operator or a route that the feeds do not have."""
    routes: set[int] = set()
    for name in offer.operators:
        if not (operated := operated_by(region, name)):
            raise unknown_operator(region, name)
        routes.update(operated)
    keys = {f"{region.routes[route].feed}:{region.routes[route].id}": route for route in sorted(routes)}
    if offer.routes and keys.keys().isdisjoint(offer.routes):  # a later edition of a feed may well lack some of them
        raise _unknown("route", offer.routes[0], list(keys))
    return frozenset(keys[key] for key in offer.routes or keys if key in keys)


def unknown_operator(region: Region, name: str) -> InputError:
    """The error for a name that is neither a feed's nor an operator's."""
    known = (each for route in region.routes for each in (route.feed, route.agency.name) if each)
    return _unknown("feed or operator", name, list(dict.fromkeys(known)))


def _match(text: str, names: Mapping[str, str]) -> str:
    if not text or text in names:
        return text
    return next((key for key, name in names.items() if text.casefold() in (key.casefold(), name.casefold())), "")


def operated_by(region: Region, text: str) -> list[int]:
    """The routes of the operator with this key, name, feed or id."""
    agencies = list(dict.fromkeys(route.agency for route in region.routes))
    folded = text.strip().casefold()
    found = [agency for agency in agencies if agency.key == text] or [
        agency for agency in agencies if folded and folded in (agency.name.casefold(), agency.feed.casefold())
    ]
    if not found:
        found = [agency for agency in agencies if text and agency.id == text]
        _check_one_meaning("operator", text, {agency.key: agency.name for agency in found})
    return [position for position, route in enumerate(region.routes) if route.agency in found]


def _products(sources: Mapping[str, Source], text: str) -> list[tuple[str, str]]:
    """(feed, id) of the products with this key, id or name."""
    found = {
        (feed, key): name
        for feed, source in sources.items()
        for key, name in source.products.items()
        if text in (key, f"{feed}:{key}", _product_key(feed, key))
        or text.strip().casefold() in (name.casefold(), source.aliases.get(key, name).casefold())
    }
    _check_one_meaning("pass", text, {_product_key(*product): name for product, name in found.items()})
    return list(found)


def _check_one_meaning(what: str, text: str, names: Mapping[str, str]) -> None:
    if len({name.casefold() for name in names.values()}) > 1:
        raise InputError(f"The {what} {text!r} is ambiguous. Choose from: {_listing(list(names))}.")


def _describe(choices: Iterable[Choice]) -> list[str]:
    return [choice.name if choice.id == choice.name else f"{choice.id} ({choice.name})" for choice in choices]


def _unknown(what: str, text: str, known: Sequence[str]) -> InputError:
    advice = f"Choose from: {_listing(known)}." if known else "These feeds offer none."
    return InputError(f"Unknown {what} {text!r}. {advice}")


def _listing(names: Sequence[str]) -> str:
    more = len(names) - _MOST_LISTED
    return ", ".join(names[:_MOST_LISTED]) + (f", and {more:,} more" if more > 0 else "")
