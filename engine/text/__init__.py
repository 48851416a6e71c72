"""Text as people type it and files as people save them. Everything that the engine reads comes through here."""

from .amounts import parse_amount
from .dates import parse_date
from .documents import parse_json
from .header import Layout
from .quoting import quoted
from .rows import Row, read_rows
from .times import parse_time

__all__ = ["Layout", "Row", "parse_amount", "parse_date", "parse_json", "parse_time", "quoted", "read_rows"]
