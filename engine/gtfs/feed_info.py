"""feed_info.txt."""

import datetime as dt

from ..text.dates import cell_date_readings
from .faults import FeedFault
from .files import FeedFiles
from .model import FeedInfo
from .report import FileReport


def read_feed_info(files: FeedFiles) -> FeedInfo:
    """What the file says. A feed that merges others may have a row for each, and is valid for as long as any."""
    report = files.report("feed_info")
    columns = ("feed_publisher_name", "feed_version", "feed_start_date", "feed_end_date")
    rows = []
    for line, (publisher, version, *dates) in files.optional_sheet("feed_info").rows(*columns):
        start, end = (_date(text, line, report) for text in dates)
        if start and end and end < start:
            report(FeedFault.FEED_ENDS_FIRST, line, dates[1])
            start = end = None
        rows.append(FeedInfo(publisher, version, start, end))
    if not rows:
        return FeedInfo()
    starts, ends = [row.start for row in rows], [row.end for row in rows]
    return rows[0]._replace(
        start=min(filter(None, starts)) if all(starts) else None, end=max(filter(None, ends)) if all(ends) else None
    )


def _date(text: str, line: int, report: FileReport) -> dt.date | None:
    readings = set(filter(None, cell_date_readings(text))) if text else set()
    if text and len(readings) != 1:
        report(FeedFault.UNCLEAR_DATE, line, text)
        return None
    return next(iter(readings), None)
