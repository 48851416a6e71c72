from pathlib import Path

import pytest

from farewise.assets import WORKED_EXAMPLE_ORDER, worked_example
from farewise.engine.cli.settings import parse_size
from tests.feeds import write_feed

DATE = ("--date", "2020-06-01")
TRIP = ("--from", "A", "--to", "C", "--depart", "8:00", "--json")


def test_auto_uses_an_index_once_it_is_there(cli, town, tmp_path):
    assert cli("plan", town, *DATE, *TRIP).records[0]["answered_by"] == "search"
    [built] = cli("index", town, *DATE, "--json").records
    assert built.keys() == {"labels", "bytes", "seconds", "path"}
    assert built["labels"] > 0
    assert Path(built["path"]).is_relative_to(tmp_path / "home") and Path(built["path"]).exists()
    assert cli("plan", town, *DATE, *TRIP).records[0]["answered_by"] == "index"
    assert cli("index", town, *DATE, "--json").records == [built]
    assert built["path"] in cli("index", town, *DATE).out


def test_past_the_memory_limit_the_search_answers(cli, town):
    limit = ("--memory-limit", "100B")
    refused = cli("index", town, *DATE, *limit)
    assert (refused.status, refused.out) == (2, "")
    assert "memory" in refused.err
    outcome = cli("plan", town, *DATE, *TRIP, *limit, "--engine", "index")
    assert (outcome.records[0]["answered_by"], outcome.records[0]["journey"]["fare"]) == ("search", "6.00")
    assert "Answering by search." in outcome.err


def test_an_order_is_the_same_from_a_list_and_from_a_file(cli, tmp_path):
    def path(*options):
        return cli("index", worked_example(), "--json", *options).records[0]["path"]

    (tmp_path / "order.txt").write_text("\r\n".join(WORKED_EXAMPLE_ORDER), encoding="utf-16")
    listed = ("--order", ", ".join(WORKED_EXAMPLE_ORDER))
    assert path(*listed) == path("--order", tmp_path / "order.txt")
    assert len({path(*listed), path(*listed, "--no-prune"), path("--order", "degree")}) == 3


@pytest.mark.parametrize(("text", "size"), [("500MB", 5e8), ("1.5g", 1.5e9), ("1,5 GB", 1.5e9), ("2GiB", 2**31)])
def test_sizes(text, size):
    assert parse_size(text) == size


def test_info_reports_counts_fares_and_warnings(cli, town, tmp_path):
    stops = "stop_id,stop_name,stop_lat,stop_lon\nX,X,1,1\nX,X again,1,1\nY,Y,2,2"
    village = write_feed(tmp_path / "village", "X Y\n8:00 9:00", stops=stops)
    [record] = cli("info", town, village, "--json").records
    first, second = record["feeds"]
    assert (first["name"], first["first_date"], first["last_date"]) == ("town", "2020-01-01", "2020-12-31")
    assert (first["stops"], first["routes"], first["trips"], first["stop_times"]) == (4, 4, 4, 8)
    assert (first["fares"]["priced_share"], first["fares"]["unpriced_routes"]) == (0.75, ["F"])
    assert second["fares"]["version"] == "none"
    assert "child" in [category["id"] for category in record["categories"]]
    assert ("village", "stops.txt", 3) in [(each["feed"], each["file"], each["line"]) for each in record["warnings"]]
    text = cli("info", town, village).out
    assert "Fares v1, 2 fares in USD, 75% of rides priced" in text
    assert "village, stops.txt, line 3: " in text


def test_info_on_a_graph(cli):
    assert "6 vertices, 10 edges" in cli("info", worked_example()).out
