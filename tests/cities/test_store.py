import datetime as dt
import functools
import io
import shutil
import sys
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

from farewise.engine import InputError, Planner, Progress
from farewise.engine.cities import (
    CityStore,
    Endpoint,
    Extract,
    KeyRing,
    download_feed,
    get_feed,
    get_streets,
    getting,
    lists,
    open_catalogue,
    start_upcoming,
)
from farewise.engine.cities.listing import LiveEndpoint
from farewise.engine.download import feed as feed_download
from tests.feeds import write_feed, zip_feed
from tests.streets.osm import Town
from tests.web import catalogue
from tests.window.peninsula import calendar

TODAY = dt.date.today()
METRO = {"id": "metro", "provider": "Metro Lines (ML)", "town": "Town", "mirror": "/mirror.zip"}


@pytest.fixture
def edition(tmp_path):
    """The zip of a timetable from so many days after today to so many."""

    @functools.cache  # a zip records when its files were written, and tests compare its bytes
    def edition(first, last, **files):
        dates = calendar(*(f"{TODAY + dt.timedelta(days):%Y%m%d}" for days in (first, last)))
        return zip_feed(
            write_feed(tmp_path / f"from{first}to{last}", "A B\n8:00 8:10", calendar=dates, **files)
        ).read_bytes()

    return edition


@pytest.fixture
def path(cli, web, edition, monkeypatch):
    """Of a feed that was downloaded, and runs for ten more days."""
    monkeypatch.setattr(lists, "FRESH_FOR", 0)
    web.pages |= {"/feeds.csv": catalogue(web.url, METRO), "/metro.zip": edition(-10, 10)}
    return Path(cli("get", "metro").out.strip())


def test_get_downloads_and_then_asks_only_whether_it_changed(cli, web, path, edition):
    assert Planner.open(path).stops[0].key == "ML:A"
    again = cli("get", "metro")
    assert (again.out.strip(), "unchanged" in again.err, bool(web.asked[-1].headers["If-None-Match"])) == (
        str(path),
        True,
        True,
    )
    web.pages["/metro.zip"] = edition(0, 90)
    assert "updated" in cli("get", "metro").err
    assert path.read_bytes() == web.pages["/metro.zip"]
    assert [(city.name, city.paths) for city in CityStore().cities()] == [("Town", (path,))]


@pytest.mark.parametrize(
    "fault", ["page", "cut", "no timetable", "damaged", "expired", "oversized", "error", "older mirror"]
)
def test_a_bad_download_never_replaces_a_good_one(cli, web, path, edition, monkeypatch, fault):
    good, new = path.read_bytes(), edition(0, 90)
    at = new.index(b"stop_times.txt") + 20
    web.pages["/metro.zip"], cause = {
        "page": (b"<html>", "not a complete zip"),
        "cut": (lambda request: request.reply(200, new, stop_at=99), "cut after 99"),
        "no timetable": (edition(0, 91, stop_times=None), "no usable timetable: it has no stop_times.txt"),
        "damaged": (new[:at] + bytes(8) + new[at + 8 :], "damaged"),
        "expired": (edition(-90, -20), "ends before the one that is here"),
        "oversized": (new, "larger than the limit"),
        "error": (500, "500 Internal Server Error"),
        "older mirror": (500, "mirror failed too: its timetable ends before"),
    }[fault]
    web.pages["/mirror.zip"] = edition(-20, 5) if fault == "older mirror" else 404
    monkeypatch.setattr(feed_download, "MOST_BYTES", 100 if fault == "oversized" else 1 << 20)
    outcome = cli("get", "metro")
    assert (outcome.status, outcome.out) == (2, "") and cause in outcome.err
    assert path.read_bytes() == good and not any(CityStore().partial_downloads.iterdir())


def test_the_mirror_stands_in(cli, web, path, edition):
    web.pages |= {"/metro.zip": b"<html>", "/mirror.zip": edition(0, 90)}
    assert "mirror was used" in cli("get", "metro").err
    assert path.read_bytes() == web.pages["/mirror.zip"]


def test_a_timetable_that_has_not_begun_waits_for_its_day(cli, web, path, edition):
    current, web.pages["/metro.zip"] = path.read_bytes(), edition(5, 90)
    assert f"starts on {TODAY + dt.timedelta(5)}" in cli("get", "metro").err
    [feed] = (store := CityStore()).feeds()
    assert (start_upcoming(store, feed), path.read_bytes(), feed.last_date) == (None, current, TODAY + dt.timedelta(90))
    store.save_feed(replace(feed, upcoming=replace(feed.upcoming, first_date=TODAY)))
    assert "updated" in cli("get", "metro").err
    assert path.read_bytes() == web.pages["/metro.zip"] and store.feeds()[0].upcoming is None


def test_a_feed_keeps_its_path_under_a_new_id_and_names_never_collide(cli, web, path, edition):
    rows = (
        METRO | {"status": "deprecated", "redirect": "new"},
        {"id": "new", "provider": "Renamed"},
        {"id": "twin", "provider": "../ML"},
    )
    web.pages |= {
        "/feeds.csv": catalogue(web.url, *rows, {"id": "down", "provider": "Down"}),
        "/new.zip": edition(0, 90),
        "/twin.zip": edition(0, 9),
    }
    outcome = cli("get", "metro", "down", "twin")
    assert outcome.status == 2 and "metro is now new" in outcome.err and "404" in outcome.err
    assert outcome.out.splitlines() == [str(path), str(path.parent.with_name("ML-twin") / "ML-twin.zip")]


def test_a_key_goes_to_its_publisher_alone(cli, web, edition, monkeypatch, tmp_path):
    locked = METRO | {"key_kind": 2, "key_name": "X-Key", "key_page": "/register"}
    web.pages |= {"/feeds.csv": catalogue(web.url, locked), "/metro.zip": 403}
    assert f"A key is had at {web.url}/register" in cli("get", "metro").err
    monkeypatch.setenv("FAREWISE_KEY", "s3cret")
    web.pages["/mirror.zip"] = edition(0, 9)
    outcome = cli("get", "metro")
    assert outcome.status == 0 and "s3cret" not in outcome.out + outcome.err
    assert [(asked.target, asked.headers["X-Key"]) for asked in web.asked[-2:]] == [
        ("/metro.zip", "s3cret"),
        ("/mirror.zip", None),
    ]
    assert sys.platform == "win32" or (tmp_path / "home/settings/keys.json").stat().st_mode & 0o077 == 0


def test_removing_a_city_keeps_what_another_has(path):
    store = CityStore()
    other = store.add_to_city("Other", store.feeds())
    assert store.size(*store.cities()) == store.size(other) > path.stat().st_size
    store.remove(store.city("TOWN"))
    assert path.exists()
    store.remove(other)
    assert not path.parent.exists() and store.cities() == []


def test_the_stored_formats_of_version_1(web, tmp_path, edition):
    home = shutil.copytree(Path(__file__).parents[1] / "fixtures" / "cities-v1", tmp_path / "home")
    (home / "data/feeds/ML/ML.zip").write_bytes(edition(0, 9))
    [city] = CityStore().cities()
    [feed] = city.feeds
    assert (city.name, city.is_live, feed.listing.name, feed.last_date) == (
        "Town",
        True,
        "Metro Lines (ML)",
        dt.date(2026, 6, 30),
    )
    assert feed.current.validators.etag == '"v1"' and KeyRing().address(feed.listing.live[0]).key.value == "sample"


@pytest.mark.parametrize(
    "content",
    [
        "",
        "[]",
        '{"version": 1, "feeds": 3}',
        '{"version": 1, "name": "x", "feeds": [".."], "streets": null}',
        '{"version": 2}',
    ],
)
def test_a_record_that_cannot_be_used_is_passed_over(path, content):
    store = CityStore()
    [record], feeds = path.parents[2].glob("cities/*"), store.feeds()
    record.write_text(content)
    assert store.cities() == []
    if "2" in content:
        with pytest.raises(InputError, match="newer Farewise"):
            store.add_to_city("Town", feeds)
    else:
        assert store.add_to_city("Town", feeds) == store.city("Town")


def test_a_publisher_may_give_a_tar(web, tmp_path):
    packed = shutil.make_archive(tmp_path / "metro", "gztar", write_feed(tmp_path / "files", "A B\n8:00 8:10"))
    web.pages |= {"/feeds.csv": catalogue(web.url, METRO), "/metro.zip": Path(packed).read_bytes()}
    stored = get_feed(CityStore(), open_catalogue(None, Progress()).listings["metro"], None, Progress()).feed
    assert [stop.key for stop in Planner.open(stored.path).stops] == ["ML:A", "ML:B"]


def fetch_listing(key):
    return get_feed(CityStore(), open_catalogue(None, Progress()).listings[key], None, Progress()).feed


@pytest.fixture
def twins(web, edition):
    """Two feeds whose operators share a name."""
    rows = [{"id": key, "provider": "Metro"} for key in ("north", "south")]
    web.pages |= {"/feeds.csv": catalogue(web.url, *rows), "/north.zip": edition(0, 9), "/south.zip": edition(0, 99)}
    return open_catalogue(None, Progress())


def test_two_downloads_at_once_keep_their_own_names(web, twins, monkeypatch):
    checked, both = getting._checked, threading.Barrier(2, timeout=20)
    monkeypatch.setattr(getting, "_checked", lambda *given: (checked(*given), both.wait())[0])
    with ThreadPoolExecutor(2) as pool:
        feeds = list(pool.map(fetch_listing, ("north", "south")))
    assert [feed.path.read_bytes() for feed in feeds] == [web.pages["/north.zip"], web.pages["/south.zip"]]
    assert sorted(feed.listing.id for feed in CityStore().feeds()) == ["north", "south"]


@pytest.mark.parametrize("is_released", [False, True])
@pytest.mark.parametrize("record", ["cut", "empty", "newer"])
def test_a_feed_that_cannot_be_read_keeps_its_name_and_its_city(web, twins, record, is_released):
    store, north = CityStore(), fetch_listing("north")
    store.add_to_city("North", [north])
    path = north.path.with_name("feed.json")
    whole = path.read_text()
    path.write_text(damaged := {"cut": whole[:200], "empty": "", "newer": '{"version": 2}'}[record])
    if is_released:
        (path.parents[2] / "feed-names.json").unlink()
    south = fetch_listing("south")
    assert (north.path.read_bytes(), path.read_text()) == (web.pages["/north.zip"], damaged)
    store.add_to_city("North", [south])
    keeps_its_name = record == "cut" or (record == "empty" and not is_released)
    assert (fetch_listing("north").path == north.path) == keeps_its_name
    path.write_text(whole)
    assert store.city("North").paths == (north.path, south.path)


def test_a_removed_feeds_name_waits_for_it_as_favourites_are_saved_under_that(twins):
    store, north = CityStore(), fetch_listing("north")
    store.remove(store.add_to_city("North", [north]))
    assert (fetch_listing("south").name, fetch_listing("north").path) == ("Metro-south", north.path)


def test_the_names_and_the_keys_by_kind_of_version_1(twins, tmp_path):
    shutil.copytree(Path(__file__).parents[1] / "fixtures" / "names-and-keys-v1", tmp_path / "home", dirs_exist_ok=True)
    assert [fetch_listing(key).name for key in ("north", "south")] == ["Metro-north", "Metro"]
    keys = [KeyRing().address(kind("http://127.0.0.1:9/", "key")).key for kind in (Endpoint, LiveEndpoint)]
    assert [(key.value, key.may_go_unencrypted) for key in keys] == [("static", True), ("live", True)]


def test_timetables_and_live_data_have_a_key_each_or_share_the_first(web, edition):
    keyed = {"key_kind": 1, "key_name": "key"}
    rows = METRO | keyed, {"id": "times", "static_reference": "metro"} | keyed
    web.pages |= {"/feeds.csv": catalogue(web.url, *rows), "/metro.zip": edition(0, 9)}
    keys, listing = KeyRing(), open_catalogue(None, Progress()).listings["metro"]
    keys.put(listing.source, "static")
    assert keys.address(listing.live[0]).key.value == "static"
    keys.put(listing.live[0], "live")
    fetch_listing("metro")
    assert web.asked[-1].target == "/metro.zip?key=static"
    assert keys.address(CityStore().feeds()[0].listing.live[0]).key.value == "live"


def test_damaged_keys_are_kept_aside(web, tmp_path):
    (folder := tmp_path / "home/settings").mkdir(parents=True)
    (folder / "keys.json").write_text(content := '{"version": 1, "keys": {"a key": "precious",}}')
    KeyRing().put(Endpoint(web.url, "key"), "new")
    assert [each.read_text() for each in folder.glob("keys.damaged-*")] == [content]


@pytest.mark.parametrize("inner", ["3/google_transit.zip", "the%20folder/", "9/gone.zip"])
def test_an_address_may_name_one_feed_of_an_archive(web, edition, tmp_path, inner):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as outer:
        outer.writestr("2/google_transit.zip", edition(0, 20))
        outer.writestr("3/google_transit.zip", edition(0, 30))
        for file in write_feed(tmp_path / "plain", "C D\n8:00 8:10").iterdir():
            outer.write(file, f"the folder/{file.name}")
    web.pages |= {"/feeds.csv": catalogue(web.url, METRO | {"at": f"/all.zip#{inner}"}), "/all.zip": packed.getvalue()}
    if "gone" in inner:
        with pytest.raises(InputError, match=r"the archive has no .9/gone\.zip"):
            fetch_listing("metro")
        web.pages["/mirror.zip"] = edition(0, 30)  # which holds that feed alone
    feed = fetch_listing("metro")
    assert [stop.key for stop in Planner.open(feed.path).stops] == (
        ["ML:C", "ML:D"] if "folder" in inner else ["ML:A", "ML:B"]
    )
    assert "folder" in inner or feed.last_date == TODAY + dt.timedelta(30)
    assert fetch_listing("metro") == feed and web.asked[-1].headers["If-None-Match"]
    paths = [download_feed(f"{web.url}/all.zip#{number}/google_transit.zip", tmp_path / "got") for number in (2, 3)]
    assert [path.read_bytes() for path in paths] == [edition(0, 20), edition(0, 30)]


@pytest.fixture
def extract(web, tmp_path):
    town = Town()
    town.way((0, 0), (300, 0), highway="residential", name="River Road")
    web.pages["/town.pbf"] = town.write(tmp_path / "town.osm.pbf").read_bytes()
    return Extract("town", "Town", f"{web.url}/town.pbf")


def test_an_extract_that_is_cut_is_not_stored_though_its_server_gives_no_length(web, extract):
    store, whole = CityStore(), web.pages["/town.pbf"]
    for cut in range(20, len(whole), 23):
        web.pages["/town.pbf"] = lambda request, cut=cut: request.reply(200, whole[:cut], Content_Length=None)
        with pytest.raises(InputError, match="cut"):
            get_streets(store, extract, Progress())
        assert not store.streets_path(extract).exists()
    web.pages["/town.pbf"] = lambda request: request.file(whole, stop_at=150, Content_Length=None)
    assert get_streets(store, extract, Progress()).read_bytes() == whole
    assert web.asked[-1].headers["Range"]


@pytest.mark.parametrize("fault", ["none", "cut", "altered"])
def test_a_stored_extract_is_downloaded_again_only_if_it_is_damaged(web, extract, fault):
    path, whole = get_streets(CityStore(), extract, Progress()), web.pages["/town.pbf"]
    path.write_bytes({"none": whole, "cut": whole[:-9], "altered": whole[:-12] + bytes(12)}[fault])
    assert get_streets(CityStore(), extract, Progress()).read_bytes() == whole
    assert len(web.asked) == 1 + (fault != "none")


def test_a_catalogue_that_is_cut_is_not_kept(web):
    whole = catalogue(web.url, METRO, METRO | {"id": "second"})
    web.pages["/feeds.csv"] = lambda request: request.reply(200, whole[:-20], Content_Length=None)
    with pytest.raises(InputError, match="cut short"):
        open_catalogue(None, Progress())
    web.pages["/feeds.csv"] = lambda request: request.reply(200, whole, Content_Length=None)
    assert len(open_catalogue(None, Progress()).listings) == 2
