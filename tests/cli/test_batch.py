import itertools
import threading

import pytest

from farewise.engine.cli.parallel import in_order


@pytest.fixture
def batch(cli, town, tmp_path):
    def run(text, *options, encoding="utf-8"):
        (tmp_path / "queries.csv").write_text(text, encoding=encoding)
        return cli("batch", town, "--date", "2020-06-01", "--queries", tmp_path / "queries.csv", *options)

    return run


def fares(outcome):
    return [record["journey"] and record["journey"]["fare"] for record in outcome.records]


@pytest.mark.parametrize("engine", ["search", "index"])
def test_rows_are_answered_in_order(batch, engine):
    rows = "x,A,C,8:00,,\nx,A,C,,9:30,2\nx,A,C,8:00,9:30,1\n" * 120
    outcome = batch("note,from,to,depart,arrive,budget\n" + rows, "--engine", engine)
    assert fares(outcome) == ["6.00", "2.00", None] * 120
    assert {record["answered_by"] for record in outcome.records if record["journey"]} == {engine}


def test_a_bad_row_gets_an_error_and_the_rest_go_on(batch):
    outcome = batch("from,to,depart,budget\nZ,C,8:00,\nA,C,soon,\nA,C,,\nA,C,8:00,5,50\nA,,8:00,\nA,C,8:00,5\n")
    assert fares(outcome) == [None] * 5 + ["2.00"]
    causes = ["from: No stop", 'depart: "soon"', "Give a time", "Line 5 has 5 cells", "to: No stop"]
    assert [record["error"][: len(cause)] for record, cause in zip(outcome.records, causes, strict=False)] == causes


def departures(outcome):
    return [record["journey"]["departure"][:10] if record["journey"] else record["error"] for record in outcome.records]


@pytest.mark.parametrize(
    ("rows", "dates"),
    [
        (["02/06/2020,8:00,", "13/06/2020,8:00,"], ["2020-06-02", "2020-06-13"]),
        (["6/2/2020 12:00:00 AM,8:00,", "6/13/20,8:00,"], ["2020-06-02", "2020-06-13"]),
        ([",02/06/2020 08:00,", ",,13/06/2020 09:30"], ["2020-06-02", "2020-06-13"]),
        (["2020-06-02 08:00:00,,", "43985,12/30/1899 8:00 AM,"], ["2020-06-02", "2020-06-03"]),
        ([",2020-06-02T23:00,2020-06-03 09:30"], ["2020-06-03"]),
    ],
)
def test_a_spreadsheets_dates(batch, rows, dates):
    assert departures(batch("from,to,date,depart,arrive\n" + "".join(f"A,C,{row}\n" for row in rows))) == dates


def test_dates_that_the_file_does_not_settle_are_errors(batch):
    rows = "02/06/2020,8:00", "13/06/2020,8:00", "06/14/2020,8:00", "2020-06-02,2020-06-03 8:00"
    found = departures(batch("from,to,date,depart\n" + "".join(f"A,C,{row}\n" for row in rows)))
    assert (
        "ambiguous" in found[0] and found[1:3] == ["2020-06-13", "2020-06-14"] and "not on the row's date" in found[3]
    )


def test_an_id_is_echoed(batch):
    outcome = batch("ID,from,to,depart\n007,A,C,8:00\nlost,Z,C,8:00\n,A,C,8:00\n")
    assert [record.get("id") for record in outcome.records] == ["007", "lost", None] and "ignored" not in outcome.err


def test_an_agenda_takes_a_spreadsheets_dates(cli, town, tmp_path):
    (path := tmp_path / "trips.csv").write_text("from;to;depart\nA;C;02/06/2020 08:00\nA;C;13/06/2020 08:00\n")
    [answer] = cli("agenda", town, "--trips", path, "--json").records
    assert [trip["journey"]["departure"][:10] for trip in answer["trips"]] == ["2020-06-02", "2020-06-13"]


def test_a_file_from_a_spreadsheet(batch):
    assert fares(batch("From;To;Depart;Budget\r\nA;C;8:00:00 AM;5,50\r\n;;;\r\n", encoding="utf-16")) == ["2.00"]


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("", "", "empty"),
        ("from,depart\nA,8:00\n", "", "column"),
        ("from,to,depart\nA,C,8:00\n", "--alpha 0", "Alpha must be"),
        ("from,to,depart\nA,C,8:00\n", "--via Z", '"Z"'),
        ("from,to,depart\nA,C,8:00\n", "--avoid-operator Nobody", "Nobody"),
    ],
)
def test_what_spoils_every_row_is_refused_once(batch, text, options, cause):
    status, out, err = batch(text, *options.split())
    assert (status, out) == (2, "")
    assert cause in err


def test_rows_are_worked_on_at_once():
    both = threading.Barrier(2, timeout=60)
    assert sorted(in_order(lambda _: both.wait(), iter("ab"), 2)) == [0, 1]


def test_endless_input_is_not_read_far_ahead():
    numbers = itertools.count()
    results = in_order(str, numbers, 2)
    assert list(itertools.islice(results, 3)) == ["0", "1", "2"]
    results.close()
    assert next(numbers) < 1000


def test_a_failure_to_read_comes_after_the_results_before_it():
    results = in_order(str, (1 // number for number in (1, 0)), 2)
    assert next(results) == "1"
    with pytest.raises(ZeroDivisionError):
        next(results)


@pytest.mark.parametrize(
    "name", ["Budget (€)", "budget [USD]", "Budget €", "budget_eur", "Budget in $", "max_fare", "Max. fare", "MaxFare"]
)
def test_other_names_for_the_budget(batch, name):
    outcome = batch(f"Origin,To:,Departure time (HH:MM),{name}\nA,C,8:00,5\n")
    assert (fares(outcome), "ignored" in outcome.err) == (["2.00"], False)


def test_every_column_that_is_not_read_is_named(batch):
    outcome = batch(
        "id,from,to,arrive by,Budget (cents),fare,depart (UTC),budget_old,to_y\n1,A,C,8:45,500,2,8:20,2,1\n"
    )
    assert fares(outcome) == ["6.00"]
    assert 'columns "budget_(cents)", "fare", "depart_(utc)", "budget_old", "to_y" are ignored' in outcome.err


@pytest.mark.parametrize("engine", ["search", "index"])
def test_each_row_may_have_its_own_date(batch, engine):
    dates = ["2020-07-04", "", "5 Jul 2020", "01/02/2020", "2022-01-01", "1.1.2022"]
    outcome = batch("from,to,depart,Date\n" + "".join(f"A,C,8:00,{date}\n" for date in dates), "--engine", engine)
    days = [record["journey"] and record["journey"]["departure"][:10] for record in outcome.records]
    assert days == ["2020-07-04", "2020-06-01", "2020-07-05", None, None, None]
    assert outcome.records[3]["error"].startswith('date: "01/02/2020" is ambiguous')
    assert outcome.err.count("No service on Saturday 2022-01-01") == 1
