"""Bringing every feed's prices into one currency, and choosing what an unpriced ride costs."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

from ..errors import FeedError, LimitError
from .currency import RIDES, Currency
from .faults import FareFault
from .scheme import MAX_PRICE, Money, Source
from .settings import FareSettings
from .tables import FareTables

#: ISO 4217's code for "no currency", for amounts that a user gives where nothing names one.
_UNNAMED = "XXX"


class CurrencyError(FeedError):
    """Fares in several currencies, with no rate between them. `codes` are all the currencies in play."""

    def __init__(self, message: str, codes: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.codes = tuple(sorted(codes))


def main_currency(source: Source) -> str:
    """The currency of most of a feed's fares, or "" if none names one."""
    counts = Counter(money.currency for money in source.standard)
    return counts.most_common(1)[0][0] if counts else ""


class Exchange:
    """The currency of the answers, and the rates into it."""

    def __init__(self, sources: Mapping[str, Source], settings: FareSettings) -> None:
        self._rates = settings.rates
        users = {main_currency(source): feed for feed, source in reversed(list(sources.items()))}
        users.pop("", None)
        unrated = sorted(code for code in users if self._rates.get(code, 1) == 1)
        code = settings.currency or next(iter(unrated), "")
        if not code and len(users) > 1:
            raise CurrencyError(f"Say which currency the rates for {' and '.join(sorted(users))} are in.", users)
        code = code or next(iter(users), _UNNAMED)
        for other in sorted(users):
            if other != code and other not in self._rates:
                ours = f"{users[code]} has fares in {code}" if code in users else f"The currency is set to {code}"
                raise CurrencyError(
                    f"{ours}, but {users[other]} has fares in {other}. Give a rate: what 1 {other} is worth in {code}.",
                    {code, *users},
                )
        has_amounts = any(source.standard for source in sources.values())
        has_amounts |= settings.unpriced_fare is not None or bool(settings.unpriced_by_feed)
        self.currency = Currency.of(code) if has_amounts else RIDES

    def rate(self, code: str) -> Decimal | None:
        """What one unit of a currency is worth. An amount that names no currency is in ours."""
        return Decimal(1) if code in ("", self.currency.code) else self._rates.get(code)

    def checked(self, amount: Decimal, what: str) -> int:
        """A user's amount in our currency, in minor units."""
        if amount.scaleb(self.currency.digits) > MAX_PRICE:
            raise LimitError(f"{what} is too high. The most is {self.currency.plain(MAX_PRICE)} {self.currency.code}.")
        return self.currency.minor(amount)


class Converter:
    """Turns one feed's prices into minor units. It says once why a price cannot be used."""

    def __init__(self, exchange: Exchange, tables: FareTables) -> None:
        self._exchange, self._tables = exchange, tables
        self._known: dict[Money, int | None] = {}

    def __call__(self, money: Money) -> int | None:
        if money not in self._known:
            self._known[money] = self._convert(money)
        return self._known[money]

    def _convert(self, money: Money) -> int | None:
        currency, rate = self._exchange.currency, self._exchange.rate(money.currency)
        if rate is None:
            self._tables.note(money.file, money.line, FareFault.NO_RATE, money.currency)
            return None
        if not money.file:
            return self._exchange.checked(money.amount * rate, f"The fare given for {self._tables.feed.name}")
        if abs(money.amount * rate).scaleb(currency.digits) > MAX_PRICE:
            limit = currency.plain(MAX_PRICE)
            self._tables.note(money.file, money.line, FareFault.PRICE_TOO_HIGH, str(money.amount), limit=limit)
            return None
        return currency.minor(money.amount * rate)


def unpriced_fares(standard: Mapping[str, Sequence[int]], given: Sequence[int], exchange: Exchange) -> dict[str, int]:
    """By feed: its dearest fare, else the median of the other feeds' fares, else of the prices `given` by the user.

    It is never zero, so a feed whose fares are all free counts as one with none.
    """

    def default(feed: str) -> int:
        others = [price for other, prices in standard.items() if other != feed for price in prices]
        guesses = (
            max(standard[feed], default=0),
            _median(others),
            _median([price for price in others if price > 0]),
            _median(given),
        )
        return next((guess for guess in guesses if guess > 0), int(10**exchange.currency.digits))

    return {feed: default(feed) for feed in standard}


def _median(prices: Sequence[int]) -> int:
    ordered = sorted(prices) or [0]
    return (ordered[len(ordered) // 2] + ordered[(len(ordered) - 1) // 2] + 1) // 2
