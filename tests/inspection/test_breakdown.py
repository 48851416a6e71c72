from collections import Counter

import pytest

from farewise.engine import InputError, Inspector, Planner
from farewise.engine.inspection import SPLITS, LabelShare
from tests.window.peninsula import write_peninsula

from .conftest import DATE


def counted(inspector, key):
    """Labels by a key of their group, from the groups themselves."""
    counts = Counter()
    for group in inspector.all_groups():
        counts[key(group)] += len(group.labels)
    return counts


def test_the_worked_example_by_hub(example):
    """v0 is the hub of its own two labels, of those up from v1, v2, v3 and v4 (two), and of the one down to v2."""
    found = example.breakdown(1)
    assert found.splits["hub"] == (
        LabelShare("v0 (rank 0)", 1, 7, 6, 2, None),
        LabelShare("5 more", 5, 16, 10, 7, None),
    )
    assert found.splits["vertex_kind"] == (found.total._replace(name="Station"),)
    with pytest.raises(InputError):
        example.breakdown(-1)


def test_every_split_adds_up_and_agrees_with_the_groups(planner):
    exact, thinned = (Inspector(planner, DATE, alpha) for alpha in (1, 2))
    found, figures = thinned.breakdown(10**6), thinned.figures()
    before, after = (counted(each, lambda group: group.hub.title) for each in (exact, thinned))
    assert {share.name: (share.labels, share.dropped) for share in found.splits["hub"]} == {
        hub: (after[hub], before[hub] - after[hub]) for hub in before
    }
    sums = [figures.groups, figures.up_labels, figures.down_labels, before.total() - after.total()]
    for each in (found, thinned.breakdown(2)):
        assert list(each.splits) == list(SPLITS) and list(each.total[2:]) == sums
        for shares in each.splits.values():
            assert [sum(column) for column in list(zip(*shares, strict=True))[2:]] == sums
            assert len({share.name for share in shares}) == len(shares)
    for role in ("hub", "vertex"):
        tickets = Counter()
        for share in found.splits[f"{role}_ticket"]:
            tickets[share.name.partition(" (state")[0]] += share.labels
        assert tickets == counted(thinned, lambda group, role=role: getattr(group, role).ticket or "No ticket")


def test_labels_up_are_held_where_riders_board_and_labels_down_where_they_alight(tmp_path):
    found = Inspector(Planner.open(write_peninsula(tmp_path / "feed")), DATE).breakdown()
    assert {share.name: (share.up_labels, share.down_labels) for share in found.splits["vertex_kind"]} == {
        "Ready to board": (found.total.up_labels, 0),
        "Just alighted": (0, found.total.down_labels),
    }
    assert found.ends.vertices == 6  # three stops to leave from, and three to arrive at


def test_it_does_not_build_the_exact_index_to_say_what_alpha_dropped(tmp_path):
    planner = Planner.open(write_peninsula(tmp_path / "feed"))
    found = Inspector(planner, DATE, 3).breakdown()
    assert found.total.dropped is None and "not known" in found.text and not planner.has_index(DATE)
