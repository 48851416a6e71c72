"""Foreign text on its way into a parser, and on its way out in a message."""

import re
import unicodedata

_LONGEST_SHOWN = 60
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029]")


def normalized(text: str) -> str:
    """The text with full-width forms made plain, and each run of blanks made one space."""
    return " ".join(unicodedata.normalize("NFKC", text).replace("−", "-").split())


def one_line(text: str) -> str:
    """A name with one space in place of any line breaks, tabs and other control characters."""
    return text if text.isprintable() else " ".join(filter(None, map(str.strip, _CONTROLS.split(text))))


def quoted(text: str) -> str:
    """A value as a message shows it: in quotes, short, and with nothing that a terminal would obey."""
    shown = "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text[:_LONGEST_SHOWN])
    return f'"{shown}…"' if len(text) > _LONGEST_SHOWN else f'"{shown}"'
