"""What is done differently on Windows, against stand-ins for its system calls."""

import ctypes
import struct
import sys
from types import SimpleNamespace

import pytest

from farewise.engine.index.settings import IndexSettings, memory_limit
from farewise.gui import app
from farewise.gui.start import terminal


@pytest.fixture
def windows(monkeypatch):
    system = SimpleNamespace(kernel32=SimpleNamespace(), user32=SimpleNamespace())
    monkeypatch.setattr(ctypes, "windll", system, raising=False)
    monkeypatch.setattr(sys, "platform", "win32")
    return system


def test_a_build_may_use_a_quarter_of_the_memory(windows):
    def fill(status):
        assert struct.unpack_from("I", status) == (ctypes.sizeof(status),) == (64,)
        struct.pack_into("IIQQ", status, 0, 64, 37, 32 << 30, 20 << 30)
        return 1

    windows.kernel32.GlobalMemoryStatusEx = fill
    assert memory_limit(IndexSettings()) == 8 << 30


def test_the_switch_interval_is_a_whole_millisecond(windows):
    assert int(app.switch_interval() * 1e6) // 1000 == 1


def test_with_no_console_help_and_errors_show_in_a_box(windows, monkeypatch):
    boxes = []
    windows.kernel32.AttachConsole = lambda _: 0
    windows.user32.MessageBoxW = lambda _owner, text, *_: boxes.append(text)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", None)
        patch.setattr(sys, "stderr", None)
        for flag in ("--help", "--\x1b[2J"):
            with pytest.raises(SystemExit):
                app.main([flag])
        terminal.complain("No Qt.")
    assert "--screenshot" in boxes[0] and boxes[1].endswith(r"--\x1b[2J") and boxes[2] == "farewise: No Qt."


@pytest.mark.skipif(sys.platform == "win32", reason="a file stands in for the console")
def test_typed_in_a_console_it_writes_there(windows, monkeypatch, tmp_path):
    windows.kernel32.AttachConsole = lambda process: process == -1
    with monkeypatch.context() as patch:
        patch.chdir(tmp_path)
        patch.setattr(sys, "stdout", None)
        patch.setattr(sys, "stderr", None)
        with pytest.raises(SystemExit):
            app.main(["--help"])
        sys.stderr.close()
    assert (tmp_path / "CONOUT$").read_text().startswith("usage: farewise")
