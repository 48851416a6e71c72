"""From an exception to something that the user can read, and for a bug also a log file."""

import datetime
import platform
import traceback
from dataclasses import dataclass
from pathlib import Path

from farewise.engine import FarewiseError
from farewise.engine.startup import log_dir

_LOG_LIMIT = 1 << 20


@dataclass(frozen=True)
class Fault:
    """Work that failed."""

    error: BaseException
    text: str

    @property
    def is_bug(self) -> bool:
        """Whether the error was not raised on purpose."""
        return not isinstance(self.error, FarewiseError)

    @classmethod
    def of(cls, error: BaseException, doing: str) -> "Fault":
        """Describe an error. One that was not raised on purpose is also written to the log."""
        if isinstance(error, FarewiseError):
            return cls(error, str(error))
        summary = traceback.format_exception_only(error)[0].strip().splitlines()[0][:200]
        text = f"{doing} failed unexpectedly ({summary})."
        try:
            log = _write_log(error, doing)
        except OSError as problem:
            return cls(error, f"{text} The log could not be written: {problem.strerror}.")
        return cls(error, f"{text} The details are in {log}")


def _write_log(error: BaseException, doing: str) -> Path:
    path = log_dir() / "farewise.log"
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.exists() and path.stat().st_size > _LOG_LIMIT:
        path.replace(path.with_suffix(".old.log"))
    now = datetime.datetime.now().astimezone().isoformat(timespec="seconds")
    with path.open("a", encoding="utf-8", errors="backslashreplace") as file:
        file.write(f"{now}  {doing}  Python {platform.python_version()} on {platform.platform()}\n")
        file.writelines([*traceback.format_exception(error), "\n"])
    return path
