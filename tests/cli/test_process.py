"""What shows only when the command line is a process of its own."""

import json
import os
import signal
import subprocess
import sys
import threading

import pytest

from farewise.engine.cli.console import Console
from tests.feeds import write_feed

COMMAND = [sys.executable, "-m", "farewise.engine.cli"]
posix_only = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals, pipes and scripts")


@pytest.fixture
def piped_batch(town):
    """A batch that has answered two rows, each before the next was written, and waits for more."""
    command = [*COMMAND, "batch", town, "--date", "2020-06-01", "--queries", "-", "--engine", "search"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    # A background job ignores Ctrl-C, and its children would inherit that.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(command, bufsize=0, **pipes) as process:
        signal.signal(signal.SIGINT, handler)
        watchdog = threading.Timer(240, process.kill)
        watchdog.start()
        try:
            for rows, fare in ((b"from,to,depart,budget\nA,C,8:00,\n", "6.00"), (b"A,C,8:00,2\n", "2.00")):
                process.stdin.write(rows)
                assert json.loads(process.stdout.readline())["journey"]["fare"] == fare
            yield process
        finally:
            watchdog.cancel()
            process.kill()


@posix_only
def test_ctrl_c_ends_it_without_a_traceback(piped_batch):
    piped_batch.send_signal(signal.SIGINT)
    assert piped_batch.wait() == -signal.SIGINT
    assert b"Traceback" not in piped_batch.stderr.read()


@posix_only
def test_it_ends_quietly_when_its_reader_has_gone(piped_batch):
    piped_batch.stdout.close()
    piped_batch.stdin.write(b"A,C,8:00,\n")
    assert piped_batch.wait() == 141
    assert b"rror" not in piped_batch.stderr.read()


def test_a_pipe_gets_utf8_in_any_locale(tmp_path):
    agency = "agency_id,agency_name,agency_url,agency_timezone\nagency,道南バス,https://example.org,Asia/Tokyo"
    feed = write_feed(tmp_path, "A B\n8:00 9:00", agency=agency)
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    assert "道南バス" in subprocess.check_output([*COMMAND, "info", feed], env=environment).decode()


def test_help_does_not_wait_for_the_compiler():
    done = subprocess.run([sys.executable, "-Ximporttime", *COMMAND[1:], "plan", "-h"], capture_output=True, text=True)
    assert "--budget" in done.stdout
    assert "argparse" in done.stderr and "numba" not in done.stderr


@pytest.mark.parametrize(
    ("is_terminal", "expected"),
    [
        (False, "Building\nwarning: Late\n"),
        (True, f"\r\r[{'#' * 12}{'-' * 12}]  50% Building\r{' ' * 40}\rwarning: Late\n"),
    ],
)
def test_progress_is_a_bar_only_on_a_terminal(capsys, monkeypatch, is_terminal, expected):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    monkeypatch.setenv("COLUMNS", "80")
    console = Console()
    console.show_progress("Building", 0.5)
    console.warn("Late")
    assert capsys.readouterr() == ("", expected)


@posix_only
@pytest.mark.parametrize(("cases", "engine"), [("bay", "search"), ("hyderabad", "index")])
def test_known_answers_on_real_feeds(shared, tmp_path, cases, engine):
    program = tmp_path / "farewise-cli"
    program.write_text('#!/bin/sh\nexec "$PYTHON" -m farewise.engine.cli "$@"\n')
    program.chmod(0o755)
    command = [sys.executable, shared / "cases" / "check.py", shared / "cases" / f"{cases}.csv", "--engine", engine]
    environment = os.environ | {"FAREWISE_CLI": str(program), "PYTHON": sys.executable}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
