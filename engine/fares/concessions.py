"""Reduced fares that a feed marks only by their names. The default rider is an adult, and is not sold them."""

import re
from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from itertools import product
from typing import TypeVar

_Key = TypeVar("_Key", bound=Hashable)

#: This word alone may also mean a lower fare for everyone, as in "reduced downtown fare".
REDUCED = "reduced"
_WORDS = {
    "child": "child children childs kid kids enfant enfants niño niños nino criança kinder bambini 小児 こども 子供",
    "youth": "youth youths junior teen jeune jeunes joven jovem jugend",
    "student": "student students pupil étudiant etudiant estudiante estudante schüler studente 学生",
    "senior": "senior seniors senioren elderly pensioner aîné idoso jubilado",
    "disabled": "disabled disability medicare 障害者",
    "concession": "concession concessions concessionary",
    REDUCED: "reduced réduit reduit reducida reducido ridotto ermässigt ermaessigt",
}
_KIND_OF = {word: kind for kind, words in _WORDS.items() for word in words.split()}
_ADULT = frozenset(("adult", "adults", "adulte", "adultes", "adulto", "adultos"))
_USUAL = _ADULT | {word + end for word in ("regular", "standard", "general", "full") for end in ("", "s")}


def _words(name: str) -> set[str]:
    return set(re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()))


def names_adult(name: str) -> bool:
    """Whether this reads like the name of the usual rider's category."""
    return not _USUAL.isdisjoint(_words(name))


def kinds_named(name: str) -> frozenset[str]:
    """The kinds of rider, such as "child", that a name keeps a fare to. There are none if it also names adults."""
    words = _words(name)
    return frozenset() if words & _ADULT else frozenset(_KIND_OF[word] for word in words & _KIND_OF.keys())


def find_concessions(
    names: Mapping[_Key, str], prices: Mapping[_Key, Decimal], rules: Iterable[tuple[_Key, tuple[Hashable, ...]]]
) -> dict[_Key, frozenset[str]]:
    """The kinds of rider of each fare that is named for some, and undercuts an ordinary fare on some ride.

    A name alone is not enough, since "Student Union shuttle" may be the only fare of its route. Each rule is a fare and
    its conditions, in which a false value matches anything.
    """
    named = {key: kinds for key, name in names.items() if (kinds := kinds_named(name))}
    listed = list(rules) if named else []
    ordinary = sorted(((prices[key], rule) for key, rule in listed if key not in named), key=lambda pair: pair[0])
    dearest: dict[tuple[int, ...], dict[tuple[Hashable, ...], Decimal]] = {}
    found = {}
    for key, rule in (pair for pair in listed if pair[0] in named):
        fields = tuple(at for at, value in enumerate(rule) if value)
        if fields not in dearest:
            dearest[fields] = {tuple(other[at] or None for at in fields): price for price, other in ordinary}
        rivals = product(*([rule[at]] + [None] * (named[key] != {REDUCED}) for at in fields))
        if any(dearest[fields].get(rival, prices[key]) > prices[key] for rival in rivals):
            found[key] = named[key]
    return found


def categories_for(kinds: Iterable[str], known: Mapping[str, str]) -> dict[str, str]:
    """Names by id of the rider categories for these kinds: the feed's own where it has such, and else new ones."""
    found: dict[str, str] = {}
    for kind in sorted(kinds):
        own = {key: name for key, name in known.items() if kind in kinds_named(f"{key} {name}")}
        found |= own or {kind: kind.capitalize()}
    return found
