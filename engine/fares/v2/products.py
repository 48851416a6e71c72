"""Fares v2: what each product costs one rider, by each way to pay."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from ..scheme import Terms
from .source import V2Source


class Quote(NamedTuple):
    """What a product costs in one medium. The best sorts first."""

    other_category: bool  # the rider's own has no price, so this is the default rider's
    price: int
    name: str = ""
    medium: str = ""  # the id that its row names
    held: bool = False
    doubtful: bool = False


#: By the position of the medium. None where the product is not sold.
Quotes = tuple[Quote | None, ...]


class Products:
    """`media` has the ids of the ways to pay, with the rider's own first. It is [""] where the feed names none."""

    def __init__(self, source: V2Source, terms: Terms) -> None:
        self._source, self._terms = source, terms
        self._chosen = terms.holdings.medium
        category = terms.holdings.category or source.medium_category.get(self._chosen, "")
        self._own = {"", category} if category else {"", *source.default_categories}
        eligible = self._own | source.default_categories
        self._rows = {key: [row for row in rows if row.category in eligible] for key, rows in source.prices.items()}
        named = (row.medium for rows in self._rows.values() for row in rows)
        self.media = list(filter(None, dict.fromkeys((self._chosen, *named)))) or [""]
        #: By product, for those that rules name.
        self.quotes = {key: tuple(self._quote(key, each) for each in self.media) for key in sorted(source.used)}

    def _quote(self, key: str, medium: str) -> Quote | None:
        quotes = [
            Quote(row.category not in self._own, price, row.name, row.medium, doubtful=row.doubtful)
            for row in self._rows.get(key, ())
            if row.medium in ("", medium) and (price := self._terms.convert(row.money)) is not None
        ]
        best = min(quotes, default=None)
        if key in self._terms.holdings.products:
            return Quote(False, min(0, best.price if best else 0), self._source.prices[key][0].name, held=True)
        return best

    def everywhere(self, quote: Quote) -> Quotes:
        """The same quote in every medium."""
        return (quote,) * len(self.media)

    def is_unusable(self, key: str) -> bool:
        """Whether a product has no usable price for any rider."""
        return all(self._terms.convert(row.money) is None for row in self._source.prices.get(key, ()))

    def open_to(self, offers: Collection[Quotes]) -> Sequence[int]:
        """The media in which a ticket may start, for a leg with these products: the rider's own if it will do."""
        return [0] if self._chosen and any(quotes[0] for quotes in offers) else range(len(self.media))

    def worth_trying(self, is_plain: bool) -> frozenset[int]:
        """The media that no other makes needless. `is_plain` says that a wider choice of products never costs more."""
        kept: list[int] = []
        for medium in range(len(self.media)):
            if not any(self._serves_for(other, medium, is_plain) for other in kept):
                kept = [o for o in kept if (self._chosen and not o) or not self._serves_for(medium, o, is_plain)]
                kept.append(medium)
        return frozenset(kept)

    def _serves_for(self, medium: int, other: int, is_plain: bool) -> bool:
        pairs = [(quotes[medium], quotes[other]) for quotes in self.quotes.values()]
        if all((mine and mine[:2]) == (theirs and theirs[:2]) for mine, theirs in pairs):
            return True
        # A price for the rider's own category hides the default rider's, so with those more choice can be less.
        return is_plain and all(
            mine is not None and mine.price <= theirs.price and not (mine.other_category or theirs.other_category)
            for mine, theirs in pairs
            if theirs
        )
