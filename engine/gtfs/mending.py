"""Rows with more cells than the header has names: usually a name with a comma in it, and no quotes."""

import re
from itertools import pairwise

from ..text.header import Header

_FREE_TEXT = re.compile(r".*_(name|desc|headsign)")
# What a cell must look like, by the name of its column, for a row to count as lined up.
_FORMS = (
    (r".*_(lat|lon)", r"-?\d+[.,]\d+"),
    (r".*(?<!transfer)_time", r"(\d+:\d\d.*)?"),
    (r"route_type|.*_sequence|headway_secs", r"\d+"),
    (r"(location|pickup|drop_off|fare_media)_type|direction_id|wheelchair_.*|bikes_allowed|is_default.*", r"\d?"),
    (r".*_color", r"#?[0-9a-fA-F]{0,6}"),
    (r".*_url", r"(\S+[.:]\S+)?"),
    (r".*_timezone", r"(\S+/\S+|UTC|GMT)?"),
    (r"amount|price", r"-?[\d.,]+"),
    (r"currency(_type)?", r"[A-Za-z]{3}"),
)


def mend_row(header: Header, cells: list[str], *, partly: bool) -> list[str] | None:
    """The row fitted to the header, or None if nothing in it can be trusted.

    The surplus may belong to any column of free text, or trail at the end. A cell is kept if all the ways that
    line the row up agree on it. Without `partly`, they must agree on every cell that is not free text.
    """
    names = header.names
    surplus = len(cells) - len(names)
    free = [position for position, name in enumerate(names) if _FREE_TEXT.fullmatch(name)]
    if not free or (not partly and _may_hold_split_amount(header, cells, surplus)):
        return None
    glue = header.separator + " "
    ways = [[*cells[:at], glue.join(cells[at : at + surplus + 1]), *cells[at + surplus + 1 :]] for at in free]
    fitting = [way for way in [*ways, cells[: len(names)]] if _lines_up(header, way)]
    if not fitting:
        return cells[: free[0] + 1] + [""] * (len(names) - free[0] - 1) if partly else None
    agreed = [at in free or all(way[at] == cell for way in fitting) for at, cell in enumerate(fitting[0])]
    if not (partly or all(agreed)):
        return None
    return [cell if is_agreed else "" for cell, is_agreed in zip(fitting[0], agreed, strict=True)]


def _may_hold_split_amount(header: Header, cells: list[str], surplus: int) -> bool:
    """Whether the surplus may come from an amount such as 2,50 with no quotes, and not from a name."""
    at = header.kept.get("amount", header.kept.get("price"))
    near = [] if at is None else cells[at : at + surplus + 1]
    return any(re.fullmatch(r"\S*\d", left) and right[:1].isdigit() for left, right in pairwise(near))


def _lines_up(header: Header, cells: list[str]) -> bool:
    return all(
        re.fullmatch(form, cell)
        for name, cell in zip(header.names, cells, strict=True)
        for names, form in _FORMS
        if re.fullmatch(names, name)
    )
