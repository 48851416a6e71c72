"""Names for tickets whose feed gives only an id."""

import re
from collections.abc import Sequence

from .currency import Currency
from .scheme import Money

_MOST_NAMED = 6
_EMPTY_WORDS = frozenset(("fare", "fares", "prod", "product", "ticket", "tarifa", "price"))


def in_words(names: Sequence[str]) -> str:
    """Such as "A, B and C"."""
    if len(names) > _MOST_NAMED:
        names = [*names[: _MOST_NAMED - 1], f"{len(names) - _MOST_NAMED + 1:,} more"]
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def zones_in_words(zones: Sequence[str]) -> str:
    """Such as "zone 2+10", or "12-zone" where there are too many to name."""
    if len(zones) > _MOST_NAMED:
        return f"{len(zones)}-zone"
    return f"zone {'+'.join(sorted(zones, key=lambda zone: re.sub(r'[0-9]+', lambda n: n[0].zfill(9), zone)))}"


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


def time_limit(seconds: int) -> str:
    """Such as "90 min" or "2 h"."""
    return f"{seconds // 3600} h" if seconds > 3600 and not seconds % 3600 else f"{seconds / 60:.0f} min"
