import json
import os

import pytest

from farewise.engine import FeedError, InputError, Progress
from farewise.engine.cities import Catalogue, lists, open_catalogue
from farewise.engine.cities.extracts import ExtractList
from farewise.engine.cities.listing import Box
from tests.web import catalogue, extract_list

LOOPBACK = "http://127.0.0.1:9"
CITY = (10, 50, 10.5, 50.4)
ROWS = (
    {
        "id": "metro",
        "provider": "Zürcher Bahnen (ZB)",
        "town": "Zürich",
        "country": "CH",
        "box": CITY,
        "features": "Shapes|Fares V1",
    },
    {"id": "county", "provider": "Lakeside Buses", "town": "Uster", "country": "CH", "box": (10.1, 50, 10.7, 50.5)},
    {"id": "stale", "provider": "Zürich Boats", "town": "Zürich", "status": "inactive", "box": CITY},
    {"id": "coach", "provider": "Continental Coaches", "box": (1, 30, 40, 70)},
    {"id": "far", "provider": "札幌市交通局", "town": "Sapporo", "country": "JP", "box": (141, 43, 141.5, 43.2)},
    {"id": "old", "provider": "Zürich Trams", "status": "deprecated", "redirect": "older"},
    {"id": "older", "provider": "Zürich Trams", "status": "deprecated", "redirect": "metro|county|old"},
    {"id": "gone", "provider": "Zürich Cabs", "status": "deprecated"},
    {"id": "times", "static_reference": "old", "at": "/times"},
    {"id": "unused", "static_reference": "metro", "status": "deprecated"},
)
FEEDS = Catalogue.parse(catalogue(LOOPBACK, *ROWS))


def ids(listings):
    return [each.id for each in listings]


@pytest.mark.parametrize(
    "text", ["Zürich", "zurich", "ZUERICH", "zurihc", "züri", "zb", "zurich switzerland", "zurich bus", "metro"]
)
def test_a_feed_is_found_however_it_is_typed(text):
    assert ids(FEEDS.search(text, 1)) == ["metro"]


def test_what_runs_in_a_town_is_found_though_it_is_filed_elsewhere():
    assert ids(FEEDS.search("zurich", 9)) == ["metro", "county", "stale"]
    assert [FEEDS.town_meant(text, FEEDS.listings["county"]) for text in ("zurich", "ust", "lakeside")] == [
        "Zürich",
        "Uster",
        "",
    ]
    assert ids(FEEDS.search("札幌", 9)) == ids(FEEDS.search("japan", 9)) == ["far"]
    assert FEEDS.search("", 9) == FEEDS.search("?!", 9) == FEEDS.search("zurich narnia", 9) == []


def test_redirects_chain_fork_and_carry_live_data():
    assert ids(FEEDS.resolve("old")) == ["metro", "county"]
    assert [each.url for each in FEEDS.listings["metro"].live] == [f"{LOOPBACK}/times"]
    assert ids(FEEDS.neighbours(FEEDS.listings["metro"], 9)) == ["county"]
    for key, cause in (("gone", "withdrawn"), ("times", "live data"), ("nothing", "no feed")):
        with pytest.raises(InputError, match=cause):
            FEEDS.resolve(key)


def test_only_web_addresses_are_taken_from_it():
    rows = "id,provider,urls.direct_download,urls.license\na,A,file:///a.zip,\nb,B,127.0.0.1/b.zip,javascript:x()\nc,C,,,,,"
    [listing] = Catalogue.parse(rows.encode()).listings.values()
    assert (listing.source.url, listing.licence_page) == ("https://127.0.0.1/b.zip", "")


def test_it_is_fetched_once_and_an_old_copy_outlives_a_bad_server(web, monkeypatch):
    web.pages["/feeds.csv"] = b"<html>"
    with pytest.raises(FeedError, match="not the catalogue"):
        open_catalogue(None, Progress())
    web.pages["/feeds.csv"] = catalogue(web.url, *ROWS)
    assert [len(open_catalogue(None, Progress()).listings) for _ in range(2)] == [5, 5]
    assert len(web.asked) == 2
    monkeypatch.setattr(lists, "FRESH_FOR", 0)
    assert not open_catalogue(None, Progress()).warning and web.asked[-1].headers["If-None-Match"]
    for web.pages["/feeds.csv"] in (500, b"id,provider,urls.direct_download\n"):
        kept = open_catalogue(None, Progress())
        assert len(kept.listings) == 5 and "days ago is used" in kept.warning


def test_the_smallest_extract_that_covers_comes_first():
    regions = {"land": (0, 40, 20, 60), "state": (9, 49, 12, 52), "west": (9, 49, 10.3, 51), "other": (1, 41, 2, 42)}
    extracts = ExtractList(extract_list(LOOPBACK, **regions))
    assert [(each.id, round(each.share, 1)) for each in extracts.offers([Box(*CITY)])] == [("state", 1), ("west", 0.6)]
    assert ids(extracts.offers([Box(*CITY), Box(15, 55, 15.5, 55.4)]))[0] == "land"
    assert extracts.offers([Box(100, 10, 101, 11)]) == extracts.offers([]) == []
    for content in (b"", b"[]", b'{"features": [1, {"properties": {}}]}'):
        with pytest.raises(InputError):
            ExtractList(content)


def test_find(cli, web, tmp_path):
    (path := tmp_path / "feeds.csv").write_bytes(catalogue(web.url, *ROWS))
    found = json.loads(cli("find", "zurich", "--catalogue", path, "switzerland", "--json").out)
    assert [(each["id"], each["name"], each["fares"], each["live"], each["same_area"]) for each in found] == [
        ("metro", "Zürcher Bahnen (ZB)", True, True, ["county"])
    ]
    assert "Zürich, Switzerland; fares, live data; no licence given" in cli("find", "ZB", "--catalogue", path).out
    assert cli("find", "narnia", "--catalogue", path, "--json").out == "[]\n"
    assert "is not the catalogue of feeds" in cli("find", "x", "--catalogue", os.devnull).err
    assert web.asked == []


def test_the_real_lists(shared):
    """They are only searched."""
    real = open_catalogue(str(shared / "catalogue" / "feeds_v2.csv"), Progress())
    expected = {
        "sao paulo": "mdb-8",
        "helsinky": "mdb-865",
        "Berlin": "mdb-782",
        "bart": "mdb-53",
        "mdb-221": "mdb-2064",
        "new york": "mdb-516",
        "cardiff": "mdb-1931",
        "köln": "mdb-778",
        "london": "mdb-2014",
        "melbourne": "mdb-657",
        "københavn": "mdb-1292",
    }
    assert {text: real.search(text, 1)[0].id for text in expected} == expected
    assert "Massachusetts Bay" in str(real.search("boston", 5))
    extracts = ExtractList((shared / "catalogue" / "geofabrik-index-v1.json").read_bytes())
    assert [extracts.offers([real.listings[key].box])[0].id for key in ("mdb-733", "mdb-53")] == ["ontario", "norcal"]


NEWPORT = (-3.2, 51.45, -2.5, 52.06)
TOWNS = Catalogue.parse(
    catalogue(
        LOOPBACK,
        *(
            dict(zip(("id", "provider", "town", "country", "box", "status"), row, strict=False))
            for row in (
                ("boats", "Bay Ferries", "New York County", "US", (-74.2, 40.5, -73.8, 40.9)),
                ("subway", "City Subway", "Bronx County", "US", (-74.25, 40.5, -73.75, 40.9)),
                ("bavaria", "Isar Lines", "Freising", "DE", (11.3, 48, 11.8, 48.3)),
                ("upstate", "Wyoming County Buses", "Warsaw", "US", (-78.4, 42.5, -77.9, 42.9)),
                ("mazovia", "Vistula Lines", "Grójec County", "PL", (20.7, 52, 21.3, 52.4), "inactive"),
                ("dutch", "Netherlands aggregate", "Amstetten", "AT", (3, 47, 15, 54)),
                ("newport", "Usk Buses", "Newport", "GB", NEWPORT),
                ("cardiff", "Taff Buses", "Cardiff", "GB", (-3.3, 51.4, -3.0, 51.6), "future"),
                ("stray", "Cars de Bretagne", "Rennes", "FR", (-5, 47, 2, 53)),
            )
        ),
    )
)


@pytest.mark.parametrize(
    ("text", "first", "town"),
    [
        ("münchen", "bavaria", "München"),
        ("Munich", "bavaria", "Munich"),
        ("new york", "subway", "New York"),
        ("new york ferries", "boats", "New York City"),
        ("warsaw", "mazovia", "Warsaw"),
        ("warsaw wyoming", "upstate", ""),
        ("amsterdam", "dutch", "Amsterdam"),
        ("Caerdydd", "cardiff", "Caerdydd"),
    ],
)
def test_a_large_town_is_found_by_any_of_its_names_and_by_where_it_is(text, first, town):
    [listing] = TOWNS.search(text, 1)
    assert (listing.id, TOWNS.town_meant(text, listing)) == (first, town)


def test_a_town_has_its_own_neighbours_and_streets():
    newport = TOWNS.listings["newport"]
    assert "stray" not in ids(TOWNS.neighbours(newport, 9)) + ids(TOWNS.search("newport", 9))
    extracts = ExtractList(extract_list(LOOPBACK, britain=(-8, 49, 2, 60), wales=(-5.5, 51.3, -2.8, 53.5)))
    assert ids(extracts.offers([newport.box], TOWNS.centre("newport", newport))) == ["wales", "britain"]
    assert [TOWNS.lacks(text) for text in ("Москва", "münchen", "narnia")] == ["Moscow, Russia", "", ""]


@pytest.mark.parametrize("west", ["-46.5", "\N{MINUS SIGN}46.5", "-\uff14\uff16,5"])
def test_a_box_is_read_however_its_numbers_are_typed(west):
    found = Catalogue.parse(catalogue(LOOPBACK, {"id": "a", "box": (west, 10, -46, 11), "remark": "not read"}))
    assert (found.listings["a"].box.west, found.warning) == (pytest.approx(-46.505), "")


def test_what_a_catalogue_loses_or_guesses_is_said():
    rows = {"id": "a", "provider": "Société", "box": ("(46.5)", 10, -46, 11)}, {"id": "b", "box": ("nan", 1, 2, 3)}
    content = catalogue(LOOPBACK, *rows).decode().encode("cp1252") + b"x," * 20 + b"x\n"
    found = Catalogue.parse(content)
    assert (found.listings["a"].operator, found.listings["a"].box) == ("Société", None)
    assert found.warning.startswith("In the catalogue, line 2: The text is not UTF-8")
    assert "line 4 has more cells than the header" in found.warning
    assert "line 2 has a bounding box that is not four numbers (2 cases)." in found.warning


def test_a_list_of_extracts_in_a_code_page_is_read_and_one_that_is_no_json_says_so(caplog):
    content = extract_list(LOOPBACK, valley=CITY).replace(b"Valley", "Vallée".encode("cp1252"))
    assert [each.name for each in ExtractList(content).offers([Box(*CITY)])] == ["Vallée"]
    assert "read as Windows-1252" in caplog.text
    with pytest.raises(InputError, match=r"not valid JSON.*line 1"):
        ExtractList(content[:-1])
