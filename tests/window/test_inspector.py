import csv
import json
import subprocess
import sys

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from farewise.engine import Inspector
from farewise.engine.inspection.model import Check
from farewise.gui.controls.painting import text_width
from farewise.gui.inspector.tree import GroupTree
from farewise.gui.look.theme import DETAIL_BOLD, SPACE_XS
from farewise.gui.map.frame import project
from tests.inspection.conftest import write_edges

from .driver import LEFT, PLAIN
from .peninsula import ODD_NAME, TRIP


def rows(table):
    model = table.model()
    return [[model.index(r, c).data() for c in range(model.columnCount())] for r in range(model.rowCount())]


def click_row(app, table, position):
    table.scrollTo(index := table.model().index(position, 1))
    app.click(table.viewport(), table.visualRect(index).center())


def turn_to(app, title):
    bar = app.workspace.plots.tabs.tabBar()
    [position] = [i for i in range(bar.count()) if bar.tabText(i) == title]
    app.click(bar, bar.tabRect(position).center())
    finish(app)


def pick(app, dropdown, text):
    dropdown.setFocus()
    while steps := dropdown.findText(text) - dropdown.currentIndex():
        app.press("Down" if steps > 0 else "Up")
    finish(app)


def finish(app):
    app.wait(lambda: not app.state.workers.active() and app.workspace.is_settled())


def inspect(app):
    app.press("Ctrl+L")
    finish(app)
    return app.workspace.inspecting.tabs


def trees(inspector):
    return [half.tree for half in inspector.groups.halves.values()]


def details(page):
    return [" ".join(line.text().split()) for line in page.details]


def drawn(app):
    """The ends of each path on the map."""
    lines = app.workspace.map.view.picture.content.overlay._lines
    return [tuple(map(tuple, path.path[[0, -1]].round(3).tolist())) for path, _ in lines]


@pytest.fixture
def example(app):
    """The paper's example, opened from the inspector."""
    inspect(app)
    turn_to(app, "Index")
    app.click("Open the paper’s example")
    finish(app)
    turn_to(app, "Labels")
    return app, app.workspace.inspecting.tabs


def test_it_is_not_loaded_until_it_is_opened():
    code = "import sys, farewise.gui.window.launch; sys.exit(any('.inspector' in name for name in sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_closing_it_gives_the_traveller_the_window_back(app):
    tabs, view, sizes = app.workspace.plots.tabs, app.workspace.map.view, app.workspace.splitter.sizes()
    tags = view.tag_texts()
    assert tabs.count() == 2 and tags
    inspector = inspect(app)
    assert tabs.count() == 7 and inspector.plot.isVisible() and not view.tag_texts()
    app.click("Close the label inspector")
    app.press("Ctrl+B")
    app.enter(app.sidebar.budget.field, "3")
    assert (tabs.count(), app.workspace.splitter.sizes(), sorted(view.tag_texts())) == (2, sizes, sorted(tags))
    assert inspector.session.reading is None and not inspector.plot.isVisible()


def test_the_worked_example_from_its_groups_to_what_alpha_drops(example):
    app, inspector = example
    up, down = trees(inspector)
    assert [row[:4] for row in rows(down)] == [
        ["v0", "rank 0", "1 label", "common"],
        ["3", "10", "14", "8"],
        ["v1", "rank 1", "1 label", "common"],
        ["v2", "rank 2", "1 label", ""],
    ]
    assert rows(up)[1:3] == [["0", "2", "10", "20", "20", "6"], ["1", "3", "10", "22", "22", "6"]]
    assert [group.hub.name for group in up.groups] == ["v0", "v1", "v3", "v4"]

    turn_to(app, "Steps")
    steps = inspector.steps
    assert steps.outcome.text() == "The winning pair meets at v0: 3 → 14, cost 30."
    seen = []
    for _ in range(3):
        app.click("Next")
        seen.append((rows(steps.table)[steps.table.current][4].split(":")[0], details(steps)))
    assert seen == [
        ("Opened", ["L⁺ v4 → v0: 2 labels", "L⁻ v0 → v2: 1 label"]),
        ("Rejected", ["L⁺ label 0 2 → 10 · 20 v4 → v3 → v0", ""]),
        ("Accepted", ["L⁺ label 1 3 → 10 · 22 v4 → v3 → v0", "L⁻ label 3 10 → 14 · 8 v0 → v2"]),
    ]

    turn_to(app, "Two α")
    assert [row[3:] for row in rows(inspector.alpha.table)] == [
        ["20", "", "Kept", "Dropped: label 1 (22) stands for it"],
        ["22", "", "Kept", "Kept, with floor 20"],
    ]
    assert [(bar.label.cost, bar.dropped) for bar in inspector.plot.bars()] == [(20, True), (22, False)]
    app.click("Next group that differs")
    assert "No other group" in inspector.alpha.summary.text()
    pick(app, inspector.alpha.alphas[1], "α = 1.2")
    app.click("Next group that differs")
    assert inspector.alpha.title.text() == "L⁺ v4 → v3"


def test_after_two_alphas_the_plot_and_the_foot_show_the_index_of_the_trip(example):
    app, inspector = example
    turn_to(app, "Two α")
    app.click("Next group that differs")
    app.click("1.2")
    app.wait(lambda: inspector.session.reading and inspector.session.reading.inspector.alpha > 1)
    finish(app)
    assert [bar.label.cost for bar in inspector.plot.bars()] == [20, 22]
    turn_to(app, "Labels")
    assert [bar.label.cost for bar in inspector.plot.bars()] == [22]
    assert details(inspector.groups) == ["L⁺ label 0 3 → 10 · 22 v4 → v3 → v0", ""]
    up = trees(inspector)[0]
    assert rows(up)[up.current][:4] == ["0", "3", "10", "22"]


@pytest.mark.parametrize("size", [(1280, 720), (1024, 530)])
def test_every_page_fits_the_window_and_no_title_is_cut(example, size):
    app, inspector = example
    app.shell.resize(*size)
    for page in ("Index", "Size", "Two α", "Steps", "Labels"):
        turn_to(app, page)
        assert (
            app.shell.size().toTuple() == size
            and app.shell.minimumSizeHint().boundedTo(app.shell.size()) == app.shell.minimumSizeHint()
        )
    for header in (tree.horizontalHeader() for tree in trees(inspector)):
        assert all(header.sectionSize(at) >= header.sectionSizeFromContents(at).width() for at in range(6))
    assert "by the index" in app.workspace.status.answer.text()
    app.press("Ctrl+L")
    assert "index" not in app.workspace.status.answer.text()


def test_a_step_shows_its_labels_whole_and_the_walks_that_make_its_times_add_up(open_window, feed):
    app = open_window(feed, **TRIP | {"origin": "37.442,-122.165", "destination": "37.602,-122.387"})
    page = inspect(app).steps
    turn_to(app, "Steps")
    app.click("Go to the winner")
    _, hub, up, down, decision = rows(page.table)[page.table.current]
    # 111 m and 222 m, at 1.1 m/s, before the train of 08:12 and after its arrival at 08:33.
    assert (up.split("\n")[1], down.split("\n")[1]) == ("first walk 1 min 42 s", "then walk 3 min 23 s")
    assert "arrives at 08:36:23" in decision and "08:10:18 → 08:36:23 with 5 min 5 s on foot" in page.outcome.text()
    winner = page.session.reading.trace.winner.hub
    assert hub.startswith(f"{winner.name}\nrank {winner.rank}") and hub.endswith(winner.ticket)
    for place, cell in ((2, up), (3, down)):
        assert page.table.columnWidth(place) - 2 * SPACE_XS >= text_width(cell.split("\n")[0], DETAIL_BOLD)


def test_the_size_page_splits_the_labels_and_follows_alpha(example):
    app, inspector = example
    page = inspector.size
    turn_to(app, "Size")
    assert rows(page.table)[:2] == [
        ["All", "100.0%", "16", "9", "23", "6"],
        ["v0 (rank 0)", "32.0%", "6", "2", "7", "1"],
    ]
    app.click("1.1")
    app.wait(lambda: "dropped 1 of the exact 25" in page.summary.text())
    pick(app, page.split, "By kind of vertex")
    assert rows(page.table)[1:] == [["Station", "100.0%", "15", "9", "23", "6", "1"]]


def test_a_graph_shows_its_edges_with_the_costs_in_force(example):
    app, inspector = example
    view = app.workspace.map.view
    assert "v4 → v3 then v3 → v0 then v0 → v2" in app.cards[0]
    arrows = {arrow.lines: arrow.heading for arrow in view.picture.content.network.edges.arrows(view.frame())}
    assert arrows["10 → 14 · 8",] == pytest.approx(-arrows["2 → 6 · 7",])  # between v0 and v2
    assert arrows["2 → 5 · 10", "3 → 5 · 12"].real > 0 and len(view.labels().arrowheads) == 9
    assert "6 → 10 · 10" in [label.text for label in view.labels().labels]
    planning = app.state.planning
    extents = [planning.presenter.ride_extent(ride) for ride in planning.journey.rides]
    assert extents == ["takes 2 · costs 12", "takes 4 · costs 10", "takes 4 · costs 8"]
    turn_to(app, "Index")
    pick(app, inspector.index.settings.costs, "Costs A")
    assert "6 → 10 · 4" in [label.text for label in view.labels().labels]


def test_the_trees_filter_sort_and_follow_pointers(example):
    app, inspector = example
    up, down = trees(inspector)
    app.click("Common only")
    assert [[group.hub.name for group in tree.groups] for tree in (up, down)] == [["v0", "v1"]] * 2
    app.click("Common only")
    pick(app, inspector.groups.order, "By size")
    assert [group.hub.name for group in up.groups] == ["v0", "v3", "v1", "v4"]
    app.fill(inspector.groups.filter, "V0")
    header = up.horizontalHeader()
    for costs in (["20", "22"], ["22", "20"]):
        app.click(header.viewport(), QPoint(header.sectionViewportPosition(3) + 20, 8))
        assert [row[3] for row in rows(up)] == ["common", *costs]
    click_row(app, up, 1)
    app.press("Return")
    assert inspector.groups.halves["up"].picker.currentText() == "v3 · not an end of this trip"
    assert details(inspector.groups)[0] == "L⁺ label 6 6 → 10 · 10 v3 → v0"
    app.press("Left")
    assert (up.count, up.current) == (1, 0)
    app.press("Right", "Down")
    assert inspector.session.focus.labels[0].position == 6


def test_the_plot_and_the_map_select_too(example):
    app, inspector = example
    [bar] = [bar for bar in inspector.plot.bars() if bar.label.cost == 20]
    app.click(inspector.plot.viewport(), bar.line.center().toPoint())
    assert trees(inspector)[0].item(trees(inspector)[0].current)[1] == bar.label
    view, hub = app.workspace.map.view, app.state.planning.planner.places.find("v1")
    [pixel] = view.frame().to_screen(project([hub.lat], [hub.lon])).round().astype(int).tolist()
    app.click(view.viewport(), QPoint(*pixel))
    assert details(inspector.groups) == ["L⁺ v4 → v1: 1 label", "L⁻ v1 → v2: 1 label"]
    for layer in ("Map: ranks", "Map: label counts"):
        pick(app, inspector.overlay.picker, layer)
        assert "v5\nHighest rank 5, 4 labels" in [point.tooltip for point in view.picture.content.overlay._points]


def test_a_card_leads_to_its_hub_its_labels_and_their_paths(app):
    app.click_row(app.results.cards, 1)
    app.choose(app.workspace.menus.journey, "Inspect its labels")
    app.activate(app.shell)
    finish(app)
    inspector = app.workspace.inspecting.tabs
    for card, fare in ((1, 225), (0, 600)):
        app.click_row(app.results.cards, card)
        (up_group, up), (down_group, down) = (tree.item(tree.current) for tree in trees(inspector))
        assert up_group.hub == down_group.hub and up.cost + down.cost == fare
        assert (drawn(app)[0][0], drawn(app)[-1][1]) == ((37.443, -122.165), (37.6, -122.387))


def test_settings_rebuild_the_index_and_list_its_figures(example):
    app, inspector = example
    turn_to(app, "Index")
    page = inspector.index
    app.enter(page.settings.names, "v4, v5")
    finish(app)
    assert inspector.session.focus.shown["up"][0].vertex.rank == 0
    app.click(page.settings.prune, QPoint(8, page.settings.prune.height() // 2))
    finish(app)
    pick(app, page.settings.costs, "Costs A")
    assert [row[0] for row in rows(page.table)] == [
        "The file’s costs, given order, α = 1",
        "The file’s costs, given order, α = 1",
        "The file’s costs, given order, no pruning, α = 1",
        "Costs A, given order, no pruning, α = 1",
    ]
    assert rows(page.table)[0][1:5] == ["6", "23", "16", "9"]
    app.enter(page.settings.names, "v4, nowhere")
    finish(app)
    assert "nowhere" in app.banners and "no index" in page.status.text()
    pick(app, page.settings.order, "Random")
    assert rows(page.table)[-1][0] == "Costs A, random, no pruning, α = 1" and not app.banners


def test_the_self_check_says_what_it_found(example, monkeypatch):
    app, inspector = example
    turn_to(app, "Index")
    app.click("Run the self-check")
    assert inspector.index.verdict.text().startswith("Passed. 25 of 25 labels")
    monkeypatch.setattr(Inspector, "check", lambda *_, **__: Check(0, 0, 0, (f"{ODD_NAME} is wrong.",)))
    app.click("Run the self-check")
    assert inspector.index.verdict.text() == f"Failed. {ODD_NAME} is wrong."


def test_the_listed_groups_are_exported(example, tmp_path):
    app, inspector = example
    app.click("Common only")
    for kind in ("CSV", "JSON"):
        app.choose(inspector.groups.export.menu(), f"The listed groups as {kind}…")
        app.give_file(tmp_path / f"out.{kind.lower()}")
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        assert [row["cost"] for row in csv.DictReader(file)] == ["20", "22", "11", "8", "9"]
    assert len(json.loads((tmp_path / "out.json").read_text("utf-8"))["groups"]) == 4


def test_a_huge_group_of_a_graph_opens_without_reading_all_its_rows(app, tmp_path, monkeypatch):
    inspector = inspect(app)
    turn_to(app, "Index")
    app.click("Open a CSV of edges…")
    app.give_file(write_edges(tmp_path / "many.csv", [("a", "b", t, t + 5, 10) for t in range(30_000)]))
    finish(app)
    asked, item = set(), GroupTree.item
    monkeypatch.setattr(GroupTree, "item", lambda tree, position: asked.add(position) or item(tree, position))
    app.click("Open the largest group")
    [tree] = [tree for tree in trees(inspector) if tree.count > 30_000]
    QTest.mouseClick(tree.viewport(), LEFT, PLAIN, tree.visualRect(tree.currentIndex()).center())
    QTest.keyClick(tree, Qt.Key.Key_End, Qt.KeyboardModifier.ControlModifier)
    finish(app)
    app.shell.grab()
    assert tree.current == tree.count - 1
    assert 0 < len(asked) < 100 and len(inspector.plot.bars()) < 1000


def test_it_follows_the_trip_and_says_why_the_search_took_over(example):
    app, inspector = example
    up, down = trees(inspector)
    app.click("1.1")
    finish(app)
    assert rows(up)[:2] == [["v0", "rank 0", "1 label", "common", "", ""], ["0", "3", "10", "22", "20", "5"]]
    app.enter(app.sidebar.budget.field, "28")
    turn_to(app, "Steps")
    assert inspector.steps.outcome.text().endswith("The search took over. The index's best pair is over the budget.")
    app.press("Ctrl+G")
    finish(app)
    assert "Choose From and To" in inspector.steps.note.text() and inspector.steps.note.isVisible()
    assert (len(up.groups), down.count) == (4, 0)
