"""The small JSON files of the store. Each is an object with a version."""

import json
import uuid
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..storage import atomic_write

VERSION = 1


def read_record(path: Path) -> dict[str, Any]:
    """Its fields, or none if it is missing, damaged or from a later release."""
    record = _parsed(path)
    return record if record.pop("version", None) == VERSION else {}


def is_newer(path: Path) -> bool:
    """Whether a later release wrote it."""
    return isinstance(version := _parsed(path).get("version"), int) and version > VERSION


def write_record(path: Path, fields: dict[str, Any], *, private: bool = False) -> None:
    """Raises `InputError` if it cannot be written, or would replace what a later release wrote.

    What is `private` came from the user and cannot be downloaded again, so a damaged file of that kind is kept aside.
    """
    if is_newer(path):
        raise InputError(f"{path} is from a newer Farewise, and is left as it is.")
    try:
        if private and path.exists() and not read_record(path):
            path.replace(path.with_suffix(f".damaged-{uuid.uuid4().hex[:8]}.json"))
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
