"""Kernels must run however numba is set up, and their cache must never serve old code."""

import os
import subprocess
import sys
import textwrap

import pytest

from farewise.engine import kernel

KERNELS = """
    from farewise.engine.kernel import kernel
    from .limits import LAST

    @kernel
    def last(numbers):
        return numbers[LAST]
"""
CALL = "import numpy; from package.kernels import last; print(last(numpy.arange(3)), len(last.stats.cache_hits))"


def run(code, folder=".", **settings):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    environment = inherited | {"PYTHONPATH": os.pathsep.join(sys.path), "PYTHONDONTWRITEBYTECODE": "1"} | settings
    command = [sys.executable, "-c", textwrap.dedent(code)]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    return done.stdout.strip() if done.returncode == 0 else done.stderr.splitlines()[-1]


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "package").mkdir()
    (tmp_path / "package" / "kernels.py").write_text(textwrap.dedent(KERNELS))
    (tmp_path / "package" / "limits.py").write_text("LAST = 2")
    return tmp_path


def test_the_cache_is_used_until_an_imported_file_changes_or_it_is_damaged(folder):
    assert [run(CALL, folder), run(CALL, folder)] == ["2 0", "2 1"]
    (folder / "package" / "limits.py").write_text("LAST = 1")
    assert run(CALL, folder) == "1 0"
    for file in folder.rglob("*.nb?"):
        file.write_bytes(b"damaged")
    assert run(CALL, folder) == "1 0"


def test_a_numba_with_another_cache_runs_kernels_without_one(folder):
    change = "from numba.core import caching; del caching.Cache._load_overload; "
    assert run(change + CALL, folder) == "2 0"
    assert not list(folder.rglob("*.nb?"))


def test_a_read_only_install_caches_in_the_home_or_says_that_it_cannot(folder):
    (folder / "package" / "__pycache__").touch()  # which no user can write into
    hear = "from farewise.engine.startup import hear_warnings; hear_warnings(print); "
    homes = {"FAREWISE_HOME": str(folder / "home"), "XDG_CACHE_HOME": str(folder / "elsewhere")}
    assert [run(hear + CALL, folder, **homes), run(hear + CALL, folder, **homes)] == ["2 0", "2 1"]
    assert {file.parts[len(folder.parts) :][:3] for file in folder.rglob("*.nb?")} == {("home", "cache", "kernels")}
    homes["FAREWISE_HOME"] = str(folder / "package" / "limits.py")
    warning, answer = run(hear + CALL + "; last(numpy.zeros(3))", folder, **homes).splitlines()
    assert "cannot be saved" in warning and "FAREWISE_HOME" in warning and answer == "2 0"
    assert not (folder / "elsewhere").exists()


def test_bounds_checking_catches_a_read_past_the_end_though_unchecked_code_is_cached(folder):
    (folder / "package" / "limits.py").write_text("LAST = 3")
    assert run(CALL.replace("arange(3)", "arange(4)"), folder) == "3 0"
    assert run(CALL, folder, NUMBA_BOUNDSCHECK="1").startswith("IndexError")


def test_the_engine_answers_with_compiling_turned_off(tmp_path):
    code = f"""
        from dataclasses import replace
        from pathlib import Path
        from farewise.engine import Planner
        from tests.planner.conftest import *
        planner = Planner.open(write_feed(Path({str(tmp_path)!r}) / "town", GRID, **FILES))
        for query in (QUERY, replace(QUERY, depart=None, arrive=32_400), replace(QUERY, arrive=32_400)):
            print(*(outcome(planner.plan(query, engine=engine, alpha=1.1)) for engine in ("search", "index")))
    """
    lines = run(code, NUMBA_DISABLE_JIT="1", FAREWISE_HOME=str(tmp_path)).splitlines()
    assert len(lines) == 3 and all(line.startswith("08:50 for 200 by search 08:50 for 200 by") for line in lines), lines
    assert lines[2].endswith("by index")


def test_records_are_written_and_read_by_name():
    kind = kernel.record("first second third")
    table = kernel.records(kind, third=[3, 4])
    table[0] = kernel.fields(kind)(second=2)
    assert kernel.read(table, 1).third == 4
    assert [(row.second, row.third) for row in kernel.read_all(table)] == [(2, 0), (0, 4)]
