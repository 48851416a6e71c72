"""What an index is keyed by, how it is stored, and how the cache is kept small."""

import datetime
import os
import re
import subprocess
import sys
import threading
from fractions import Fraction
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest

from farewise.engine import FareSettings, IndexSettings, InputError, LimitError, Planner, Progress, Rules
from farewise.engine.acctl import store
from farewise.engine.acctl.store import UnusableIndex
from farewise.engine.frontend import cost_of_index
from farewise.engine.index import building
from farewise.engine.index.building import EXTRAS
from farewise.engine.inspection.inspector import Inspector
from farewise.engine.planner import day
from tests.planner.conftest import DATE, QUERY, outcome

FIXTURES = Path(__file__).parents[1] / "fixtures"


def path_of(feed, date=DATE, alpha=1, **settings):
    return Planner.open(feed, **settings).build_index(date, alpha=alpha).path


def test_the_search_answers_until_an_index_is_there_and_the_next_planner_finds_it(town):
    planner = Planner.open(town)
    assert not planner.has_index(DATE)
    assert outcome(planner.plan(QUERY)) == "08:50 for 200 by search"
    info = planner.build_index(DATE)
    written = info.path.stat()
    assert info.bytes == written.st_size and info.labels > 0
    again = Planner.open(town)
    assert outcome(again.plan(QUERY)) == "08:50 for 200 by index"
    assert again.build_index(DATE) == info
    assert info.path.stat().st_ino == written.st_ino


@pytest.mark.parametrize(("costs", "alpha"), [("B", "1.2"), ("A", "1.02")], ids=["many floors", "few floors"])
def test_a_larger_alpha_gives_a_smaller_file_with_the_same_floors(home, costs, alpha):
    planner = Planner.open(costs=costs)
    exact, thinned = (planner.build_index(DATE, alpha=each) for each in (1, alpha))
    assert thinned.bytes < exact.bytes and thinned.labels < exact.labels
    expected = store.load(exact.path, EXTRAS).index.approximate(Fraction(alpha)).down
    assert (expected.floors < expected.labels["cost"]).any()
    assert (store.load(thinned.path, EXTRAS).index.down.floors == expected.floors).all()


def test_an_index_for_alpha_needs_no_exact_one(home):
    planner = Planner.open(costs="B")
    thinned = planner.build_index(DATE, alpha=1.2)
    assert not planner.has_index(DATE)
    assert Inspector(planner, DATE, "1.2").check(queries=40, labels=2000).faults == ()
    assert thinned.labels < planner.build_index(DATE).labels


def test_a_build_that_did_not_fit_is_remembered_for_other_dates_and_planners(town, monkeypatch):
    def is_advised(date=DATE, **settings):
        return cost_of_index(Planner.open(town, **settings), date, 1, Progress()).is_small

    saturday = datetime.date(2026, 3, 7)
    assert is_advised() and not is_advised(index=IndexSettings(memory_limit=100))
    with monkeypatch.context() as patch, pytest.raises(LimitError):
        patch.setattr(building, "reduce_timetable", Mock(side_effect=MemoryError))
        path_of(town)
    assert not is_advised() and not is_advised(saturday)
    assert is_advised(index=IndexSettings(memory_limit=1 << 40))
    path_of(town)
    assert is_advised(saturday)


def test_an_index_goes_on_answering_when_its_file_is_cut_short(town):
    path, planner = path_of(town), Planner.open(town)
    assert planner.has_index(DATE)
    os.truncate(path, 0)
    assert outcome(planner.plan(QUERY)) == "08:50 for 200 by index"


def test_dates_with_the_same_services_share_an_index(town):
    monday, friday, saturday = (datetime.date(2026, 3, day) for day in (2, 6, 7))
    clocks_changed = datetime.date(2026, 7, 1)
    assert path_of(town) == path_of(town, monday) == path_of(town, friday) == path_of(town, clocks_changed)
    assert path_of(town) != path_of(town, saturday)


def test_whatever_changes_the_labels_changes_the_key(town):
    paths = [
        path_of(town),
        path_of(town, alpha=1.1),
        path_of(town, alpha=1.2),
        path_of(town, rules=Rules(min_change=60)),
        path_of(town, costs="A"),
        path_of(town, costs="B"),
        path_of(town, fares=FareSettings(passes=("rail",))),
        path_of(town, index=IndexSettings(order="degree")),
        path_of(town, index=IndexSettings(prune=False)),
    ]
    assert len(set(paths)) == len(paths)
    assert path_of(town, alpha="11/10") == paths[1]


def test_no_array_or_value_that_a_build_is_given_can_change_without_the_key(town):
    def changed(value):
        """Copies of a value, each with one of its parts altered."""
        if isinstance(value, tuple):
            for name, part in value._asdict().items():
                yield from (value._replace(**{name: each}) for each in changed(part))
        elif isinstance(value, np.ndarray):
            for name in (value.dtype.names or [...]) if value.size else ():
                copy = value.copy()
                copy[name].flat[-1] = not copy[name].flat[-1]
                yield copy
        else:
            yield value + ("x" if isinstance(value, str) else 1)

    inputs = Planner.open(town)._questions.day(DATE, Progress())._inputs(Fraction(1))
    keys = [each.key() for each in (inputs, *changed(inputs))]
    assert len(set(keys)) == len(keys) > 50
    with pytest.raises(TypeError):
        inputs._replace(order=object()).key()


def test_an_order_that_names_no_stop_fails_the_build_and_not_the_search(town):
    planner = Planner.open(town, index=IndexSettings(order=["Nowhere"]))
    assert outcome(planner.plan(QUERY)) == "08:50 for 200 by search"
    with pytest.raises(InputError, match="Nowhere"):
        planner.build_index(DATE)


def test_a_feed_edited_in_place_is_noticed_and_gets_its_own_index(town):
    planner = Planner.open(town)
    planner.build_index(DATE)
    assert not planner.is_stale()
    fares = town / "fare_attributes.txt"
    fares.write_text(fares.read_text().replace("6.00", "3.5"))
    assert planner.is_stale()
    edited = Planner.open(town)
    assert not edited.has_index(DATE)
    assert outcome(edited.plan(QUERY, engine="index")) == "08:20 for 350 by index"


def test_the_key_is_the_same_in_every_process(home):
    code = "from farewise.engine import *; import datetime as d; "
    code += "print(Planner.open()._questions.day(d.date(2026, 3, 4), Progress())._key(1))"
    keys = {
        subprocess.check_output([sys.executable, "-c", code], env={**os.environ, "PYTHONHASHSEED": seed})
        for seed in ("1", "2")
    }
    assert len(keys) == 1


def test_the_least_recently_used_index_is_evicted(town):
    first, second = path_of(town), path_of(town, rules=Rules(min_change=60))
    for age, path in ((200, first), (100, second)):
        os.utime(path, (path.stat().st_mtime - age,) * 2)
    assert Planner.open(town).has_index(DATE)  # a use of the older one
    third = path_of(town, rules=Rules(min_change=30), index=IndexSettings(cache_limit=first.stat().st_size * 5 // 2))
    assert set(first.parent.iterdir()) == {first, third}


def test_auto_loads_a_large_index_only_once_it_has_searched_for_as_long(town, monkeypatch):
    monkeypatch.setattr(day, "_SEARCHES_TO_OPEN", 0)
    monkeypatch.setattr(day, "_BYTES_PER_SEARCH", path_of(town).stat().st_size * 2 // 5)
    planner = Planner.open(town)
    assert [planner.plan(QUERY).answered_by for _ in range(4)] == ["search", "search", "index", "index"]
    assert Planner.open(town).plan(QUERY, engine="index").answered_by == "index"


def test_an_index_larger_than_the_cache_still_answers(town):
    planner = Planner.open(town, index=IndexSettings(cache_limit=10))
    info = planner.build_index(DATE)
    assert info.path is None and "larger than the cache" in info.warning
    assert outcome(planner.plan(QUERY)) == "08:50 for 200 by index"


def put_in_cache(home, version):
    """A fixture, which is the town's index, under the name that its release gave it."""
    content = (FIXTURES / f"index-v{version}.acctl").read_bytes()
    path = home / "cache" / "indexes" / (re.search(rb'"key": "(\w+)"', content)[1].decode() + ".acctl")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return path


@pytest.mark.filterwarnings("error")
def test_an_index_saved_in_format_4_is_found_and_answers(town, home):
    """If this fails, the format or the graph has changed: raise the version, and do not make the fixture again."""
    put_in_cache(home, 4)
    assert outcome(Planner.open(town).plan(QUERY)) == "08:50 for 200 by index"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("has_todays_name", [False, True])
@pytest.mark.parametrize("version", [1, 2, 3])
def test_an_index_saved_in_an_older_format_is_passed_over_and_replaced(town, home, version, has_todays_name):
    path = path_of(town)
    path.unlink()
    old = put_in_cache(home, version)
    if has_todays_name:
        old.replace(path)
    planner = Planner.open(town)
    assert not planner.has_index(DATE)
    assert outcome(planner.plan(QUERY)) == "08:50 for 200 by search"
    assert outcome(planner.plan(QUERY, engine="index")) == "08:50 for 200 by index"
    assert list(path.parent.iterdir()) == [path]
    assert Planner.open(town).has_index(DATE)


def test_an_old_format_leaves_the_cache_before_any_index_that_some_release_can_use(town, home):
    first = path_of(town)
    later = first.with_stem("later")
    later.write_bytes(b"FAREWISE" + (store.VERSION + 1).to_bytes(4, "little"))
    os.utime(first, (0, 0))
    put_in_cache(home, 1)
    second = path_of(town, rules=Rules(min_change=60), index=IndexSettings(cache_limit=first.stat().st_size * 5 // 2))
    assert set(first.parent.iterdir()) == {first, second, later}


def test_a_second_thread_finds_an_index_that_the_first_is_still_loading(town, monkeypatch):
    path_of(town)
    planner, load, found = Planner.open(town), store.load, []

    def load_while_another_asks(*arguments):
        monkeypatch.setattr(store, "load", load)
        other = threading.Thread(target=lambda: found.append(planner.has_index(DATE)))
        other.start()
        other.join()
        return load(*arguments)

    monkeypatch.setattr(store, "load", load_while_another_asks)
    assert planner.has_index(DATE) and found == [True]


@pytest.mark.parametrize(("fault", "recovers"), [(OSError(24, "Too many open files"), True), (UnusableIndex(), False)])
def test_only_a_damaged_file_is_not_tried_again(town, monkeypatch, fault, recovers):
    path_of(town)
    planner = Planner.open(town)
    with monkeypatch.context() as patch:
        patch.setattr(store, "load", Mock(side_effect=fault))
        assert not planner.has_index(DATE)
    assert planner.has_index(DATE) == recovers
