"""From the fields of a trip, typed or in a row, to a query."""

import datetime as dt
from collections.abc import Callable, Mapping
from functools import partial

from .. import Options, Planner, Query
from ..errors import named

FIELDS = ("from", "to", "depart", "arrive", "budget")


def make_query(planner: Planner, date: dt.date, options: Options, fields: Mapping[str, str], prefix: str = "") -> Query:
    """The query of the fields, whose names errors show after `prefix`. A blank field is not given."""

    def optional(name: str, parse: Callable[[str], int]) -> int | None:
        text = fields.get(name, "").strip()
        return named(prefix + name, parse, text) if text else None

    origin, destination = (
        named(prefix + end, partial(planner.places.find_end, other_end=fields[other]), fields[end])
        for end, other in (("from", "to"), ("to", "from"))
    )
    depart, arrive = (optional(name, planner.timescale.parse) for name in ("depart", "arrive"))
    return Query(origin, destination, date, depart, arrive, optional("budget", planner.currency.parse), options)
