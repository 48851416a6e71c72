"""Polling, on a clock that the tests set, and the command line."""

import csv
import random

import pytest

from farewise.engine import Cancelled, Planner, Progress
from farewise.engine.download import Address, ApiKey
from farewise.engine.live import decoding, quota, sources
from farewise.engine.live.sources import LiveSource, Poller
from tests.captures import alert, at, capture, update, vehicle
from tests.feeds import write_feed
from tests.journeys.city import DATE

from .conftest import GRID, unix

NOW = unix("7:55")
LATE, NEWS = update("t1", at("A", 300)), alert("Lift \x1b[31m out", {"route_id": "red"})


@pytest.fixture
def poll(web):
    """Polls so many seconds after `NOW`, and gives the result and how often the server has been asked."""
    poller = Poller([LiveSource.parse(f"{feed}:{web.url}/live?key=s3cret", [feed]) for feed in ("one", "two")])
    return lambda seconds: (poller.poll(Progress(), NOW + seconds)[0], len(web.asked))


def test_a_server_is_asked_politely(web, poll):
    web.pages["/live"] = capture(NOW, LATE)
    assert [poll(seconds)[1] for seconds in (0, 29, 30, 59)] == [1, 1, 2, 2]
    assert web.asked[1].headers["If-None-Match"] and poll(59)[0].message.updates
    web.pages["/live"] = capture(NOW, NEWS)
    assert [poll(seconds)[1] for seconds in (60, 179, 180)] == [3, 3, 4]
    assert poll(86_400)[0].message.alerts  # which do not go stale while they are published


def test_failures_double_the_wait(web, poll):
    web.pages["/live"] = 500
    assert [poll(seconds)[1] for seconds in (0, 59, 60, 179, 180, 419, 420)] == [1, 1, 2, 2, 3, 3, 4]
    web.pages["/live"] = lambda request: request.reply(429, Retry_After=5000)
    assert [poll(seconds)[1] for seconds in (900, 5899)] == [5, 5]
    web.pages["/live"] = capture(NOW + 5900, LATE)
    assert [poll(seconds)[1] for seconds in (5900, 5930)] == [6, 7]
    web.pages["/live"] = 401
    assert [poll(seconds)[1] for seconds in (5960, 6859, 6860)] == [8, 8, 9]


@pytest.mark.parametrize(
    ("later", "problem"),
    [
        (capture(NOW, LATE, NEWS), "over 5 minutes old"),
        (capture(NOW - 100, update("t2")), "over 5 minutes old"),
        (503, "cannot be fetched (the server answered 503 Service Unavailable)"),
        (b"", "it is empty"),
        (b" <html>", "it is a web page"),
        (b'{"header": {}}', "it is JSON"),
        (capture(NOW, LATE)[:-3], "it is damaged"),
        (capture(NOW + 300, LATE, incrementality="DIFFERENTIAL"), "it is differential"),
        (lambda request: request.reply(200, Content_Length=1 << 30), "larger than the limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_good_data_is_used_until_it_is_stale(web, poll, later, problem):
    web.pages["/live"] = capture(NOW, LATE, NEWS)
    good, web.pages["/live"] = poll(0)[0], later
    assert poll(30)[0] == good
    stale = poll(301)[0]
    assert problem in stale.problem and "s3cret" not in str(stale)
    assert (stale.message.updates, stale.message.alerts) == ([], good.message.alerts)


@pytest.fixture(autouse=True)
def fresh_quotas(monkeypatch):
    monkeypatch.setattr(quota, "_quotas", {})


@pytest.mark.parametrize("is_known", [True, False])
def test_nine_sources_share_a_key_that_allows_60_requests_an_hour(web, monkeypatch, is_known):
    clock, answered, refused = [NOW], [], []
    entities = {"tripupdates": [LATE], "positions": [vehicle("t1", 40, -75)], "alerts": []}

    def page(request):
        if sum(time > clock[0] - 3600 for time in answered) >= 60:
            refused.append(clock[0])
            return request.reply(429)
        answered.append(clock[0])
        request.reply(200, capture(clock[0], *entities[request.path[1:].partition("?")[0]]))

    monkeypatch.setattr(quota, "KNOWN_LIMITS", {"127.0.0.1": 60} if is_known else {})
    web.pages |= {f"/{name}": page for name in entities}
    names = [f"{name}?agency={number}" for number in range(3) for name in reversed(entities)]
    poller = Poller([LiveSource("", Address.of(f"{web.url}/{name}", ApiKey("key", "k"))) for name in names])
    settled = NOW if is_known else NOW + 4800  # an unknown limit is met once, and lasts out its hour
    for clock[0] in range(NOW, settled + 4800, 10):
        results = poller.poll(Progress(), clock[0])
        if clock[0] >= settled:
            assert all(each.message.updates for each in results[2::3]), clock[0] - NOW
            assert not is_known or not any(each.problem for each in results)
    assert bool(refused) != is_known and max(refused, default=0) < settled


def test_a_source_that_a_429_holds_back_says_so(web):
    web.pages |= {"/one": 429, "/two": capture(NOW, LATE)}
    results = Poller([LiveSource.parse(web.url + path, []) for path in web.pages]).poll(Progress(), NOW)
    assert len(web.asked) == 1 and "429" in results[0].problem and "no more requests" in results[1].problem


def test_protocol_buffers_are_asked_for_unless_the_server_objects(web, poll):
    def page(takes):
        return lambda request: (
            request.reply(200, capture(NOW, LATE)) if request.headers["Accept"] == takes else request.reply(406)
        )

    web.pages["/live"] = page("application/x-protobuf")
    assert poll(0)[0].message.updates and len(web.asked) == 1
    web.pages["/live"] = page("*/*")
    assert [poll(seconds)[1] for seconds in (30, 60)] == [3, 4]


def test_a_large_source_is_asked_less_often_and_can_be_cancelled(web, monkeypatch):
    web.pages["/live"] = body = capture(NOW, *[LATE] * 50)
    monkeypatch.setattr(sources, "_BYTE_RATE", len(body) // 120)
    poller, progress, add = Poller([LiveSource.parse(f"{web.url}/live", [])]), Progress(), decoding._add_entity
    with monkeypatch.context() as patch, pytest.raises(Cancelled):
        patch.setattr(decoding, "_add_entity", lambda *given: progress.cancel() or add(*given))
        poller.poll(progress, NOW)
    assert [len(poller.poll(Progress(), NOW + seconds)[0].message.updates) for seconds in (0, 100)] == [50, 50]
    assert len(web.asked) == 2 and poller.hourly_bytes == pytest.approx(30 * len(body), rel=0.1)


def test_the_command_line(cli, web, tmp_path):
    (path := tmp_path / "live.pb").write_bytes(capture(NOW, LATE, NEWS))
    plan = "plan", write_feed(tmp_path / "city", GRID), "--from", "A", "--to", "D", "--depart", "7:00", "--date"
    text = cli(*plan, DATE, "--realtime", f"city:{path}").out
    assert "Live: leaves 5 min late, arrives 5 min late" in text and r"Alert: Lift \x1b[31m out" in text
    [leg] = cli(*plan, DATE, "--realtime", path, "--json").records[0]["journey"]["legs"]
    assert (leg["departure"][11:16], leg["departure_delay"], leg["added"], len(leg["alerts"])) == (
        "08:05",
        300,
        False,
        1,
    )
    assert f"It is about {DATE}" in cli(*plan, "2030-01-01", "--realtime", path).err
    down = cli(*plan, DATE, "--realtime", f"{web.url}/live?key=s3cret")
    assert down.status == 0 and "08:00 -> 08:30" in down.out and "so the schedule is used" in down.err
    for wrong in (
        "gone.pb",
        f"town:{web.url}/live?key=s3cret",
        "127.0.0.1/live?key=s3cret",
        "ftp://127.0.0.1/?key=s3cret",
    ):
        refused = cli(*plan, DATE, "--realtime", wrong)
        assert refused.status == 2 and "s3cret" not in refused.err + down.err


def test_a_mutated_capture_is_used_or_refused(live, tmp_path):
    extra = update(
        "new", at("D", time=NOW), at("A", time=NOW + 60), relation="NEW", route_id="red", start_date="20260304"
    )
    copy = update("t2", at(2, 60), relation="DUPLICATED", properties={"trip_id": "c", "start_time": "10:00:00"})
    city, rng, whole, used = live(), random.Random(1), capture(NOW, LATE, NEWS, extra, copy), 0
    for number in range(150):
        content = bytearray(whole)
        content[rng.randrange(len(content))] = rng.randrange(256)
        (path := tmp_path / f"{number}.pb").write_bytes(content)
        planner = city.scheduled.with_realtime(path)
        used += planner.live_status.has_trip_updates
        journey = planner.plan(city.query("A", "D", "7:00")).journey
        assert journey.departure <= journey.arrival
    assert 30 < used < 150


@pytest.mark.parametrize(
    ("name", "file", "date"), [("caltrain", "caltrain-trips", "2023-11-07"), ("bart", "bart-trips", "2019-08-07")]
)
def test_real_captures(cli, shared, name, file, date):
    cases, folder = shared / "cases" / "realtime" / f"{name}.csv", shared / "realtime"
    options = (
        "--date",
        date,
        "--queries",
        cases,
        "--max-changes",
        0,
        "--max-walk",
        0,
        "--realtime",
        folder / f"{file}.pb",
    )
    found = [each["journey"]["arrival"][11:19] for each in cli("batch", folder / f"{name}.zip", *options).records]
    expected = [row["live"] for row in csv.DictReader(cases.read_text().splitlines())]
    # One of BART's updates has its train reach a stop before it leaves the one before.
    assert sum(ours != theirs for ours, theirs in zip(found, expected, strict=True)) == (name == "bart")
    status = Planner.open(folder / f"{name}.zip").with_realtime(folder / "mbta-trips.pb").live_status
    assert not status.has_trip_updates
