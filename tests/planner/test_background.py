"""A rider's question goes before the build of an index."""

import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from farewise.engine import Cancelled, Planner, Progress
from farewise.engine.acctl import build, store
from farewise.engine.index import building
from farewise.engine.index.background import in_background
from farewise.engine.planner import day
from tests.planner.conftest import DATE, QUERY, outcome

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="reads a thread's nice value")


def niceness():
    return os.getpriority(os.PRIO_PROCESS, threading.get_native_id())


@linux_only
def test_every_step_of_a_build_has_low_priority_and_the_caller_keeps_its_own(town, monkeypatch):
    planner, own, seen = Planner.open(town), niceness(), set()
    steps = [(building, "reduce_timetable"), (build, "grow_hubs"), (day, "_thin"), (store, "save")]
    for module, name in steps:

        def watched(*arguments, name=name, step=getattr(module, name)):  # noqa: B008
            seen.add((name, niceness()))
            return step(*arguments)

        monkeypatch.setattr(module, name, watched)
    planner.build_index(DATE)
    planner.build_index(DATE, alpha=1.1)
    assert seen == {(name, min(own + 10, 19)) for _, name in steps}
    assert niceness() == own


@linux_only
def test_a_system_that_refuses_a_priority_still_builds(town, monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(os, "setpriority", refuse)
    assert Planner.open(town).build_index(DATE).labels


def test_reports_come_on_the_calling_thread_and_a_question_is_answered_at_each(town):
    planner, heard = Planner.open(town), {}
    planner.plan(QUERY)  # lays out the timetable, which both need
    with ThreadPoolExecutor(1) as rider:

        def ask(stage, share):
            heard[stage] = threading.get_ident(), outcome(rider.submit(planner.plan, QUERY).result())

        planner.build_index(DATE, progress=Progress(ask))
    assert {"Choosing hubs", "Saving the index"} <= set(heard)
    assert set(heard.values()) == {(threading.get_ident(), "08:50 for 200 by search")}


def test_a_question_leaves_a_file_that_was_just_saved_to_the_builder(town, monkeypatch):
    planner, save, answers = Planner.open(town), store.save, []

    def save_and_ask(*arguments):
        save(*arguments)
        answers.append(planner.plan(QUERY).answered_by)

    monkeypatch.setattr(store, "save", save_and_ask)
    planner.build_index(DATE)
    assert [*answers, planner.plan(QUERY).answered_by] == ["search", "index"]


def test_an_interrupted_caller_stops_the_work_and_its_progress_stays_usable():
    def interrupt(stage, share):
        raise KeyboardInterrupt

    def work(inner):
        inner.report("Working")
        went_on.append(True)

    progress, went_on = Progress(interrupt), []
    with pytest.raises(KeyboardInterrupt):
        in_background(work, progress)
    assert not went_on and not progress.cancelled


def test_cancelling_reaches_work_that_makes_no_reports():
    progress = Progress()

    def work(inner):
        progress.cancel()
        while not inner.flag[0]:  # as a kernel watches it
            threading.Event().wait(0.001)

    with pytest.raises(Cancelled):
        in_background(work, progress)
