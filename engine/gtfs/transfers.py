"""transfers.txt."""

from collections.abc import Mapping

import numpy as np

from ..text.columns import BLANK, INVALID
from ..text.times import LATEST_TIME
from .files import FeedFiles
from .model import Transfer

_TIMED_BY_MINIMUM, _STAY_ON_BOARD, _LEAVE_AND_BOARD = 2, 4, 5


def read_transfers(
    files: FeedFiles, stops: Mapping[str, int], routes: Mapping[str, int], trips: Mapping[str, int]
) -> list[Transfer]:
    """The rules whose every reference is known. Blanking an unknown one would widen the rule, so the row goes."""
    sheet, report = files.optional_sheet("transfers"), files.report("transfers")
    if not len(sheet):
        return []
    kinds, minimums = sheet["transfer_type"], sheet["min_transfer_time"]
    kind, seconds = kinds.integers(), minimums.integers()
    faults = [((kind == INVALID) | (kind > _LEAVE_AND_BOARD), "The transfer_type {} is unknown", kinds)]
    references = []
    for noun, known in (("stop", stops), ("route", routes), ("trip", trips)):
        for column in (sheet[f"from_{noun}_id"], sheet[f"to_{noun}_id"]):
            references.append(column.positions(known))
            faults.append((references[-1] == INVALID, f"The {noun} {{}} is not a usable {noun} of the feed", column))
    from_trip, to_trip = references[4:]
    lacks_trip = (kind >= _STAY_ON_BOARD) & ((from_trip == BLANK) | (to_trip == BLANK))
    is_unreadable = (seconds == INVALID) | (seconds > LATEST_TIME)
    faults += [
        (lacks_trip, "A rule of type {} does not name both trips", kinds),
        (np.max(references, axis=0) < 0, "A rule names no stop, route or trip", kinds),
        (is_unreadable & (kind == _TIMED_BY_MINIMUM), "The min_transfer_time {} is not a time in seconds", minimums),
    ]
    usable = np.ones(len(sheet), np.bool_)
    for faulty, message, examples in faults:
        report.rows(faulty & usable, sheet.lines, f"{message}, so the row is left out", examples)
        usable &= ~faulty
    table = np.column_stack([kind.clip(0), *references, np.where(is_unreadable, BLANK, seconds)])[usable]
    return [Transfer(*row.tolist()) for row in table]
