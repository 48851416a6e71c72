"""The reference's rules, one by one."""

import datetime as dt
from dataclasses import replace

import pytest

from farewise.engine import AgendaTrip, InputError, Offer, Options, Party, Planner, Query
from farewise.engine.live.decoding import EncodedUpdate
from farewise.engine.planner.live import runs_of
from tests.captures import alert, at, capture, update, vehicle
from tests.fares.oracle import seconds
from tests.feeds import write_feed
from tests.journeys.city import DATE, v1

from .conftest import DAY, GRID, unix

HEADWAY = "trip_id,start_time,end_time,headway_secs,exact_times\nt1,8:00:00,9:00:00,1200,{}"


def times(city, origin="A", depart="7:00"):
    """Of the first departure: when it leaves, and reaches each later stop."""
    leg = city.planner.departure_board(city.query(origin, origin, depart), 1)[0]
    return " ".join(f"{leg.departure + dt.timedelta(seconds=offset):%H:%M}".lstrip("0") for offset in leg.offsets)


def board(city, stop="A"):
    legs = city.planner.departure_board(city.query(stop, stop, "7:00"), 9)
    return [f"{leg.departure:%H:%M} {leg.cancellation}".strip() for leg in legs if leg.departure.date() == DATE]


@pytest.mark.parametrize(
    ("stops", "delay", "expected"),
    [
        ([at("B", 300)], None, "8:00 8:15 8:25 8:35"),
        ([at(2, 300), at(4, 60)], None, "8:00 8:15 8:25 8:31"),
        ([at("B", 60, time=unix("8:17"), events=["departure"])], None, "8:00 8:15 8:25 8:35"),
        ([at("A", 300), at("B", relation="SKIPPED")], None, "8:05 8:15 8:25 8:35"),
        ([at("A", 300), at("C", relation="NO_DATA")], None, "8:05 8:15 8:25 8:35"),
        ([at("A", 300), at("B", relation="NO_DATA")], None, "8:05 8:15 8:23 8:33"),
        ([at("A", -120), at("B", relation="NO_DATA")], None, "7:58 8:10 8:20 8:30"),
        ([at("A", -180)], None, "7:57 8:07 8:20 8:30"),
        ([at("B", -180, events=["arrival"])], None, "8:00 8:07 8:20 8:30"),
        ([at("C", 0)], 180, "8:03 8:13 8:20 8:30"),
        ([at("A", 1800), at("D", 300)], None, "8:30 8:35 8:35 8:35"),
        ([at("B", 900), at("C", 0)], None, "8:00 8:25 8:27 8:30"),
        ([at("B", -720)], None, "7:58 7:58 8:08 8:18"),
        (
            [at("A", 60), at("B", 2**31 - 1), at("C", time=5), at("D", time=unix("8:32") * 1000)],
            None,
            "8:01 8:11 8:21 8:32",
        ),
    ],
)
def test_delays_propagate(live, stops, delay, expected):
    assert times(live(update("t1", *stops, delay=delay))) == expected


def test_a_leg_says_what_is_predicted(live):
    city = live(update("t1", at("B", relation="SKIPPED"), at("C", 120)))
    [leg] = city.journey("A", "D", "7:00").legs
    assert (leg.departure_delay, leg.arrival_delay, leg.added, leg.notes) == (None, 120, False, ("Does not stop at B",))
    assert city.plan("A", "B", "7:00") == "A 9:00 t2 B 9:10 = ~1"
    assert board(city, "B") == ["08:12 does not stop", "09:10"]
    assert len(city.planner.path(leg)) == 4


def test_cancelled_runs_are_shown_and_deleted_ones_are_not(live):
    city = live(update("t1", at("A", 60), relation="CANCELED"), update("t2", relation="DELETED"))
    assert board(city) == ["08:00 cancelled"]
    assert city.plan("A", "D", "7:00") == "A 8:00+1 t1 D 8:30+1 = ~1"


def test_a_delay_that_outlasts_a_ticket_changes_the_fare_and_the_answer(live):
    grid = "trip route A B C\nt1 red 8:00 8:10 -\nt2 blue - 8:25 8:40\nt3 green 8:05 - 9:30"
    fares = "fare_id,price,currency_type,payment_method,transfers,transfer_duration\nsingle,2.00,USD,0,,1800"
    city = live(update("t2", at("B", 600)), grid=grid, fare_attributes=fares)
    assert city.plan("A", "C", "7:00") == "A 8:00 t1 B 8:10, B 8:35 t2 C 8:50 = 4.00"
    assert city.plan("A", "C", "7:00", budget="2") == "A 8:05 t3 C 9:30 = 2.00"
    assert city.scheduled.plan(city.query("A", "C", "7:00")).journey.fare == 200


def test_the_index_answers_only_clear_of_the_live_runs(live):
    city = live(update("t1", at("A", 600)))
    asked = ("7:00", None), ("8:40", None), ("8:41", None), (None, "7:59"), (None, "8:00")
    queries = [city.query("A", "D", *each) for each in asked] + [
        city.query("A", "D", "7:00", date=DATE + dt.timedelta(5))
    ]
    answers = [city.planner.plan(query, engine="index") for query in queries]
    assert ["live data" in answer.reason for answer in answers] == [True, True, False, False, True, False]
    assert [answers[at].answered_by for at in (0, 2, 5)] == ["search", "index", "index"]


def test_a_run_with_no_date_is_the_one_under_way(live):
    city = live(update("t1", at("B", 300)), grid="trip A B\nt1 23:50 24:20", made=unix("0:05"))
    assert city.plan("A", "B", arrive="1:00") == "A 23:50-1 t1 B 0:25 = ~1"
    assert city.plan("A", "B", "1:00") == "A 23:50 t1 B 0:20+1 = ~1"


def test_a_loop_and_another_platform(live):
    loop = "trip A B A C\nt1 8:00 8:10 8:20 8:30"
    assert times(live(update("t1", at("A", time=unix("8:23"))), grid=loop)) == "8:00 8:10 8:23 8:33"
    moved = at(2, 60, stop_id="elsewhere", stop_time_properties={"assigned_stop_id": "elsewhere"})
    assert times(live(update("t1", moved))) == "8:00 8:11 8:21 8:31"


def test_frequency_trips(live):
    def run(start, *stops, **how):
        return update("t1", *stops, start_time=start, start_date=DAY, **how)

    grid = "trip A B\nt1 0:00 0:10"
    exact = live(
        run("08:20:00", at("A", 120)),
        run("08:40:00", relation="CANCELED"),
        run("08:05:00", at("A", 0)),
        grid=grid,
        frequencies=HEADWAY.format(1),
    )
    assert board(exact) == ["08:00", "08:22", "08:40 cancelled"]
    vehicles = [
        run(start, at("A", time=unix(start) + 60), relation="UNSCHEDULED")
        for start in ("8:17:00", "8:24:00", "11:00:00")
    ]
    loose = live(*vehicles, grid=grid, frequencies=HEADWAY.format(0))
    assert board(loose) == ["08:00", "08:18", "08:25", "08:40", "11:01"]
    assert [loose.journey("A", "B", depart).legs[0].headway for depart in ("8:00", "8:10")] == [1200, 0]


def test_added_duplicated_and_replaced_trips(live):
    def stops(**clocks):
        return [at(stop, time=unix(clock)) for stop, clock in clocks.items()]

    city = live(
        update("along", *stops(B="10:00", C="10:05"), relation="ADDED"),
        update(
            "back",
            *stops(D="10:00", nowhere="10:05", A="10:20"),
            relation="NEW",
            route_id="red",
            properties={"trip_headsign": "Home"},
        ),
        update(
            "t1",
            at("C", 60),
            relation="DUPLICATED",
            properties={"trip_id": "copy", "start_date": DAY, "start_time": "11:00:00"},
        ),
        update("t1", relation="ADDED", start_time="12:00:00", start_date=DAY),
        update("t2", *stops(A="9:05", D="9:15"), relation="REPLACEMENT"),
        update("lost", *stops(A="10:00", C="10:05"), relation="NEW", route_id="purple"),
    )
    assert city.plan("B", "C", "9:00") == "B 10:00 along C 10:05 = ~1"
    [leg] = city.journey("D", "A", "9:00").legs
    assert (leg.trip_id, leg.headsign, leg.added, len(city.planner.path(leg))) == ("back", "Home", True, 2)
    assert times(city, depart="10:30") == "11:00 11:10 11:21 11:31"
    assert board(city) == ["08:00", "09:05", "11:00", "12:00"]
    assert ["route that the timetable lacks" in str(notice) for notice in city.planner.notices] == [True]


def test_alerts_touch_the_rides_that_they_select(live):
    city = live(
        alert("agency", {"agency_id": "agency"}),
        alert("bus", {"route_type": 3}),
        alert("tram", {"route_type": 0}),
        alert("route at B", {"route_id": "red", "stop_id": "B"}),
        alert("stop D", {"stop_id": "D"}, {"stop_id": "unknown"}),
        alert("trip", {"trip": {"trip_id": "t2"}}),
        alert("tomorrow's run", {"trip": {"trip_id": "t1", "start_date": f"{DATE + dt.timedelta(1):%Y%m%d}"}}),
        alert("from nine", {"route_id": "red"}, periods=[(unix("9:00"), None)]),
        alert("until eight", {"route_id": "red"}, periods=[(None, unix("8:00"))]),
        alert("another's", {"route_id": "blue"}, {}),
    )

    def headers(*trip, **how):
        return [each.header for each in city.journey(*trip, **how).legs[0].alerts]

    assert headers("A", "D", "7:00") == ["agency", "bus", "stop D"]
    assert headers("B", "C", "9:00") == ["agency", "bus", "route at B", "trip", "from nine"]
    assert headers("A", "C", "7:00", date=DATE + dt.timedelta(9)) == ["from nine"]
    assert "until eight" in [each.header for each in city.planner.live_status.alerts]
    assert city.planner.plan(city.query("A", "D", "7:00"), engine="index").answered_by == "index"


@pytest.mark.parametrize(
    ("languages", "texts", "expected"),
    [
        (["fr_CA", "de"], {"en": "a", "fr-FR": "b", "fr-ca": "c"}, "c"),
        (["sv", "fr-BE"], {"en": "a", "fr": "b"}, "b"),
        (["sv"], {"fi": "a", "en-html": "<p>", "en-US": "b"}, "b"),
        (["sv"], {"fi": "a", "": "b"}, "b"),
        ([], {"fi": "a"}, "a"),
        ([], {}, "Detour"),
    ],
)
def test_an_alert_is_in_the_riders_language(live, languages, texts, expected):
    link = {"translation": [{"text": "file:///notes"}]}
    city = live(alert(texts, {"route_id": "red"}, effect="DETOUR", url=link), languages=languages)
    assert [(each.header, each.url) for each in city.planner.live_status.alerts] == [(expected, "")]


def test_a_vehicle_belongs_to_one_run(live):
    city = live(vehicle("t1", 40, -75), vehicle("t2", 40, -75, timestamp=unix("7:00")), vehicle("t2", 0, 0))
    rides = [city.journey("A", "D", depart).legs[0] for depart in ("7:00", "8:30", "12:00")]
    assert [city.planner.live_status.vehicle_of(ride) is not None for ride in rides] == [True, False, False]


def test_a_journey_is_revisited(live):
    grid = "trip route A B C\nt1 red 8:00 8:10 -\nt2 blue - 8:15 8:40"
    city = live(grid=grid)
    query = city.query("A", "C", "7:00")
    journey = city.scheduled.plan(query).journey
    assert city.planner.revisit(query, journey) == journey
    tight = live(update("t1", at("A", 180)), grid=grid).planner.revisit(query, journey)
    assert (f"{tight.departure:%H:%M}", tight.legs[1].spare) == ("08:03", 0)
    assert city.scheduled.revisit(query, tight) == journey
    for broken in (
        update("t1", at("A", 181)),
        update("t2", relation="CANCELED"),
        update("t2", at("C", relation="SKIPPED")),
    ):
        assert live(broken, grid=grid).planner.revisit(query, journey) is None


def test_data_for_another_timetable_is_not_used(live):
    elsewhere = [update(f"x{number}", at("A", 60)) for number in range(4)]
    for entities in ([*elsewhere, update("t1", at("A", 60))], [update("t1", at("A", 60), at("X", 60), at("Y", 60))]):
        city = live(*entities)
        assert times(city) == "8:00 8:10 8:20 8:30"
        assert "for another timetable, so the schedule is used" in str(city.planner.notices[0])
    assert times(live(*(update(f"x{n}", route_id="theirs") for n in range(9)), update("t1", at("A", 60)))).startswith(
        "8:01"
    )


def test_a_capture_finds_its_feed(tmp_path):
    paths = (
        write_feed(tmp_path / "one", "trip X Y\nt1 8:00 8:10", at={"X": (10, 10), "Y": (10, 11)}),
        write_feed(tmp_path / "two", GRID),
    )
    (path := tmp_path / "live.pb").write_bytes(capture(unix("7:55"), update("t1", at("A", 60))))
    planner = Planner.open(paths)
    assert [trip.name.feed for trip in planner.with_realtime(path)._snapshot.runs.trips] == ["two"]
    assert not planner.with_realtime(f"one:{path}").live_status.has_trip_updates
    with pytest.raises(InputError, match="the open feeds are one, two"):
        planner.with_realtime(f"three:{path}")
    with pytest.raises(InputError, match="real fares"):
        planner.with_settings(costs="A").with_realtime(path)


def test_a_party_and_a_pass_holder_see_the_delays(live):
    fares = v1("single,2.00,0") | {"fare_rider_categories": "fare_id,rider_category_id,price\nsingle,child,0.50"}
    city = live(update("t1", at("A", 300)), **fares)
    party, day_pass = Party({"child": 2}), Offer(kind="pass", price="0.40", operators="city", days=1)
    for planner, arrival in ((city.scheduled, "8:30"), (city.planner, "8:35"), (city.scheduled, "8:30")):
        journey = planner.plan(replace(city.query("A", "D", "7:55"), party=party)).journey
        assert (journey.arrival.timestamp(), journey.fare) == (unix(arrival), 100)
        agenda = planner.agenda([AgendaTrip("A", "D", DATE, seconds("7:55"))], offers=[day_pass], party=party)
        assert list(agenda.front) == [(unix(arrival) - unix("7:55"), 80)]


STATION = """
    stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station,platform_code
    A,A,40,-75.1,,,
    S,S,40,-75,1,,
    S1,S,40,-75,,S,1
    S7,S,40.002,-75,,S,7
    C,C,40,-74.9,,,
""".replace("    ", "")


def test_a_delay_goes_along_the_block_less_each_layover(live):
    grid = "trip route block A B C D\nt1 red b 8:00 8:10 - -\nt2 red b - 8:30 8:40 -\nt3 red b - - 8:45 8:55"
    late = update("t1", at("A", 1800))
    assert [board(live(late, grid=grid), stop) for stop in "BC"] == [["08:40"], ["08:50"]]
    assert board(live(late, update("t2", at("B", 60)), grid=grid), "B") == ["08:31"]  # another vehicle took over
    assert board(live(late, grid=grid.replace("8:30", "8:05")), "B") == ["08:05"]  # so it cannot be the same one


def test_a_changed_platform_is_told_and_counts_for_the_change(live):
    grid = "trip route A S1 S7 C\nt1 red 8:00 8:10 - -\nt2 blue - 8:13 - 8:30\nt3 blue - 8:43 - 9:00"
    for moved in (
        at(1, 0, stop_id="S7"),
        at("S7", 0),
        at(1, relation="NO_DATA", stop_time_properties={"assigned_stop_id": "S7"}),
    ):
        city = live(update("t2", moved), grid=grid, stops=STATION)
        [leg] = city.journey("S", "C", "8:00").rides
        assert (leg.origin.platform, leg.notes) == ("7", ("Leaves from platform 7, not 1",))
        assert city.journey("A", "C", "7:00").rides[1].trip_id == "t3"
    before = city.scheduled.plan(query := city.query("A", "C", "7:00")).journey
    assert city.planner.revisit(query, before) is None
    roomy = live(update("t2", at(1, 300, stop_id="S7")), grid=grid, stops=STATION).planner.revisit(query, before)
    assert (roomy.rides[1].origin.platform, runs_of(roomy)) == ("7", runs_of(before))


def test_no_service_takes_out_what_it_names_unless_live_times_say_otherwise(live):
    def closed(selector, start="7:00", end="12:00", days=0):
        return alert("Closed", selector, periods=[(unix(start, days), unix(end, days))], effect="NO_SERVICE")

    line = {"route_id": "red"}
    assert board(city := live(closed(line, end="8:30"))) == ["08:00 cancelled", "09:00"]
    assert "takes trips or stops out of service: Closed" in str(city.planner.notices[0])
    assert board(live(closed(line), update("t2", at("B", 60)))) == ["08:00 cancelled", "09:00"]
    assert board(live(closed(line, "8:15")), "C") == ["08:20 does not stop", "09:20 cancelled"]
    assert board(live(closed({"trip": {"trip_id": "t2"}}))) == ["08:00", "09:00 cancelled"]
    assert board(live(closed({"stop_id": "B"}), update("t2", at("B", 60))), "B") == ["08:12 does not stop", "09:11"]
    assert board(live(closed({"agency_id": "agency"}), closed({"route_id": "blue", "stop_id": "A"}))) == [
        "08:00",
        "09:00",
    ]
    later, then = live(closed(line, end="8:30", days=9)), DATE + dt.timedelta(9)
    assert [later.journey("A", "D", "7:00", date=date).rides[0].trip_id for date in (DATE, then)] == ["t1", "t2"]


def test_a_vehicle_that_takes_no_wheelchair(live):
    barred = {"wheelchair_accessible": "WHEELCHAIR_INACCESSIBLE"}
    told = update("t1", at("A", 0))
    told["trip_update"]["vehicle"] = barred
    for entity in (told, vehicle("t1", 40, -75, vehicle=barred), vehicle("t1", 0, 0, vehicle=barred)):
        city = live(entity)
        queries = [replace(city.query("A", "D", "7:00"), options=Options(wheelchair=each)) for each in (False, True)]
        assert [city.planner.plan(query).journey.rides[0].trip_id for query in queries] == ["t1", "t2"]


@pytest.mark.parametrize(
    ("trip_id", "fields", "is_found"),
    [
        ("048000_R..S03R", {}, True),
        ("048000_R..S", {"route_id": "red"}, True),
        ("048000_R..S09X", {"route_id": "red"}, True),
        ("048000_R..N", {"route_id": "red"}, False),
        ("R..S03R", {}, False),
        ("renamed", {"route_id": "red", "start_time": "08:00:00", "start_date": DAY}, True),
        ("renamed", {"route_id": "red", "start_time": "08:01:00", "start_date": DAY}, False),
    ],
)
def test_an_id_that_the_timetable_lacks(live, trip_id, fields, is_found):
    grid = GRID.replace("t1", "GEN-Weekday-00_048000_R..S03R").replace("t2", "GEN-Weekday-00_054000_R..S03R")
    assert board(live(update(trip_id, at("A", 120), **fields), grid=grid)) == [
        "08:02" if is_found else "08:00",
        "09:00",
    ]


def test_a_national_source_serves_each_feed_and_the_rest_is_never_decoded(tmp_path, monkeypatch):
    grids = {"one": "trip X Y\nt1 8:00 8:10", "two": GRID}
    planner = Planner.open([write_feed(tmp_path / name, grid) for name, grid in grids.items()])
    others = [
        update(f"x{n}", at(stop, 60), route_id=route) for n in range(20) for stop, route in ((1, ""), ("far", "red"))
    ]
    ours = update("t1", at("X", 60)), update("t1", at("A", 120)), update("t2", at("A", 180))
    (path := tmp_path / "live.pb").write_bytes(capture(unix("7:55"), *others, *ours))
    decoded, decode = set(), EncodedUpdate.decode
    monkeypatch.setattr(EncodedUpdate, "decode", lambda each: decoded.add(each.trip_id) or decode(each))
    live = planner.with_realtime(path)
    rides = [live.plan(Query(*ends, DATE, seconds("7:00"))).journey.rides[0] for ends in ("XY", "AD")]
    assert ([ride.departure_delay for ride in rides], live.live_status.problems, decoded) == (
        [60, 120],
        (),
        {"t1", "t2"},
    )


@pytest.mark.parametrize("added_id", ["t1", "copy"])
def test_a_trip_that_is_both_added_and_duplicated_is_one_vehicle(live, added_id):
    start = {"start_date": DAY, "start_time": "11:00:00"}
    stops = at("A", time=unix("11:01")), at("D", time=unix("11:31"))
    both = [
        update(added_id, *stops, relation="ADDED", route_id="red", **start),
        update("t1", *stops, relation="DUPLICATED", properties={"trip_id": "copy", **start}),
    ]
    assert [board(live(*each), "B") for each in (both, both[::-1])] == [["08:12", "09:10", "11:13"]] * 2
