"""The small JSON files of the store. Each is an object with a version."""

import json
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..storage import atomic_write

VERSION = 1


def read_record(path: Path) -> dict[str, Any]:
    """Its fields, or none if it is missing, damaged or from a later release."""
    record = _parsed(path)
    return record if record.pop("version", None) == VERSION else {}


def write_record(path: Path, fields: dict[str, Any], *, private: bool = False) -> None:
    """Raises `InputError` if it cannot be written, or would replace what a later release wrote."""
    if isinstance(version := _parsed(path).get("version"), int) and version > VERSION:
        raise InputError(f"{path} is from a newer Farewise, and is left as it is.")
    try:
        with atomic_write(path, private=private) as file:
            file.write(json.dumps({"version": VERSION, **fields}, indent=1).encode())
    except OSError as error:
        raise InputError(f"Cannot save {path}: {error.strerror}.") from None


def _parsed(path: Path) -> dict[str, Any]:
    try:
        record = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError):
        return {}
    return record if isinstance(record, dict) else {}
