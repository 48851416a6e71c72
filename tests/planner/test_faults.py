"""Faults around an index, each really caused. None may give a wrong answer."""

import os
import random
import signal
import struct
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor

import pytest

from farewise.assets import DEMO_TRIP
from farewise.engine import Cancelled, IndexSettings, LimitError, Planner, Progress, Query
from farewise.engine.acctl.store import VERSION
from farewise.engine.storage import PARTIAL_SUFFIX
from tests.planner.conftest import DATE, QUERY, outcome

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")
BY_SEARCH, BY_INDEX = "08:50 for 200 by search", "08:50 for 200 by index"


def start(town, code):
    """Another process, in which `planner` has the town open and has searched it once."""
    prelude = f"""
        import os, resource, signal
        from farewise.engine import *
        from tests.planner.conftest import *
        planner = Planner.open({str(town)!r})
        planner.plan(QUERY, engine="search")
    """
    script = textwrap.dedent(prelude) + textwrap.dedent(code)
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    return subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True, env=environment)


def assert_recovers(town):
    planner = Planner.open(town)
    assert outcome(planner.plan(QUERY)) == BY_SEARCH
    assert outcome(planner.plan(QUERY, engine="index")) == BY_INDEX
    assert Planner.open(town).has_index(DATE)


def test_a_truncated_altered_or_newer_index_is_built_again(town):
    path = Planner.open(town).build_index(DATE).path
    sound, draw = path.read_bytes(), random.Random(1)
    damaged = [b"", sound[:10], sound[: len(sound) // 2], sound[:-1], sound + b"\0", bytes(len(sound))]
    damaged.append(sound[:8] + struct.pack("<I", VERSION + 1) + sound[12:])
    for position in [*range(0, 24, 3), *draw.sample(range(len(sound)), 12)]:
        damaged.append(sound[:position] + bytes([sound[position] ^ 0x40]) + sound[position + 1 :])
    for content in damaged:
        path.unlink()
        path.write_bytes(content)
        assert_recovers(town)


def test_another_index_under_this_name_is_not_trusted(town):
    other = Planner.open(town, costs="A").build_index(DATE).path
    other.replace(Planner.open(town).build_index(DATE).path)
    assert_recovers(town)


@posix_only
def test_a_process_killed_during_a_build_leaves_nothing(town, home):
    code = """
        kill = lambda stage, share: share and os.kill(os.getpid(), signal.SIGKILL)
        planner.build_index(DATE, progress=Progress(kill))
    """
    with start(town, code) as process:
        assert process.wait() == -signal.SIGKILL
    assert not list(home.rglob("*.acctl"))
    assert_recovers(town)


@posix_only
def test_a_process_killed_during_a_save_leaves_only_a_partial_file_that_is_cleared_later(town, home):
    code = """
        os.fsync = lambda descriptor: os.kill(os.getpid(), signal.SIGKILL)
        planner.build_index(DATE)
    """
    with start(town, code) as process:
        assert process.wait() == -signal.SIGKILL
    [partial] = (home / "cache" / "indexes").iterdir()
    assert partial.name.endswith(PARTIAL_SUFFIX)
    os.utime(partial, (0, 0))
    assert_recovers(town)
    assert not partial.exists()


@posix_only
@pytest.mark.parametrize(
    "fault",
    [
        pytest.param("resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))", id="writes fail part-way"),
        pytest.param("folder.chmod(0o555); os.geteuid() or os.seteuid(65534)", id="read-only"),
    ],
)
def test_an_index_that_cannot_be_saved_answers_from_memory_and_says_so(town, home, fault):
    code = f"""
        folder = planner.with_settings(rules=Rules(min_change=1)).build_index(DATE).path.parent
        planner.with_settings(rules=Rules(min_change=1)).plan(QUERY)
        {fault}
        info = planner.build_index(DATE)
        print(info.path, info.warning, outcome(planner.plan(QUERY)), sep="|")
    """
    with start(town, code) as process:
        path, warning, answer = process.communicate()[0].strip().split("|")
    assert (path, answer) == ("None", BY_INDEX)
    assert "could not be saved" in warning
    assert len(list((home / "cache" / "indexes").iterdir())) == 1


@posix_only
def test_two_processes_share_a_cache_that_holds_one_index(town):
    code = """
        for turn in range(30):
            mine = planner.with_settings(rules=Rules(min_change=turn % 3), index=IndexSettings(cache_limit=5000))
            print(outcome(mine.plan(QUERY, engine="index")))
    """
    for process in [start(town, code), start(town, code)]:
        assert process.communicate()[0].splitlines() == [BY_INDEX] * 30


@pytest.mark.parametrize("limit", [1000, 120_000_000])
def test_past_the_memory_limit_the_build_stops_and_the_search_goes_on(home, limit):
    planner = Planner.open(index=IndexSettings(memory_limit=limit))
    with pytest.raises(LimitError, match="memory limit"):
        planner.build_index(DATE)
    query = Query(DEMO_TRIP.origin, DEMO_TRIP.destination, DATE, DEMO_TRIP.depart)
    answer = planner.plan(query, engine="index")
    assert answer.journey == planner.plan(query, engine="search").journey is not None
    assert answer.answered_by == "search" and "memory limit" in answer.reason
    assert not list(home.rglob("*.acctl"))


def test_a_cancelled_build_can_be_started_again(town):
    planner = Planner.open(town)
    progress = Progress(lambda stage, share: share and progress.cancel())
    with pytest.raises(Cancelled):
        planner.build_index(DATE, progress=progress)
    assert outcome(planner.plan(QUERY)) == BY_SEARCH
    assert outcome(planner.plan(QUERY, engine="index")) == BY_INDEX


def test_threads_that_ask_at_once_build_once(town):
    planner, stages = Planner.open(town), []
    progress = Progress(lambda stage, share: stages.append(stage))
    with ThreadPoolExecutor(4) as threads:
        answers = list(threads.map(lambda _: planner.plan(QUERY, engine="index", progress=progress), range(40)))
    assert {outcome(answer) for answer in answers} == {BY_INDEX}
    assert stages.count("Choosing hubs") == 1
