import csv
import io
import sys
import tracemalloc

from farewise.assets import WORKED_EXAMPLE_ORDER, worked_example
from farewise.engine.cli import main
from tests.inspection.conftest import write_edges

EXAMPLE = worked_example(), "--order", ",".join(WORKED_EXAMPLE_ORDER)


def test_inspect_says_what_alpha_dropped_and_where(cli):
    """At α = 1.1 the label from v4 to v0 that costs 22 stands for the one that costs 20."""
    [found] = cli("inspect", *EXAMPLE, "--alpha", "1.1", "--json").records
    assert {hub["name"]: hub["dropped"] for hub in found["hub"] if hub["dropped"]} == {"v0 (rank 0)": 1}
    lines = cli("inspect", *EXAMPLE, "--alpha", "1.1", "--limit", 1).out.splitlines()
    assert lines[0].startswith("24 labels.") and lines[0].endswith("α = 1.1 dropped 1 of the exact 25, or 4.0%.")
    assert [line.split()[-2:] for line in lines[3:6]] == [["By", "hub"], ["(rank", "0)"], ["5", "more"]]
    assert "--limit must be at least 1" in cli("inspect", *EXAMPLE, "--limit", 0).err


def test_a_day_with_no_service_has_no_labels(cli, town):
    assert cli("inspect", town, "--date", "2031-01-01").out.startswith("The index has no labels.")
    assert len(cli("labels", town, "--date", "2031-01-01").out.splitlines()) == 1


def test_labels_prints_each_label_once(cli, town):
    given = town, "--date", "2020-03-02"
    rows = list(csv.DictReader(io.StringIO(cli("labels", *given).out.removeprefix("\ufeff"))))
    total = cli("inspect", *given, "--json").records[0]["total"]
    assert total["up_labels"] and total["down_labels"]
    assert [(row["side"], int(row["position"])) for row in rows] == [
        (side, position) for side in ("up", "down") for position in range(total[f"{side}_labels"])
    ]


def test_labels_never_holds_its_table(tmp_path, monkeypatch):
    edges = [(f"n{n}", f"n{n + 1}", t + n, t + n + 1, 1) for n in range(150) for t in range(40)]
    graph, table = str(write_edges(tmp_path / "line.csv", edges)), tmp_path / "labels.csv"
    header_written = []

    class Output(io.FileIO):
        def write(self, piece):
            if not header_written:  # from here on, so that the index itself is not counted
                header_written.append(tracemalloc.start())
            return super().write(piece)

    with io.TextIOWrapper(Output(table, "w")) as output:
        monkeypatch.setattr(sys, "stdout", output)
        assert main(["labels", graph]) == 0
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert 0 < peak < table.stat().st_size / 5
