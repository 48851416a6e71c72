"""Where Farewise keeps its files, and how it writes them."""

import os
import sys
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

import platformdirs

#: Ends the name of a file that is being written. One that stays was left by a killed process.
PARTIAL_SUFFIX = ".partial"
# A partial file older than this was left by a process that died.
_ABANDONED_SECONDS = 3600


def _folder(name: str, usual: Callable[..., Path]) -> Path:
    home = os.environ.get("FAREWISE_HOME")
    return Path(home).expanduser().absolute() / name if home else usual("farewise", appauthor=False)


def cache_dir() -> Path:
    """The folder for what can be made again. Like the others, it may not exist yet."""
    return _folder("cache", platformdirs.user_cache_path)


def settings_dir() -> Path:
    """The folder for what the user chose."""
    return _folder("settings", platformdirs.user_config_path)


def data_dir() -> Path:
    """The folder for the cities that the user downloaded."""
    return _folder("data", platformdirs.user_data_path)


def log_dir() -> Path:
    """The folder for reports of faults."""
    return _folder("logs", platformdirs.user_log_path)


@contextmanager
def atomic_write(path: str | os.PathLike[str], *, durable: bool = True, private: bool = False) -> Iterator[BinaryIO]:
    """Write a file so that readers see either all of it or what was there before.

    Missing folders are made, and a symbolic link is written through. Of several writers, the last to finish wins.
    Unless it is `durable`, this holds only as long as the machine stays up. Only its owner can read a `private` one.
    """
    target = Path(os.path.realpath(path))
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f".{target.name[:40]}.{uuid.uuid4().hex}{PARTIAL_SUFFIX}")
    try:
        with open(partial, "xb", opener=lambda name, flags: os.open(name, flags, 0o600 if private else 0o666)) as file:
            yield file
            if durable:
                file.flush()
                os.fsync(file.fileno())
        partial.replace(target)
    except BaseException:
        with suppress(OSError):
            partial.unlink()
        raise


def try_lock(file: BinaryIO) -> bool:
    """Claim an open file until it is closed or the process dies. False if another has claimed it."""
    try:
        if sys.platform == "win32":
            import msvcrt

            file.seek(0)
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:  # a network drive that has no locks
        pass
    return True


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Wait for the lock that a file stands for, and hold it. It is for short work, by any thread or process."""
    with ExitStack() as stack:
        with suppress(OSError):  # nothing can be written there, which the work itself will report
            path.parent.mkdir(parents=True, exist_ok=True)
            file = stack.enter_context(path.open("ab"))
            while not try_lock(file):
                time.sleep(0.01)
        yield


def evict(folder: Path, suffix: str, room: int, is_outdated: Callable[[Path], bool] = lambda _: False) -> None:
    """Remove outdated and abandoned files, then the least recently used with this suffix until the rest fit `room`."""
    files = []
    for path in folder.iterdir():
        with suppress(OSError):  # another process may have removed it
            status = path.stat()
            if path.suffix == suffix and is_outdated(path):
                path.unlink()
            elif path.suffix == suffix:
                files.append((status.st_mtime_ns, status.st_size, path))
            elif path.name.endswith(PARTIAL_SUFFIX) and time.time() - status.st_mtime > _ABANDONED_SECONDS:
                path.unlink()
    for _, size, path in sorted(files, reverse=True):
        room -= size
        if room < 0:
            with suppress(OSError):
                path.unlink()
