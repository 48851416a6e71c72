import random
from dataclasses import replace

import pytest

from farewise.engine import Cancelled, IndexSettings, Inspector, Planner, Progress
from farewise.engine.acctl import store
from farewise.engine.index.building import EXTRAS

from .conftest import DATE, write_edges


def altered(planner, side, change):
    """An inspector of the planner's index after `change(side)`, saved with a checksum that fits."""
    path = Inspector(planner, DATE).figures().path
    stored = store.load(path, EXTRAS)
    arrays = getattr(stored.index, side)
    arrays = type(arrays)(*(array.copy() for array in arrays))
    change(arrays)
    store.save(path, replace(stored, index=stored.index._replace(**{side: arrays})))
    inspector = Inspector(planner.with_settings(), DATE)
    store.save(path, stored)
    return inspector


def add(position, field, amount):
    def change(side):
        side.labels[field][position] += amount

    return change


@pytest.mark.parametrize("alpha", [1, "1.2"])
def test_a_right_index_passes(planner, alpha):
    inspector = Inspector(planner, DATE, alpha)
    check = inspector.check(queries=25, labels=None)
    assert (check.queries, check.restored, check.faults) == (25, sum(inspector.figures()[3:5]), ())
    assert check.by_index > 0
    assert inspector.check(queries=0, labels=7).restored == 7


@pytest.mark.parametrize("side", ["up", "down"])
def test_any_one_altered_label_of_the_worked_example_is_caught(example, side):
    count = getattr(example.figures(), f"{side}_labels")
    for position in range(count):
        for field, amount in (
            ("cost", 1),
            ("cost", -1),
            ("arrival", 1),
            ("arrival", -1),
            ("departure", 1),
            ("departure", -1),
        ):
            assert altered(example.planner, side, add(position, field, amount)).check(queries=0).faults, (
                position,
                field,
                amount,
            )


def test_one_altered_label_of_a_random_network_is_caught(planner):
    rng, figures = random.Random(2), Inspector(planner, DATE).figures()
    for side, count in (("up", figures.up_labels), ("down", figures.down_labels)):
        for field, amount in (("cost", -1), ("arrival", -1), ("departure", 1), ("cost", 1001), ("arrival", 1001)):
            position = rng.randrange(count)
            check = altered(planner, side, add(position, field, amount)).check(queries=0, labels=None)
            assert check.faults, (side, position, field, amount)


@pytest.mark.parametrize(
    ("pointer", "words"), [(10**6, "outside the index"), (1, "in a circle"), (2, "not its prefix"), (-1, "any path")]
)
def test_a_wrong_pointer_is_named_and_reaches_no_kernel(example, pointer, words):
    def change(side):
        side.labels["pointer"][1] = pointer

    [fault] = altered(example.planner, "up", change).check(queries=0).faults
    assert fault.startswith("Label 1 (L⁺ v4 → v0)") and words in fault


def test_random_queries_catch_a_label_that_is_true_but_not_the_best(tmp_path):
    edges = [("a", "b", 1, 2, 5), ("a", "b", 1, 9, 5)]
    planner = Planner.open(write_edges(tmp_path / "g.csv", edges), index=IndexSettings(order=("a", "b")))
    position = Inspector(planner, DATE).groups("b", "down")[0].label(0).position
    inspector = altered(planner, "down", add(position, "arrival", 7))
    assert inspector.check(queries=0).faults == ()
    assert "disagree from a to b" in inspector.check().faults[0]


def test_a_check_can_be_cancelled(example):
    progress = Progress(lambda stage, share: progress.cancel() if "search" in stage else None)
    with pytest.raises(Cancelled):
        example.check(progress=progress)
