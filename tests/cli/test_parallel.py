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


def test_a_killed_worker_ends_the_command_with_a_message(town, tmp_path):
    (tmp_path / "queries.csv").write_text("from,to,depart\n" + "A,C,8:00\n" * 33 + "kill,C,8:00\n" * 900)
    code = f"""
from farewise.engine.cli import batch, main
usual, batch.worker_count = batch.make_query, lambda: 2
def make_query(*given):
    return os.kill(os.getpid(), signal.SIGKILL) if given[-1]["from"] == "kill" else usual(*given)
batch.make_query = make_query
raise SystemExit(main(["batch", {str(town)!r}, "--date", "2020-06-01", "--queries", {str(tmp_path / "queries.csv")!r}]))
"""
    done = run(code)
    assert done.returncode == 2 and "Traceback" not in done.stderr
    assert "was killed" in done.stderr and f"end after {len(done.stdout.splitlines())} row" in done.stderr
