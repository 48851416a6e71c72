"""The words of a name, and what is known about some of them: abbreviations, and the words that make a street's name."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

# Letters that Unicode does not decompose, the apostrophes that people leave out, and katakana as hiragana.
_PLAIN = {ord(letter): plain for letter, plain in zip("øłđðħ\u0131", "olddhi", strict=True)}
_PLAIN |= {ord("æ"): "ae", ord("œ"): "oe", ord("'"): "", ord("’"): ""}
_PLAIN |= {code: chr(code - 0x60) for code in range(0x30A1, 0x30F7)}
_ASCII_WORD = re.compile(r"[a-z0-9]+")

#: "F.S." and "V.le" are one word each.
_DOTTED = re.compile(r"\b(?:(?:[a-z]\.){2,}|[a-z]\.(?:le|za|zza|so|go|ta)\b)", re.IGNORECASE)
#: "86th" is "86", also while its ending is being typed.
_ORDINAL = re.compile(r"(\d*1)st?|(\d*2)nd?|(\d*3)rd?|(\d+)th?")

# In these tables, "=" joins words that stand for each other.
_ENDING_STREETS = """
    street=st road=rd avenue=ave=av boulevard=blvd=bd drive=dr lane=ln way=wy highway=hwy parkway=pkwy freeway=fwy
    expressway=expy court=ct place=pl terrace=ter=terr crescent=cres circle=cir close=cl trail=trl strasse=str
"""
_STARTING_STREETS = """
    via viale=vle corso=cso piazza=pza=pzza piazzale=ple largo=lgo rue calle avenida=avda=av rua praca=pca jalan=jl
    ulica=ul
"""
_OTHERS = """
    saint=st mount=mt fort=ft north=n south=s=so east=e west=w san=s santa=s=sta porta=pta square=sq plaza=plz
    centre=center=ctr=cntr international=intl=internatl university=univ=uni hospital=hosp
    heights=hts gardens=gdns park=pk junction=jct building=bldg apartments=apts terminal=term theatre=theater
    rail=railway=train metro=subway=underground=tube first=1 second=2 third=3 fourth=4 fifth=5 sixth=6 seventh=7
    eighth=8 ninth=9 tenth=10
    northeast=ne northwest=nw southeast=se southwest=sw alley=aly grove=gr=grv rue=r rua=r calle=c chemin=ch impasse=imp
    faubourg=fbg paseo=pso travessa=tv=trav estrada=estr alameda=al aleja=al namesti=nam platz=pl plac=pl sainte=ste
    sankt=st sao=s doctor=doutor=dr professor=prof general=gen
    station=stn=sta=stazione=estacion=estacao=gare=bahnhof=asema
"""
#: The same, for the endings of streets whose names are one word, as in German, Dutch and the Nordic languages.
_JOINED = """
    strasse=str straat=str platz=pl plein=pl gasse=g laan=ln gatan=g gata=g gade=g vagen=v veien=v vej=v katu=k tie=t
"""
_JOINED_ENDINGS = [(long, short) for long, _, short in (each.partition("=") for each in _JOINED.split())]
_SHORTEST_STEM = 4
_UMLAUT = re.compile("(?<=[aou])e|(?<=a)a")


def _same_words() -> dict[str, set[str]]:
    same = defaultdict(set)
    for group in f"{_ENDING_STREETS} {_STARTING_STREETS} {_OTHERS}".split():
        for word in group.split("="):
            same[word].update(group.split("="))
    return dict(same)


_SAME = _same_words()
ENDS_A_STREET = frozenset(re.findall(r"\w+", _ENDING_STREETS))
_STARTS_A_STREET = frozenset(re.findall(r"\w+", _STARTING_STREETS)) - ENDS_A_STREET
STREET_WORDS = ENDS_A_STREET | _STARTS_A_STREET
#: People add these to a name that does not have them.
FILLERS = frozenset({"the", "and", "at", "of", "in", "on", "near", "di", "de", "stop", "bus"}).union(
    _SAME["station"], _SAME["rail"], _SAME["metro"]
)


def fold(text: str) -> str:
    """The words of a text, without case, accents, width or punctuation."""
    if text.isascii():
        return " ".join(_ASCII_WORD.findall(text.lower().replace("'", "")))
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_PLAIN)
    kept = (c if unicodedata.category(c)[0] in "LNM" else " " for c in letters if not unicodedata.combining(c))
    return " ".join("".join(kept).split())


def words_of(text: str) -> list[str]:
    """The folded words, in the form in which they are compared."""
    if "." in text:
        text = _DOTTED.sub(lambda dotted: dotted[0].replace(".", "") + " ", text)
    words = [_cardinal(word) if word[0].isdigit() else word for word in fold(text).split()]
    return ["saint", *words[1:]] if len(words) > 1 and words[0] == "st" else words


def _cardinal(word: str) -> str:
    ordinal = _ORDINAL.fullmatch(word)
    return "".join(ordinal.groups("")) if ordinal else word


def same_as(word: str) -> set[str]:
    """The word, with its abbreviations or what it abbreviates."""
    return _SAME.get(word) or {word}


def joined_forms(word: str) -> list[str]:
    """The word with its ending in full or cut short: "lerchenstrasse" for "lerchenstr", and the other way round."""
    swaps = (swap for long, short in _JOINED_ENDINGS for swap in ((short, long), (long, short))[: len(short)])
    return [
        word[: -len(old)] + new for old, new in swaps if word.endswith(old) and len(word) - len(old) >= _SHORTEST_STEM
    ]


def without_umlauts(word: str) -> set[str]:
    """What the word folds to if any of its "ae", "oe", "ue" and "aa" stand for ä, ö or ø, ü and å."""
    spellings = {word}
    for found in reversed(list(_UMLAUT.finditer(word))[:4]):
        spellings |= {each[: found.start()] + each[found.end() :] for each in spellings}
    return spellings - {word}


@lru_cache(maxsize=256)
def abbreviations_begun(start: str) -> set[str]:
    """The short forms of the words that begin so, such as "blvd" for "boul"."""
    begun = (word for word in _SAME if word.startswith(start)) if len(start) > 1 else ()
    return {short for word in begun for short in _SAME[word] if len(short) < len(word) and not short.isdigit()}


def in_street_name(words: Sequence[str]) -> list[bool]:
    """For each word, whether it only says what a street is called, as in "Airport Blvd" and "Via Roma"."""
    if STREET_WORDS.isdisjoint(words):
        return [False] * len(words)
    before, after = ("", *words[:-1]), (*words[1:], "")
    return [
        last in _STARTS_A_STREET or following in ENDS_A_STREET for last, following in zip(before, after, strict=True)
    ]
