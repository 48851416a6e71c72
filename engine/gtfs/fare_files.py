"""The fare files as text. Losing a row can change other rows' prices, so damage takes whole fares with it."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from ..text.header import Header
from .files import FeedFiles, UnusableFile
from .layouts import FARES_V1, FARES_V2
from .mending import mend_row
from .model import Stop, Table

_RULE_ORDER = ("fare_id", "route_id", "origin_id", "destination_id")
# Some rules are always stale, so this share of them must bear out a guess at the unnamed columns.
_CONVINCING = 0.95
# Fares v2 files that only give names. Prices hold without them.
_NAMES_ONLY = ("areas", "networks", "fare_media")


class FareFiles:
    """Reads the fare files of one feed into `tables`. It may give `stops` the zones that the rules turn out to use."""

    def __init__(self, files: FeedFiles, stops: list[Stop]) -> None:
        self._files = files
        self._overlong: dict[str, list[tuple[int, list[str]]]] = {}
        self._headers: dict[str, Header] = {}
        self.stops = stops
        self.tables: dict[str, Table] = {}
        unusable = [file for file in (*FARES_V1, *FARES_V2) if not self._read(file)]
        if "fare_rules" in self._overlong and not self._recover_zone_columns():
            self._drop_fares_of_overlong_rules()
        for file in unusable:
            if file in ("fare_attributes", "fare_rules"):
                self._drop(FARES_V1, file, "Without this file prices could be wrong, so Fares v1 is left out")
        for file in FARES_V2:
            if file not in _NAMES_ONLY and (file in unusable or file in self._overlong):
                self._drop(FARES_V2, file, "Without all of this file prices could be wrong, so Fares v2 is left out")
        for file, rows in self._overlong.items():
            message = "A row has more cells than the header has names, and is left out: {}"
            files.report(file)(message, rows[0][0], ",".join(rows[0][1]), len(rows))

    def _read(self, file: str) -> bool:
        report = self._files.report(file)

        def mend(header: Header, line: int, cells: list[str]) -> list[str] | None:
            mended = mend_row(header, cells, partly=False)
            if mended is None:
                self._headers[file] = header
                self._overlong.setdefault(file, []).append((line, cells))
            else:
                report("A name holds a separator and has no quotes, and is joined up again", line)
            return mended

        try:
            sheet = self._files.sheet(file, mend)
        except UnusableFile as error:
            report(f"The file is left out: {error}", None)
            return False
        if len(sheet):
            columns = {name: sheet[name].text() for name in sheet.pieces}
            self.tables[file] = Table(columns, sheet.lines.tolist(), sheet.decimal_comma)
        return True

    def _recover_zone_columns(self) -> bool:
        """Name the two columns that a header of only `fare_id,route_id` leaves out, if the stops bear that out."""
        header, rows = self._headers["fare_rules"], self._overlong["fare_rules"]
        if tuple(header.names) != _RULE_ORDER[:2] or "fare_rules" in self.tables:
            return False
        if any(len(cells) != len(_RULE_ORDER) for _, cells in rows):
            return False
        named = [value for _, cells in rows for value in cells[2:]]
        if _share(named, (stop.zone for stop in self.stops)) >= _CONVINCING:
            proof = "they match the zones of stops.txt"
        elif _share(named, (stop.id for stop in self.stops)) >= _CONVINCING:
            proof = "they match the ids in stops.txt and not its zones, so each stop is its own zone"
            self.stops = [replace(stop, zone=stop.id) for stop in self.stops]
        else:
            return False
        columns = {name: [cells[position] for _, cells in rows] for position, name in enumerate(_RULE_ORDER)}
        self.tables["fare_rules"] = Table(columns, [line for line, _ in rows], header.decimal_comma)
        message = f"Rows have 4 cells under 2 names. The other two are read as origin_id and destination_id: {proof}"
        self._files.report("fare_rules")(message, rows[0][0], count=len(rows))
        del self._overlong["fare_rules"]
        return True

    def _drop_fares_of_overlong_rules(self) -> None:
        """A fare that lost a rule could match more rides than it should: with no rule left, it matches all."""
        header, rows = self._headers["fare_rules"], self._overlong["fare_rules"]
        position = header.kept["fare_id"]
        lost = {cell for _, cells in rows for cell in cells[position : position + 1 + len(cells) - len(header.names)]}
        if position == 0:
            lost = {cells[0] for _, cells in rows}
        for file in FARES_V1:
            if table := self.tables.pop(file, None):
                kept = [row for row, fare in enumerate(table.column("fare_id")) if fare not in lost]
                columns = {name: [cells[row] for row in kept] for name, cells in table.columns.items()}
                if kept:
                    self.tables[file] = Table(columns, [table.lines[row] for row in kept], table.decimal_comma)
        message = "The fare {} has a rule that cannot be read, so the whole fare is left out"
        self._files.report("fare_rules")(message, rows[0][0], rows[0][1][position], len(lost))

    def _drop(self, family: Mapping[str, object], cause: str, message: str) -> None:
        if any(file in self.tables for file in family):
            self._files.report(cause)(message, None)
        self.tables = {file: table for file, table in self.tables.items() if file not in family}


def _share(values: list[str], known: Iterable[str]) -> float:
    present = set(known) - {""}
    return sum(value in present for value in values) / len(values)
