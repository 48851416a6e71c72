"""Starts Qt, or says what this machine lacks for it. Left to itself, Qt would abort with a core dump."""

import importlib.util
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from .terminal import complain, say

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

_INSTALLERS = ("sudo apt install", "sudo dnf install", "sudo pacman -S")
# A library's name up to ".so", and its package for each of the installers.
_PACKAGES = {
    "libEGL": ("libegl1", "libglvnd-egl", "libglvnd"),
    "libGL": ("libgl1", "libglvnd-glx", "libglvnd"),
    "libX11": ("libx11-6", "libX11", "libx11"),
    "libX11-xcb": ("libx11-xcb1", "libX11-xcb", "libx11"),
    "libdbus-1": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libfontconfig": ("libfontconfig1", "fontconfig", "fontconfig"),
    "libfreetype": ("libfreetype6", "freetype", "freetype2"),
    "libglib-2.0": ("libglib2.0-0", "glib2", "glib2"),
    "libgthread-2.0": ("libglib2.0-0", "glib2", "glib2"),
    "libwayland-client": ("libwayland-client0", "libwayland-client", "wayland"),
    "libwayland-cursor": ("libwayland-cursor0", "libwayland-cursor", "wayland"),
    "libxcb": ("libxcb1", "libxcb", "libxcb"),
    "libxcb-cursor": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-image": ("libxcb-image0", "xcb-util-image", "xcb-util-image"),
    "libxcb-keysyms": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-render-util": ("libxcb-render-util0", "xcb-util-renderutil", "xcb-util-renderutil"),
    "libxcb-sync": ("libxcb-sync1", "libxcb", "libxcb"),
    "libxcb-util": ("libxcb-util1", "xcb-util", "xcb-util"),
    "libxcb-xkb": ("libxcb-xkb1", "libxcb", "libxcb"),
    "libxkbcommon": ("libxkbcommon0", "libxkbcommon", "libxkbcommon"),
    "libxkbcommon-x11": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    **{
        f"libxcb-{name}": (f"libxcb-{name}0", "libxcb", "libxcb")
        for name in ("randr", "render", "shape", "shm", "xfixes")
    },
}
_NO_DISPLAY = "Run it on a desktop, save a picture with --screenshot OUT.png, or plan with farewise-cli."


class Unsupported(Exception):
    """Qt cannot start here. The message says what to do."""


def start_qt(needs_display: bool) -> "QApplication":
    """Make the application. With no display, it draws off screen unless `needs_display`."""
    _choose_platform(needs_display)
    try:
        from PySide6.QtCore import QtMsgType, qInstallMessageHandler
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        named = re.findall(r"(lib[\w.+-]+\.so[\d.]*): cannot open", str(error))
        missing = named + _missing_libraries()
        raise Unsupported(install_advice(missing) if missing else f"Qt could not be loaded: {error}") from error

    said: list[str] = []

    def listen(kind: QtMsgType, _context: object, text: str) -> None:
        said.append(text)
        if kind == QtMsgType.QtFatalMsg:  # Qt aborts as soon as this returns
            complain(_diagnose(said))
            os._exit(2)

    qInstallMessageHandler(listen)
    try:
        return QApplication(["farewise"])
    finally:
        qInstallMessageHandler(None if needs_display else _print_unless_harmless)


def install_advice(libraries: Iterable[str]) -> str:
    """Name the missing libraries, and the command that installs them here."""
    names = sorted(set(libraries))
    column = next((i for i, command in enumerate(_INSTALLERS) if shutil.which(command.split()[1])), 0)
    rows = (_PACKAGES.get(name.partition(".so")[0]) for name in names)
    packages = sorted({row[column] for row in rows if row})
    problem = f"Qt needs system libraries that are not installed: {', '.join(names)}."
    if not packages:
        return f"{problem} Install the packages that provide them."
    return f"{problem} Install them with:\n    {_INSTALLERS[column]} {' '.join(packages)}"


def _print_unless_harmless(_kind: object, _context: object, text: str) -> None:
    # Off screen, Qt remarks that there is no window manager to tell.
    if sys.stderr is not None and "propagateSizeHints" not in text:
        say(text, is_error=True)


def _choose_platform(needs_display: bool) -> None:
    if sys.platform in ("win32", "darwin") or os.environ.get("QT_QPA_PLATFORM"):
        return
    displays = [name for name, variable in (("wayland", "WAYLAND_DISPLAY"), ("xcb", "DISPLAY")) if os.getenv(variable)]
    if not needs_display:
        os.environ["QT_QPA_PLATFORM"] = ";".join([*displays, "offscreen"])
    elif not displays:
        raise Unsupported(f"There is no display to open a window on. {_NO_DISPLAY}")


def _diagnose(said: list[str]) -> str:
    if missing := _missing_libraries():
        return install_advice(missing)
    return f"The display could not be opened ({said[0].strip()}). {_NO_DISPLAY}"


def _missing_libraries() -> list[str]:
    """All that Qt's widgets and its X11 plugin lack. The loader itself names only the first."""
    spec, ldd = importlib.util.find_spec("PySide6"), shutil.which("ldd")
    if spec is None or spec.origin is None or ldd is None:
        return []
    qt = Path(spec.origin).parent / "Qt"
    files = [qt / "lib" / "libQt6Widgets.so.6", qt / "plugins" / "platforms" / "libqxcb.so"]
    listing = subprocess.run([ldd, *files], capture_output=True, text=True, check=False).stdout
    return re.findall(r"(\S+) => not found", listing)
