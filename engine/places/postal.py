"""Addresses as they are typed and pasted: where the house number is, and what else there may be beside the street."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from ..text.quoting import normalized
from .words import STREET_WORDS, fold, words_of

#: Such as "12", "12b", "12-14", "12/A" and "7bis", after any sign for "number".
_NUMBER = re.compile(
    r"(?:\b(?:no|nr|n)\b\.? ?|\bn\.?[º°] ?|#)?(?<![^\Wº°])(?<![/-])(\d{1,5}(?:[/-]\w{1,4}|bis|ter|[^\W\d])?)(?!\w)",
    re.I,
)
#: The "A" of "12 A". In Finland the number of a flat follows it.
_SUFFIX = re.compile(r" (bis|ter|quater|[^\W\d_])(?: \d{1,3}(?=,|$))?(?![\w'’.])", re.I)
_MOST_READINGS, _MOST_PARTS = 3, 10

_FLAT_WORDS = """
    flat apt apartment unit suite ste room floor appt appartement étage bât bâtiment apto ap apartamento andar bloco
    sala piso planta puerta int interno scala piano wohnung whg stiege top lok
"""
_FLAT_FORMS = (
    rf"\b(?:{'|'.join(_FLAT_WORDS.split())})\b\.? ?#?(?:\d[\w/-]*|[a-z]\d*)(?!\w)",  # Apt 4, Flat B
    r"\b(?:\d+(?:st|nd|rd|th|e|er|ème|\.|[º°])|ground|top|first|second) ?(?:floor|fl|étage|og|stock|andar|piano|krs)\b",
    r"(?<=[\d,]) \d+\.?[ºª°](?: ?(?:izq\w*|dcha|derecha|esq\w*|dto|dir\w*|[a-z])\b)?",  # 3º B
    r"(?<=[\w,.]) # ?\w+(?=,|$)",  # 52 Larch Road #4
)
_FLAT = re.compile("|".join(_FLAT_FORMS), re.I)
_BETWEEN_PARTS = re.compile(r"[,;\n]| [-\u2013] ")
_COUNTRY_WORDS = frozenset(
    fold("""
    united kingdom states of america great britain england scotland wales cymru northern ireland canada australia new
    zealand france germany deutschland austria österreich switzerland schweiz suisse italy italia spain españa portugal
    brazil brasil mexico netherlands nederland belgium belgië belgique finland suomi sweden sverige norway norge denmark
    danmark poland polska czechia czech republic česko latvia latvija india indonesia japan cedex
    """).split()
)
_BETWEEN_STREETS = re.compile(r" ?[&/@] ?| (?:and|at|x|y|e|et|und|ecke|angolo|esquina(?: co[mn])?|con|com) ", re.I)
_CORNER_OF = re.compile(r"^(?:the )?(?:corner of|corner|cnr|junction of|ecke|angolo|angle|esquina) ", re.I)


class NumberAndRest(NamedTuple):
    """One way to take a text as a house number and the rest."""

    numbers: tuple[str, ...]  # as typed, and then what it is if a part of it is a flat's
    rest: str


class Postal(NamedTuple):
    """One way to take a text as a place, and what follows it on an envelope."""

    place: str
    after: list[str]  # folded words
    needs_number: bool  # nothing but a house number tells that the place is all there


def readings(text: str) -> Iterator[NumberAndRest]:
    """The likelier come first."""
    text = normalized(text)
    for found in islice(_NUMBER.finditer(text), _MOST_READINGS):
        suffix = _SUFFIX.match(text, found.end()) if found[1].isdecimal() else None
        for number, end in [*([(f"{found[1]} {suffix[1]}", suffix.end())] if suffix else []), (found[1], found.end())]:
            before, rest = text[: found.start()], f"{text[: found.start()]} {text[end:]}"
            if not STREET_WORDS.issuperset(words_of(rest)):  # "86 St" is a street, and no house on one
                # "3/12 Mill Road" is flat 3 of number 12, and "Mühlgasse 12/3" is too.
                house = number.split("/")[0 if before.strip() else -1]
                yield NumberAndRest((number, house) if house != number and house[0].isdecimal() else (number,), rest)


def without_flat(text: str) -> str:
    """Less the words that tell a flat or a floor, which make no difference to the way there."""
    rest = _FLAT.sub(" ", text).strip(" ,")
    return rest if any(map(str.isalpha, rest)) else text


def postal_readings(text: str) -> Iterator[Postal]:
    """From the longest place to the shortest. The name of a firm or of a house may come before an address."""
    parts = [part.split() for part in _BETWEEN_PARTS.split(text) if part.strip()][:_MOST_PARTS]
    words, ends = [word for part in parts for word in part], [sum(map(len, parts[:n])) for n in range(len(parts))]
    for start in ends[:3]:
        for end in range(min(len(words) - (not start), start + 8), start, -1):
            place, needs_number = " ".join(words[start:end]), bool(start) or end not in ends
            if not needs_number or (end - start > 1 and _NUMBER.search(place)):
                yield Postal(place, fold(" ".join(words[end:])).split(), needs_number)


def says_little(word: str) -> bool:
    """Whether a word after an address is a postcode, a state's code or a country, which a map need not know."""
    return len(word) <= 3 or not word.isalpha() or word in _COUNTRY_WORDS


def corner_readings(text: str) -> Iterator[tuple[str, str]]:
    """Each way to take the text as two streets that meet."""
    text = _CORNER_OF.sub("", text)
    for found in islice(_BETWEEN_STREETS.finditer(text), _MOST_READINGS):
        if min(found.start(), len(text) - found.end()) > 1:
            yield text[: found.start()], text[found.end() :]
