"""Telling which legacy code page a text is in. No file says so, so the choice is always reported to the user."""

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

_SIGNS = "\xa0€£¥°ºª§©®–—\u2018’“”„«»…·•½№"
_FOREIGN = re.compile(r"[^\x00-\x7f]+")
_WESTERN = "àáâãäåæçèéêëìíîïñòóôõöøœùúûüß"
# Polish; Czech and Slovak; Hungarian; Croatian; Romanian. Taken together they would fit almost any bytes.
_CENTRAL = ("ąćęłńóśźż", "áäčďéěíĺľňóôŕřšťúůýž", "áéíóöőúüű", "čćđšž", "ăâîşţ")
_CYRILLIC = "абвгдежзийклмнопрстуфхцчшщъыьэюяёєіїґўђјљњћџ"


class CodePage(NamedTuple):
    """A codec, and how much a run of non-ASCII text decoded with it looks like a language that uses it."""

    codec: str
    name: str
    likelihood: Callable[[str, bool], float]  # of a run, and whether it touches an ASCII letter


def _latin(letters: str, run: str, in_word: bool) -> float:
    """Accented letters come one or two at a time, among plain ones."""
    signs = sum(letter in _SIGNS for letter in run)
    accented = sum(letter in letters for letter in run.lower())
    return (signs + accented * (1 if in_word else 0.7)) / len(run) if len(run) <= 3 else 0


def _alphabet(letters: str, run: str, in_word: bool) -> float:
    """Another alphabet comes in whole words, with no capital after a small letter."""
    if in_word or not (run[1:].islower() or run.isupper() or run.lower() == run.upper()):
        return 0
    return 0.95 * sum(letter in letters or letter in _SIGNS for letter in run.lower()) / len(run)


def _wide(codec: str, common: bytes, run: str, in_word: bool) -> float:
    """East Asian text is mostly of the common characters, whose bytes match `common`."""
    share = sum(re.fullmatch(common, letter.encode(codec, "replace"), re.DOTALL) is not None for letter in run)
    return share / len(run) * (0.5 if in_word and len(run) == 1 else 1)


# In order of preference, where two fit equally well.
_CODE_PAGES = (
    CodePage("cp1252", "Windows-1252 (Western European)", partial(_latin, _WESTERN)),
    CodePage("cp932", "Shift-JIS (Japanese)", partial(_wide, "cp932", rb"[\x81-\x98].")),
    CodePage("cp1251", "Windows-1251 (Cyrillic)", partial(_alphabet, _CYRILLIC)),
    *(CodePage("cp1250", "Windows-1250 (Central European)", partial(_latin, letters)) for letters in _CENTRAL),
    CodePage("cp1254", "Windows-1254 (Turkish)", partial(_latin, "âçğîöşüû\u0131\u0307")),
    CodePage("cp1257", "Windows-1257 (Baltic)", partial(_latin, "āąäčēėęģīįķļņõöšūųüž")),
    CodePage("cp1253", "Windows-1253 (Greek)", partial(_alphabet, "".join(map(chr, range(0x3AC, 0x3CF))))),
    CodePage("cp949", "Windows-949 (Korean)", partial(_wide, "cp949", rb"[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]")),
    CodePage("gb18030", "GB 18030 (Chinese)", partial(_wide, "gb18030", rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]")),
    CodePage("cp950", "Big5 (Chinese)", partial(_wide, "cp950", rb"[\xa1-\xc6].")),
    CodePage("mac_roman", "Mac Roman", partial(_latin, _WESTERN)),
    CodePage("cp850", "DOS code page 850", partial(_latin, _WESTERN)),
)


def guess_code_page(sample: bytes) -> CodePage:
    """The code page under which the sample looks most like a language."""
    return max(_CODE_PAGES, key=lambda page: _score(page, sample.decode(page.codec, "replace")))


def _score(page: CodePage, text: str) -> float:
    score = letters = 0.0
    for run in _FOREIGN.finditer(text):
        neighbours = text[run.start() - 1 : run.start()] + text[run.end() : run.end() + 1]
        score += len(run[0]) * page.likelihood(run[0], any(map(str.isalpha, neighbours)))
        letters += len(run[0])
    return (score - 3 * text.count("\ufffd")) / max(letters, 1)
