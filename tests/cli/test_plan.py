import pytest

from farewise.assets import WORKED_EXAMPLE_ORDER, worked_example
from tests.feeds import write_feed

TRIP = ("--from", "A", "--to", "C", "--date", "2020-06-01")


def brief(journey):
    return journey and f"{journey['departure'][11:16]} {journey['arrival'][11:16]} {journey['fare']}"


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--depart 8am", "08:10 08:30 6.00"),
        ("--depart 8:00 --budget $5", "08:05 09:00 2.00"),
        ("--depart 8:00 --budget 1,99", None),
        ("--arrive 9:00", "08:10 08:30 6.00"),
        ("--depart 8:00 --arrive 8:29", None),
        ("--depart 8:00 --cheapest", "08:05 09:00 2.00"),
        ("--depart 8:00 --avoid-mode Rail,tram", "08:05 09:00 2.00"),
        ("--depart 8:00 --avoid-operator Agency", None),
        ("--depart 8:00 --wheelchair", "08:05 09:00 2.00"),
        ("--depart 8:00 --via B", "08:05 09:00 2.00"),
        ("--depart 8:00 --budget 5 --max-changes 0", None),
        ("--depart 8:00 --arrive 12:00 --budget 5 --min-change 601", None),
        ("--depart 8:00 --arrive 12:00 --budget 5 --spare-time 480", "08:05 09:00 2.00"),
        ("--depart 8:00 --arrive 12:00 --budget 5 --spare-time 481", None),
        ("--depart 8:00 --from -33.905,151.2 --end-walk 600", "08:01 08:30 6.00"),
        ("--depart 8:00 --category child", "08:10 08:30 1.50"),
        ("--depart 8:00 --pass Agency --budget 0", "08:10 08:30 0.00"),
        ("--depart 8:00 --currency EUR --rate USD=0.925", "08:10 08:30 5.55"),
        ("--depart 8:00 --own-fare town:flat=1,25,minutes=60 --via B", "08:05 09:00 1.25"),
        ("--depart 8:00 --own-fare town:bus=1,rail=9 --budget 8", "08:05 09:00 2.00"),
        ("--depart 8:00 --to D --unpriced-fare 1", "08:05 09:40 3.00"),
        ("--depart 8:00 --to D --unpriced-fare 1 --unpriced-fare town:3", "08:05 09:40 5.00"),
        ("--depart 8:00 --from -33.9009,151.2", "08:08 08:30 6.00"),
        ("--depart 8:00 --from -33.9009,151.2 --walk-speed 0.5", "08:06 08:30 6.00"),
    ],
)
def test_each_option_reaches_the_answer(cli, town, options, expected):
    [record] = cli("plan", town, *TRIP, "--json", *options.split()).records
    assert brief(record["journey"]) == expected


def test_the_json_of_a_journey(cli, town):
    [record] = cli("plan", *TRIP, "--from=-33.9009,151.2", "--depart=8", "--budget=2", "--json", town).records
    journey = record["journey"]
    assert record["answered_by"] == "search"
    assert (journey["arrival"], journey["fare"], journey["currency"]) == ("2020-06-01T09:00:00+09:00", "2.00", "USD")
    assert (journey["estimated"], journey["over_budget"]) == (False, False)
    legs = [(leg["mode"], leg["from"]["id"], leg["to"]["id"]) for leg in journey["legs"]]
    assert legs == [("walk", None, "town:A"), ("bus", "town:A", "town:B"), ("bus", "town:B", "town:C")]
    assert [(ticket["price"], ticket["legs"]) for ticket in journey["tickets"]] == [("2.00", [1, 2])]
    walk, *rides = journey["legs"]
    assert (walk["straight"], [ride["spare"] for ride in rides]) == (True, [None, 480])


def test_alternatives_are_given_with_their_reasons(cli, tmp_path):
    hourly = write_feed(tmp_path / "hourly", "route A C\nr 8:10 8:30\nr 9:10 9:30")
    asked = ("plan", hourly, *TRIP, "--depart", "8:00", "--alternatives")
    [record] = cli(*asked, "--json").records
    assert [(each["reason"], each["departure"][11:16]) for each in record["alternatives"]] == [
        ("next departure", "09:10")
    ]
    assert "Next departure:\n09:10 -> 09:30" in cli(*asked).out


def test_the_text_of_a_journey(cli, town):
    assert cli("plan", town, *TRIP, "--depart", "8:00", "--budget", "5").out.splitlines() == [
        "A to C, Monday 2020-06-01",
        "",
        "08:05 -> 09:00  55 min, 2.00 USD, 1 change",
        "  08:05  A",
        "           bus 1 to B, Agency, 1 stop, 20 min",
        "  08:25  B",
        "  08:35  B",
        "           bus 2 to C, Agency, 1 stop, 25 min",
        "  09:00  C",
        "  Ticket: 2.00 USD, Agency ticket, for 1, 2",
    ]


def test_the_front_marks_what_is_over_budget(cli, town):
    [record] = cli("plan", town, *TRIP, "--depart", "8:00", "--budget", "5", "--front", "--json").records
    assert [(each["fare"], each["over_budget"]) for each in record["front"]] == [("6.00", True), ("2.00", False)]
    assert record["journey"] == record["front"][1]


def test_too_small_a_budget_names_the_cheapest(cli, town):
    outcome = cli("plan", town, *TRIP, "--depart", "8:00", "--budget", "1")
    assert outcome.status == 0
    assert "No journey for 1.00 USD. The cheapest is 08:05 -> 09:00  55 min, 2.00 USD" in outcome.out


def test_an_expired_feed_is_planned_on_a_date_that_it_covers(cli, town):
    outcome = cli("plan", town, "--from", "A", "--to", "C", "--depart", "8:00", "--json")
    assert outcome.records[0]["journey"]["departure"].startswith("2020-12-")
    assert "No service today; the feed runs from 2020-01-01 to 2020-12-31. Using" in outcome.err


def test_a_date_without_service_is_not_replaced(cli, town):
    outcome = cli("plan", town, *TRIP, "--date", "2021-06-01", "--json")
    assert outcome.records[0]["journey"] is None
    assert "No service on Tuesday 2021-06-01; the feed runs from 2020-01-01 to 2020-12-31." in outcome.err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--from Z", '--from: No stop has the name or id "Z"'),
        ("--depart 8:61", '--depart: "8:61" is not a time'),
        ("--date 2020-02-30", "--date: "),
        ("--budget lots", '--budget: "lots" is not an amount'),
        ("--budget -1", "cannot be negative"),
        ("--alpha 0.9", "0.9"),
        ("--alpha nan", "nan"),
        ("--max-walk far", "--max-walk: "),
        ("--walk-speed 0", "walking speed"),
        ("--max-changes -1", "cannot be negative"),
        ("--avoid-mode horse", "horse"),
        ("--avoid-operator Nobody", "Nobody"),
        ("--via Z", '"Z"'),
        ("--category pirate", "pirate"),
        ("--own-fare flat=2", "is not a fare"),
        ("--own-fare town:flat=2,minutes=x", "is not a whole number"),
        ("--own-fare city:flat=2", "city"),
        ("--rate CAD", "is not a rate"),
        ("--memory-limit 5", "is not a size"),
        ("--order best", "--order: "),
        ("--colour", "no option '--colour'"),
        ("missing.zip", "missing.zip"),
    ],
)
def test_bad_input_exits_with_2_and_names_the_cause(cli, town, options, cause):
    status, out, err = cli("plan", town, *TRIP, *options.split())
    assert (status, out) == (2, "")
    assert cause in err


def test_a_category_that_changes_nothing_is_pointed_out(cli, town):
    trip = ("plan", town, "--date", "2020-06-01", "--depart", "8:00", "--category", "child", "--from")
    assert "changes nothing" not in cli(*trip, "A", "--to", "C").out
    assert cli(*trip, "C", "--to", "D").out.endswith("changes nothing on this trip. It is honoured by Agency.\n")


def test_a_ticket_names_its_medium(cli, tmp_path):
    products = "fare_product_id,fare_product_name,fare_media_id,amount,currency\none,Single,card,2,USD"
    files = {"fare_leg_rules": "fare_product_id\none", "fare_media": "fare_media_id,fare_media_name\ncard,Town Card"}
    feed = write_feed(tmp_path / "town", "A B\n8:00 8:10", fare_products=products, **files)
    trip = ("plan", feed, "--from", "A", "--to", "B", "--depart", "7:00")
    assert "  Ticket: 2.00 USD, Single (Town Card), for t1" in cli(*trip).out
    assert cli(*trip, "--json").records[0]["journey"]["tickets"][0]["medium"] == "Town Card"


def test_feed_text_stays_text(cli, tmp_path):
    name = "[red]駅\x1b[2J\x9b%s{0}"
    feed = write_feed(tmp_path, "A C\n8:00 8:30", stops=f"stop_id,stop_name,stop_lat,stop_lon\nA,{name},1,1\nC,C,2,2")
    answer, error = cli("plan", feed, *TRIP, "--depart", "7:00").out, cli("plan", feed, *TRIP, "--from", "red").err
    for text in (answer, error):
        assert "[red]駅" in text and "%s{0}" in text
        assert all(line.isprintable() for line in text.split("\n"))


@pytest.mark.parametrize("engine", ["search", "index"])
@pytest.mark.parametrize(
    ("question", "expected"),
    [("--to v2 --depart 3 --budget 30", (3, 14, "30")), ("--to v0 --arrive 10 --budget 21", (2, 10, "20"))],
)
def test_the_worked_example_has_plain_times(cli, engine, question, expected):
    options = ("--engine", engine, "--order", ",".join(WORKED_EXAMPLE_ORDER), "--json")
    [record] = cli("plan", worked_example(), "--from", "v4", *question.split(), *options).records
    assert (record["journey"]["departure"], record["journey"]["arrival"], record["journey"]["fare"]) == expected
    assert record["answered_by"] == engine


def test_an_answer_over_budget_comes_with_the_exact_one(cli):
    question = ("--from", "v4", "--to", "v0", "--arrive", "10", "--budget", "21", "--alpha", "1.1", "--engine", "index")
    arguments = ("plan", worked_example(), *question, "--order", ",".join(WORKED_EXAMPLE_ORDER))
    [record] = cli(*arguments, "--json").records
    assert (record["journey"]["fare"], record["journey"]["over_budget"]) == ("22", True)
    assert record["within_budget"]["fare"] == "20"
    assert "The best within the budget:\n2 -> 10  takes 8, 20 points" in cli(*arguments).out


def test_a_point_on_a_stop_is_not_told_to_walk_there(cli, town):
    trip = ("plan", town, "--from", "-33.9,151.2", "--to", "-33.9,151.3", "--date", "2020-03-04", "--depart", "8:00")
    steps = cli(*trip).out.splitlines()[3:6]
    assert [step.split()[:2] for step in steps] == [["08:10", "A"], ["rail", "T"], ["08:30", "C"]]
    assert [leg["mode"] for leg in cli(*trip, "--json").records[0]["journey"]["legs"]] == ["walk", "rail", "walk"]


def test_a_point_far_from_every_stop_is_named(cli, town):
    outcome = cli("plan", town, "--from", "A", "--to", "Farm@-34.8,151.3", "--date", "2020-03-04", "--depart", "8:00")
    assert outcome.out.endswith("No journey.\nThe feeds do not reach Farm. Their nearest stop is C, 100 km away.\n")
