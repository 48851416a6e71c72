"""Saved JSON taken apart into entries, so that one which cannot be used costs none of the others."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from .document import Keys, assign


class SavedEntry(NamedTuple):
    """A value under some keys, or one item of the list there."""

    keys: Keys
    value: Any
    is_item: bool = False


def entries_of(value: Any, depth: int, keys: Keys = ()) -> Iterator[SavedEntry]:
    """Objects and lists are taken apart down to a depth. What lies deeper stays in one entry."""
    if depth and value and isinstance(value, dict):
        for key, inner in value.items():
            yield from entries_of(inner, depth - 1, (*keys, key))
    elif depth and value and isinstance(value, list):
        yield from (SavedEntry(keys, item, True) for item in value)
    else:
        yield SavedEntry(keys, value)


def joined(entries: Iterable[SavedEntry]) -> dict[str, Any]:
    """Put entries together again. Of two for the same keys, the later holds."""
    whole: dict[str, Any] = {}
    lists: dict[Keys, list[Any]] = {}
    for keys, value, is_item in entries:
        if is_item:
            value = lists[keys] = [*lists.get(keys, ()), value]
        assign(whole, keys, dict(value) if isinstance(value, dict) else value)
    return whole


def sift(
    entries: Iterable[SavedEntry], use: Callable[[dict[str, Any]], object], errors: tuple[type[Exception], ...]
) -> tuple[list[SavedEntry], list[tuple[SavedEntry, Exception]]]:
    """Those that `use` takes together, and each of the others with the error that it raised."""
    taken, refused = list[SavedEntry](), list[tuple[SavedEntry, Exception]]()
    for entry in entries:
        try:
            use(joined([*taken, entry]))
            taken.append(entry)
        except errors as error:
            refused.append((entry, error))
    return taken, refused
