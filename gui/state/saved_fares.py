"""The fares and rules of a set of feeds as they are saved. Each entry is read, and kept, on its own."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from farewise.engine import FareSettings, InputError, Rules

from ..storage.entries import SavedEntry, entries_of, joined, sift

#: Down to one pass, one rate or one feed's own fare, such as fares › custom › bus.
_DEPTH = 3


def parse(saved: Mapping[str, Any]) -> tuple[FareSettings, Rules]:
    """What is left out has its default."""
    fares, rules = (saved.get(name) or {} for name in ("fares", "rules"))
    return FareSettings.from_json(FareSettings().to_json() | fares), Rules(**rules)


def read_saved(
    saved: Mapping[str, Any], passed_over: Sequence[SavedEntry] = ()
) -> tuple[FareSettings, Rules, list[tuple[SavedEntry, Exception]]]:
    """All that can be read, and the other entries with their errors."""
    entries = entries_of({name: saved.get(name) for name in ("fares", "rules")}, _DEPTH)
    wanted = [entry for entry in entries if entry not in passed_over]
    taken, unread = sift(wanted, parse, (InputError, TypeError, ValueError, ArithmeticError))
    return *parse(joined(taken)), unread


def changed_entries(fares: FareSettings, rules: Rules | None = None) -> list[SavedEntry]:
    """Those that differ from the defaults."""
    defaults = _entries(FareSettings(), Rules())
    return [entry for entry in _entries(fares, rules or Rules()) if entry not in defaults]


def to_save(fares: FareSettings, rules: Rules, unused: list[SavedEntry]) -> dict[str, Any]:
    """With the `unused` entries, less those that the rider has since given a value. These leave the list."""
    chosen = changed_entries(fares, rules)
    given = {entry.keys for entry in chosen if not entry.is_item}
    unused[:] = [entry for entry in unused if entry.keys not in given and entry not in chosen]
    return joined([*_entries(FareSettings(), Rules()), *unused, *chosen])


def _entries(fares: FareSettings, rules: Rules) -> list[SavedEntry]:
    return list(entries_of({"fares": fares.to_json(), "rules": asdict(rules)}, _DEPTH))
