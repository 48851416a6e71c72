"""Amounts of money and other numbers, with either decimal mark."""

import re
import unicodedata
from decimal import Decimal

from ..errors import InputError
from .quoting import normalized, quoted

_AMOUNT = re.compile(r"([-+]?) ?([A-Za-z]+\. ?|[^\d.,+-]*)([-+]?)([\d.,' ]{0,40}\d\.?)(?:[.,]-)?([^\d,+-]*)", re.ASCII)
_SCIENTIFIC = re.compile(r"-?\d(?:[.,]\d{1,20})?[eE][-+]\d\d?", re.ASCII)  # as programs write it
_PLAIN = re.compile(r"\d*\.?\d*")
_GROUPS = re.compile(r"[1-9]\d{0,2}(?:([,.' ])\d{2,3}(?=\1))*[,.' ]\d{3}")
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_UNITS = re.compile(r"[A-Z]{3}|(?i:usd|eur|gbp|jpy|inr|cad|aud|chf|kr|rp|rs|fr|ft|zł|kč|円|元|원|yen)\.?")
_UNIT_WORDS = re.compile(r"(?:ride|point|dollar|euro|pound|rupee|peso)s?", re.IGNORECASE)


def parse_amount(text: str, *, decimal_comma: bool | None = None) -> Decimal:
    """A number from `5`, `$5`, `5,50`, `5.50 €`, `1,234.50` or `-0.25`. The sign is the caller's to check.

    `1.234` and `1,234` are refused as ambiguous. For a value from a file, pass its `decimal_comma`: where that is
    False the point is the decimal mark, so `1.234` is a little over one and `1,234` is over a thousand.
    """
    typed = normalized(text).replace("’", "'")
    if _SCIENTIFIC.fullmatch(typed):
        return Decimal(f"{Decimal(typed.replace(',', '.')):f}")
    match = _AMOUNT.fullmatch(typed)
    number = None
    if match and not (match[1] and match[3]) and is_unit(match[2].strip()) and is_unit(match[5].strip()):
        digits = match[4].strip()
        if _EITHER.fullmatch(digits) and decimal_comma is not False:
            whole, part = digits[:-4], digits[-3:]
            small = f"{whole}.{part.rstrip('0')}".rstrip(".") if part.endswith("0") else f"{whole}.{part}0"
            raise InputError(f"{quoted(text)} is ambiguous. Write {whole}{part} or {small}.")
        number = _number(digits)
    if match is None or number is None:
        raise InputError(f"{quoted(text)} is not an amount. Write it like 5 or 5.50.")
    return -number if "-" in (match[1], match[3]) else number


def is_unit(text: str) -> bool:
    """Whether the text only names a currency. A cent or a "k" would change the value, so they do not count."""
    if not text or _UNITS.fullmatch(text) or _UNIT_WORDS.fullmatch(text):
        return True
    country, sign = text[:-1], text[-1]
    return unicodedata.category(sign) == "Sc" and sign != "¢" and re.fullmatch("[A-Z]{0,3}", country) is not None


def _number(digits: str) -> Decimal | None:
    if _PLAIN.fullmatch(digits):
        return Decimal(digits)
    if _GROUPS.fullmatch(digits) and len(set(re.findall(r"\D", digits))) == 1:
        return Decimal(re.sub(r"\D", "", digits))
    match = re.fullmatch(r"(.*)([.,])(\d+)", digits)
    if match and match[2] not in match[1] and (re.fullmatch(r"\d*", match[1]) or _GROUPS.fullmatch(match[1])):
        return Decimal(re.sub(r"\D", "", match[1]) + "." + match[3])
    return None
