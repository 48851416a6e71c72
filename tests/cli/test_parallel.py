"""A file of queries is shared out among processes."""

import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")

PRELUDE = "import os, signal, time\nfrom farewise.engine.cli.parallel import in_bulk\n"


def run(code):
    """The output, which ends only when every process that shares it has."""
    return subprocess.run([sys.executable, "-c", PRELUDE + code], capture_output=True, text=True, timeout=120)


def test_results_come_in_order_from_two_other_processes():
    code = "for row in in_bulk(lambda n: (n, os.getpid(), time.sleep(0.002)), iter(range(500)), 2): print(*row[:2])"
    parent, *lines = run("print(os.getpid())\n" + code).stdout.splitlines()
    numbers, workers = zip(*map(str.split, lines), strict=True)
    assert list(map(int, numbers)) == list(range(500))
    assert len(set(workers) - {parent}) == 2


def test_items_read_before_a_fault_are_answered():
    done = run("for n in in_bulk(abs, (1 // (40 - n) for n in range(50)), 2): print(n)")
    assert len(done.stdout.splitlines()) == 40
    assert "ZeroDivisionError" in done.stderr


def test_workers_end_when_the_command_is_killed():
    done = run("for n in in_bulk(abs, iter(range(10**9)), 2): os.kill(os.getpid(), signal.SIGKILL)")
    assert done.returncode == -9
