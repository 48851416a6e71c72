"""The `farewise` command, in a process of its own."""

import os
import subprocess
import sys

import pytest
from PySide6.QtGui import QImage

from farewise.gui.app import parse_arguments
from farewise.gui.start import system

from .peninsula import TRIP

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")


def farewise(*arguments, before="", **variables):
    environment = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")}
    script = f"{before}\nfrom farewise.gui.app import main\nraise SystemExit(main())"
    command = [sys.executable, "-c", script, *map(str, arguments)]
    return subprocess.run(command, env=environment | variables, capture_output=True, text=True, timeout=300)


def test_a_screenshot_needs_no_display_and_saves_no_settings(feed, tmp_path, home):
    trip = ("--from", "Palo Alto", "--to", "Millbrae", "--date", TRIP["date"], "--depart", "08:00")
    result = farewise(feed, *trip, "--screenshot", tmp_path / "out.png")
    assert (result.returncode, result.stderr) == (0, "")
    assert QImage(tmp_path / "out.png").width() >= 1280
    assert not (home / "settings").exists()


def test_bad_values_are_all_named_and_no_picture_is_saved(feed, tmp_path):
    flags = ("--from", "Atlantis", "--depart", "teatime", "--alpha", "0.5", "--budget", "plenty")
    flags += ("--end-walk", "99999", "--streets", "nowhere.osm.pbf")
    result = farewise(feed, *flags, "--screenshot", tmp_path / "out.png")
    assert result.returncode == 2
    assert all(value in result.stderr for value in flags[1::2])
    assert "Traceback" not in result.stderr
    assert not (tmp_path / "out.png").exists()


def test_an_error_has_no_control_characters(tmp_path):
    result = farewise(tmp_path / "gone\x1b[2J.zip", "--screenshot", tmp_path / "out.png")
    assert result.returncode == 2 and r"gone\x1b[2J.zip" in result.stderr


def test_closing_during_the_first_compile_ends_the_process(feed, tmp_path):
    before = """
import threading
from numba.core import event
from PySide6.QtCore import QMetaObject, Qt
from PySide6.QtWidgets import QApplication

class Hold(event.Listener):
    def on_start(self, _):
        QMetaObject.invokeMethod(QApplication.instance(), "closeAllWindows", Qt.ConnectionType.QueuedConnection)
        threading.Event().wait()
    def on_end(self, _):
        pass

event.register("numba:compile", Hold())
"""
    variables = {"QT_QPA_PLATFORM": "offscreen", "NUMBA_CACHE_DIR": str(tmp_path / "kernels")}
    result = farewise(feed, "--from", "Palo Alto", "--to", "Millbrae", before=before, **variables)
    assert result.returncode == 0
    assert "Traceback" not in result.stderr
    assert "peninsula:PA" in (tmp_path / "home" / "settings" / "settings.json").read_text()
    assert "geometry" in (tmp_path / "home" / "settings" / "window.json").read_text()


def test_a_southern_coordinate_is_not_taken_for_an_option():
    request = parse_arguments(["a.zip", "--from", "-33.9,151.2", "b.zip"])
    assert (request.feeds, request.origin) == (("a.zip", "b.zip"), "-33.9,151.2")


def test_the_window_can_appear_before_the_engine_is_imported():
    imports = "import sys, farewise.gui.app, farewise.gui.start.shell"
    script = f"{imports}; print({{'numpy', 'numba', 'pyqtgraph'}} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


@linux_only
@pytest.mark.parametrize("variables", [{}, {"QT_QPA_PLATFORM": "no-such-platform"}])
def test_with_no_display_it_says_what_to_do(variables):
    result = farewise(**variables)
    assert result.returncode == 2
    assert "--screenshot" in result.stderr or "Install them with" in result.stderr


@linux_only
def test_a_missing_library_names_its_package():
    before = """
import sys
class Missing:
    def find_spec(self, name, *_):
        if name == "PySide6.QtWidgets":
            raise ImportError("libEGL.so.1: cannot open shared object file: No such file or directory")
sys.meta_path.insert(0, Missing())
"""
    result = farewise(before=before, QT_QPA_PLATFORM="offscreen")
    assert result.returncode == 2
    assert system.install_advice(["libEGL.so.1"]).split()[-1] in result.stderr.splitlines()[-1]


@pytest.mark.parametrize(
    ("installer", "command"),
    [("apt", "sudo apt install libegl1 libxcb-cursor0"), ("dnf", "sudo dnf install libglvnd-egl xcb-util-cursor")],
)
def test_the_advice_fits_the_installer(monkeypatch, installer, command):
    monkeypatch.setattr(system.shutil, "which", lambda name: name == installer)
    assert system.install_advice(["libxcb-cursor.so.0", "libEGL.so.1"]).endswith(command)
