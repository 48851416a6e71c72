import csv
import datetime
import io
import json
from pathlib import Path

import pytest

from farewise.engine import IndexSettings, InputError, Inspector, Planner, Query
from farewise.engine.acctl import store
from farewise.engine.index.building import EXTRAS
from farewise.engine.inspection.table import csv_line
from tests.window.peninsula import ODD_NAME, write_peninsula

from .conftest import DATE, write_edges


def table(groups):
    return {group.hub.name: group.labels[["departure", "arrival", "cost"]].tolist() for group in groups}


def read_csv(text):
    return list(csv.DictReader(io.StringIO(text.encode().decode("utf-8-sig"))))


def test_the_groups_of_the_worked_example(example):
    ups, downs = example.groups("v4", "up"), example.groups("v2", "down")
    assert table(ups) == {
        "v0": [(2, 10, 20), (3, 10, 22)],
        "v1": [(4, 11, 11)],
        "v3": [(2, 5, 10), (3, 5, 12)],
        "v4": [(0, 0, 0)],
    }
    assert table(downs) == {"v0": [(10, 14, 8)], "v1": [(12, 17, 9)], "v2": [(0, 0, 0)]}
    assert [group.hub.rank for group in ups] == [0, 1, 3, 4]
    label = ups[0].label(1)
    assert example.path(label)[2:] == (3, 10, 22, "v4 → v3 → v0")
    prefix = example.label("up", label.pointer)
    assert (str(prefix.group), prefix.departure, prefix.arrival, prefix.cost) == ("L⁺ v3 → v0", 6, 10, 10)


@pytest.mark.parametrize("alpha", [1, "1.3"])
def test_every_row_equals_the_arrays_in_the_file(planner, alpha):
    inspector = Inspector(planner, DATE, alpha)
    figures = inspector.figures()
    index, sizes = store.load(figures.path, EXTRAS).index, []
    for name, side in (("up", index.up), ("down", index.down)):
        for vertex in range(len(index.order)):
            for hub, first, timed, last, *_ in side.groups[side.first[vertex] : side.first[vertex + 1]].tolist():
                sizes.append(last - first)
                for position in range(first, last):
                    departure, arrival, cost, pointer = side.labels[position].item()
                    if name == "up" and position >= timed:
                        departure, arrival = -arrival, -departure
                    floor = side.floors[position] if len(side.floors) else cost
                    group, *row = inspector.label(name, position)
                    assert row == [position, departure, arrival, cost, floor, pointer, position < timed]
                    assert (group.vertex.number, group.hub.number, len(group.labels)) == (
                        vertex,
                        index.order[hub],
                        sizes[-1],
                    )
    assert (figures.groups, len(figures.largest.labels)) == (len(sizes), max(sizes))
    assert figures.up_labels + figures.down_labels == inspector.by_stop()["labels"].sum() == sum(sizes)


def test_rows_cannot_be_written(example):
    with pytest.raises(ValueError, match="read-only"):
        example.groups("v4", "up")[0].labels["cost"][0] = 0


def test_ranks_and_label_counts_by_stop(example):
    found = dict(zip((stop.name for stop in example.planner.stops), example.by_stop().tolist(), strict=True))
    assert {name: rank for name, (rank, _) in found.items()} == {f"v{rank}": rank for rank in range(6)}
    assert found["v4"][1] == 7


def test_a_path_is_unbroken_on_the_ground(planner):
    inspector = Inspector(planner, DATE)
    figures = inspector.figures()
    for side, count in (("up", figures.up_labels), ("down", figures.down_labels)):
        for position in range(0, count, 1 + count // 60):
            label = inspector.label(side, position)
            path, ends = inspector.path(label), (label.group.vertex, label.group.hub)
            assert (path.vertices[0], path.vertices[-1]) == (ends if side == "up" else ends[::-1])
            assert path.departure >= label.departure and path.arrival <= label.arrival and path.cost <= label.cost
            assert label.any_time != any(stretch.route for stretch in path.stretches)
            if planner.costs == "fares":
                starts = [stretch.stops[0] for stretch in path.stretches] + [path.vertices[-1].stop]
                assert starts == [path.vertices[0].stop] + [stretch.stops[-1] for stretch in path.stretches]


def test_hubs_and_paths_are_put_into_words(tmp_path):
    planner, date = Planner.open(write_peninsula(tmp_path / "line")), datetime.date(2030, 5, 15)
    inspector, query = Inspector(planner, date), Query("Palo Alto", "Millbrae", date, 8 * 3600)
    train, bus = (inspector.behind(query, journey) for journey in planner.front(query).journeys[:2])
    assert (train[3:], bus[3:]) == ((29_520, 30_780, 600), (29_820, 34_740, 225))
    assert (bus.up.group.vertex.name, bus.down.group.vertex.name) == (
        "Palo Alto, ready to board",
        "Millbrae, just alighted",
    )
    paths = inspector.path(bus.up), inspector.path(bus.down)
    assert "Millbrae, on board Bus" in [vertex.name for path in paths for vertex in path.vertices]
    assert any(path.text.endswith(", Bus to Millbrae") for path in paths)


def test_mark_prune_on_the_worked_example(example):
    group = example.groups("v4", "up")[0]
    pruning = example.pruning(group, 1.1)
    assert [each.tolist() for each in pruning[2:]] == [[-1, 20], [1, 1], [False, True]]
    assert example.pruning(group, "1.05").floors.tolist() == [20, 22]


def test_what_is_said_to_stay_is_what_the_thinned_index_holds(planner):
    planner.build_index(DATE)  # so that the other is thinned from it
    thinned = Inspector(planner, DATE, "1.5")
    for side in ("up", "down"):
        for group in (group for place in planner.places.all for group in thinned.groups(place, side)):
            exact, _, floors, heirs, stored = thinned.pruning(group, "1.5")
            rows, kept = exact.labels, floors >= 0
            assert stored[kept].all() and kept[heirs].all()
            assert rows["cost"][stored].tolist() == group.labels["cost"].tolist()
            assert floors[kept].tolist() == group.labels["floor"][kept[stored]].tolist()
            assert (rows["departure"][heirs] >= rows["departure"]).all()
            assert (rows["arrival"][heirs] <= rows["arrival"]).all()
            assert (2 * rows["cost"][heirs] <= 3 * rows["cost"]).all()


def test_a_dropped_label_stays_as_the_prefix_of_another(tmp_path):
    edges = [("a", "b", 1, 5, 100), ("a", "b", 1, 4, 105), ("b", "c", 6, 7, 0)]
    planner = Planner.open(write_edges(tmp_path / "g.csv", edges), index=IndexSettings(order=("a", "b", "c")))
    inspector = Inspector(planner, DATE)
    pruning = inspector.pruning(inspector.groups("b", "down")[0], 1.1)
    assert (pruning.floors.tolist(), pruning.stored.tolist()) == ([-1, 100], [True, True])


def test_exports_read_back_and_keep_a_formula_as_text(tmp_path):
    edges = [("=1+1", "東京", 1, 3, 10), ("東京", "=1+1", 4, 6, 2)]
    inspector = Inspector(Planner.open(write_edges(tmp_path / "g.csv", edges)), DATE)
    groups = [
        group for name in ("=1+1", "東京") for group in inspector.groups(name, "up") + inspector.groups(name, "down")
    ]
    expected = [(group.vertex.name, *row) for group in groups for row in group.labels[["departure", "cost"]].tolist()]
    assert {("=1+1", 0, 0), ("東京", 0, 0)} < set(expected)
    rows = [(row["vertex_name"], int(row["departure"]), int(row["cost"])) for row in read_csv(inspector.as_csv(groups))]
    assert rows == [(name.replace("=", "'="), *rest) for name, *rest in expected]
    read = json.loads(inspector.as_json(groups))["groups"]
    assert [(g["vertex"]["name"], each["departure"], each["cost"]) for g in read for each in g["labels"]] == expected


def test_csv_keeps_formulas_as_text_and_numbers_as_numbers():
    row = ["=1+1", "+1", "-A", "@B", " =2", ODD_NAME, "a;=1\nb", -5]
    [cells] = csv.reader(io.StringIO(csv_line(row)))
    assert cells == ["'=1+1", "'+1", "'-A", "'@B", "' =2", ODD_NAME, "a;=1\nb", "-5"]


def test_the_json_format_is_still_version_1(example):
    fixture = Path(__file__).parents[1] / "fixtures" / "labels-1.json"
    assert json.loads(example.as_json(example.groups("v4", "up")[:1])) == json.loads(fixture.read_text("utf-8"))


def test_wrong_arguments_are_named(example):
    for call, words in (
        (lambda: example.groups("v4", "left"), "Unknown side 'left'"),
        (lambda: example.groups("nowhere", "up"), "nowhere"),
        (lambda: example.label("up", -1), "no label -1"),
        (lambda: example.label("down", 9), "no label 9"),
        (lambda: example.pruning(example.groups("v4", "up")[0], 0.5), "Alpha"),
        (lambda: example.check(queries=-1), "negative"),
    ):
        with pytest.raises(InputError, match=words):
            call()


def test_a_date_without_service_has_an_index_with_nothing_to_find(tmp_path):
    date = datetime.date(1999, 5, 15)
    inspector = Inspector(Planner.open(write_peninsula(tmp_path / "line")), date)
    assert inspector.trace(Query("Palo Alto", "Millbrae", date, 0)).winner is None
    assert inspector.check()[::3] == (0, ())
    assert inspector.by_stop()["labels"].sum() == sum(inspector.figures()[3:5])
