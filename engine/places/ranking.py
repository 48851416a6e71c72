"""One ranking of stops, addresses, streets, districts and landmarks."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from ..geo import haversine
from .gazetteer import Gazetteer
from .kinds import ANCILLARY, Kind, group_of, kind_named, split_at_near
from .matching import Fit, Matcher
from .names import Entry
from .place import Place
from .words import fold, words_of

#: An exact match is the one meant if the others cost this much more, or are as good as the same place.
_CLEARLY_WORSE, _SAME_PLACE = 1.0, 300  # the latter in metres
_TRIED, _BRANCHES_TRIED = 40, 500
_ONE_SITE = 200  # metres
#: A landmark of this importance is one of a kind, and no branch of a chain.
_WELL_KNOWN = 0.6
#: Scripts from here on, such as Chinese and Japanese, have no spaces between words.
_UNSPACED = "\u2e80"


class Ranked(NamedTuple):
    """What a text may stand for."""

    meant: list[Place]  # the place that it names in full, or all of them if it leaves a doubt
    fitting: list[Place]  # the best first


def _metres(one: Place, other: Place) -> float:
    return float(np.nan_to_num(haversine(one.lat, one.lon, other.lat, other.lon), nan=np.inf))


class Ranking:
    """The places that fit a text."""

    def __init__(self, stops: Iterable[tuple[Entry, Place]], gazetteer: Gazetteer | None) -> None:
        self._matcher, self._gazetteer = Matcher(stops, gazetteer), gazetteer

    def rank(self, text: str, limit: int, near: Place | None = None) -> Ranked:
        """Those that account for all that was typed. Typos are forgiven only if nothing fits as it is.

        Of the places of a kind and the branches of a chain, those nearest to `near` come first.
        """
        tried = max(_TRIED, 3 * limit)  # a place may fit under several names
        found = self._matcher.fitting(text, tried)
        if not _any_exact(found):
            what, where = split_at_near(text)
            if where and (anchor := self.rank(where, 1, near)).fitting:
                wanted = self._matcher.fitting(what, tried)
                ranked = self._choose(what, wanted, limit, anchor.fitting[0], is_anchored=True)
                if ranked.fitting:
                    return ranked if anchor.meant else ranked._replace(meant=[])
            found = [*self._matcher.as_postal(text, may_cut_words=not found), *found]
        ranked = self._choose(text, found, limit, near, is_anchored=False)
        if ranked.fitting:
            return ranked
        fitting = _first(self._matcher.fitting(text, tried, typos=True), limit)
        return Ranked([], fitting or (self.alike(text, limit) if max(fold(text), default="") >= _UNSPACED else []))

    def alike(self, text: str, limit: int) -> list[Place]:
        """Those whose names merely look like the text."""
        return _first(self._matcher.alike(text, limit), limit)

    def _choose(self, text: str, found: list[Fit], limit: int, near: Place | None, is_anchored: bool) -> Ranked:
        """`is_anchored` says that the text itself asked for what is near."""
        if (kind := kind_named(text)) and (of_kind := self._of_kind(kind, near, max(limit, _TRIED))):
            if near or not found:
                return Ranked(_first(of_kind, 1 if near else _TRIED), _first([*of_kind, *found], limit))
            if not _any_exact(found):
                return _agreeing(_first(of_kind, _TRIED), _first([*found, *of_kind], limit), limit)
        if near and (branches := self._branches(text, found, near, is_anchored)):
            return Ranked(_first(branches, 1), _first([*branches, *found], limit))
        exact = [each for each in found if each.is_exact]
        if exact and self._is_ancillary(exact[0]):
            exact = self._branches(text, found, None, is_anchored=False)[:1] or exact
        meant = _first((each for each in exact if each.cost < exact[0].cost + _CLEARLY_WORSE), len(exact))
        if all(_metres(meant[0], other) <= _SAME_PLACE for other in meant[1:]):
            meant = meant[:1]
        elif near and not any(place.stops for place in meant):
            meant.sort(key=partial(_metres, near))
            fitting = list(dict.fromkeys(meant + _first(found, limit)))
            return Ranked(meant[:1] if is_anchored else meant, fitting[:limit])
        return _agreeing(meant, _first(found, limit), limit)

    def _of_kind(self, kind: Kind, near: Place | None, limit: int) -> list[Fit]:
        """By distance, or else the stops first. The map's copy of a station that the feeds serve is left out."""
        stops = list(
            dict.fromkeys(place for mode in kind.modes for place in self._matcher.stops if mode in place.modes)
        )
        places: list[Place | Callable[[], Place]] = [*stops]
        lat, lon = np.array([(place.lat, place.lon) for place in stops]).reshape(-1, 2).T
        if gazetteer := self._gazetteer:
            rows, names = gazetteer.of_categories(kind.categories), gazetteer.names
            rows = rows[~(haversine(names.lat[rows, None], names.lon[rows, None], lat, lon) <= _SAME_PLACE).any(axis=1)]
            places += [partial(gazetteer.place, row) for row in rows.tolist()]
            lat, lon = np.append(lat, names.lat[rows]), np.append(lon, names.lon[rows])
        order = haversine(near.lat, near.lon, lat, lon).argsort(kind="stable") if near else np.arange(len(lat))
        return [Fit(0, True, places[each]) for each in order[:limit].tolist()]

    def _branches(self, text: str, found: list[Fit], near: Place | None, is_anchored: bool) -> list[Fit]:
        """The landmarks whose names begin with the text, if it is a chain's name: "Tesco" and "Tesco Extra"."""
        gazetteer, typed = self._gazetteer, words_of(text)
        exact = next((each for each in found if each.is_exact and each.row >= 0), None)
        if gazetteer is None or not (exact or is_anchored):
            return []
        names = gazetteer.names

        def is_shop(each: Fit) -> bool:
            return group_of(names.category[each.row]) == "shop"

        def is_branch(each: Fit) -> bool:
            if each.row < 0 or each.is_house or not gazetteer.is_landmark(each.row):
                return False
            begins_so = words_of(names.name[each.row])[: len(typed)] == typed
            if is_anchored or exact is None:
                return each.is_exact or begins_so
            # Only shops add to their chain's name. "Crown Carpets" is no branch of the pub "Crown".
            is_variant = begins_so and is_shop(each) and (is_shop(exact) or self._is_ancillary(exact))
            return (each.is_exact or is_variant) and names.importance[each.row] < _WELL_KNOWN

        is_chain = is_anchored or (exact and is_branch(exact))
        if not is_chain or not (branches := list(filter(is_branch, self._matcher.named(text, _BRANCHES_TRIED)))):
            return []
        rows = np.array([each.row for each in branches], np.int64)
        lat, lon, importance = names.lat[rows], names.lon[rows], names.importance[rows]
        # A supermarket's café or petrol station goes after all the branches that stand by themselves.
        is_close = haversine(lat[:, None], lon[:, None], lat, lon) <= _ONE_SITE
        is_lesser = np.any(is_close & (importance[:, None] < importance), axis=1)
        is_lesser |= np.array([self._is_ancillary(each) for each in branches])
        if not is_anchored and is_close.all() and any(each.is_exact and each.row < 0 for each in found):
            return []  # it is one place and no chain, and a stop has its name
        metres = haversine(near.lat, near.lon, lat, lon) if near else 0 * lat
        return [branches[each] for each in np.lexsort((metres, is_lesser)).tolist()]

    def _is_ancillary(self, found: Fit) -> bool:
        return bool(self._gazetteer and found.row >= 0 and self._gazetteer.names.category[found.row] in ANCILLARY)


def _any_exact(found: Iterable[Fit]) -> bool:
    return any(each.is_exact for each in found)


def _agreeing(meant: list[Place], fitting: list[Place], limit: int) -> Ranked:
    """A place that is surely meant is listed first."""
    return Ranked(meant, list(dict.fromkeys(meant + fitting))[:limit] if len(meant) == 1 else fitting)


def _first(found: Iterable[Fit], limit: int) -> list[Place]:
    """The first places, each once. A hospital's car park of the same name is not another place."""
    places: list[Place] = []
    for each in found:
        if len(places) >= limit:
            break
        place = each.place if isinstance(each.place, Place) else each.place()
        namesakes = (other for other in places if other.name == place.name and not (other.stops or place.stops))
        if place not in places and not any(_metres(place, other) <= _SAME_PLACE for other in namesakes):
            places.append(place)
    return places
