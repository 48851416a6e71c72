"""A feed means the same however it was saved."""

import csv
import io
import re
import zipfile

import pytest

from farewise.engine.gtfs import read_region
from farewise.engine.text import parse_amount
from tests.feeds import zip_feed

from .helpers import messages, running, timetable, write_rich_feed


def meaning(region):
    fares = region.feeds[0].fare_tables
    prices = fares["fare_attributes"]
    return {
        "stops": {(stop.id, stop.name, stop.lat, stop.lon, stop.zone, stop.timezone) for stop in region.stops},
        "routes": set(region.routes),
        "trips": timetable(region),
        "days": [running(region, date) for date in ("2024-01-01", "2024-01-02", "2024-03-04", "2024-05-01")],
        "periods": [(region.trips.id[trip], *rest) for trip, *rest in zip(*region.frequencies, strict=True)],
        "transfers": [(region.stops[rule.from_stop].id, rule.seconds) for rule in region.transfers],
        "shape": region.shape(0).tolist(),
        "prices": {parse_amount(price, decimal_comma=prices.decimal_comma) for price in prices.column("price")},
        "rules": set(zip(*fares["fare_rules"].columns.values(), strict=True)),
    }


def rewritten(cell=str, rows=list, **style):
    def rewrite(text):
        header, *body = csv.reader(io.StringIO(text))
        out = io.StringIO()
        csv.writer(out, **style).writerows([header, *rows([list(map(cell, row)) for row in body])])
        return out.getvalue()

    return rewrite


def dates(form):
    return lambda text: re.sub(r"(2024)(\d\d)(\d\d)", form, text)


def header(change):
    return lambda text: change(text[: text.index("\n")]) + text[text.index("\n") :]


FORMS = {
    **{
        codec: lambda text, codec=codec: text.encode(codec)
        for codec in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "cr cr lf": lambda text: text.replace("\n", "\r\r\n"),
    "no last newline": str.rstrip,
    "ctrl-z": lambda text: text + "\x1a",
    "zero bytes": lambda text: text.replace("red", "red\0\0"),
    "pasted from markdown": lambda text: f"```csv\n{text}```\n",
    "upper-case header": header(str.upper),
    "padded header": header(lambda names: " " + names.replace(",", " , ").replace("_", " ")),
    "title": lambda text: "Export of 3 May, draft\n\n" + text,
    "blank rows": lambda text: text.replace("\n", "\n\n,,,\n \n"),
    "trailing commas": lambda text: text.replace("\n", ",,\n"),
    "repeated header": lambda text: text + text[: text.index("\n") + 1],
    "all quoted": rewritten(quoting=csv.QUOTE_ALL),
    "padded cells": rewritten(lambda cell: f" {cell}\xa0"),
    "tabs": rewritten(delimiter="\t"),
    "semicolons": rewritten(lambda cell: re.sub(r"^(\d+)\.(\d+)$", r"\1,\2", cell), delimiter=";"),
    "unsorted": rewritten(rows=reversed),
    "no seconds": lambda text: re.sub(r"(\d:\d\d):00", r"\1", text),
    "iso dates": dates(r"\1-\2-\3"),
    "month first": dates(r"\2/\3/\1"),
    "day first": dates(r"\3/\2/\1"),
    "dotted dates": dates(r"\3.\2.\1"),
}
GUESSES = {"cp1252": "Windows-1252", "month first": "month first", "day first": "day first"}


@pytest.fixture
def feed(tmp_path):
    return write_rich_feed(tmp_path / "city")


def test_ids_stay_text(feed):
    region = read_region([feed])
    assert timetable(region)["t1"] == "007 8:00, NA 8:10/8:12, 7 8:20"
    assert region.stops[1].name == 'Café "Noël", sud'


@pytest.mark.parametrize("form", FORMS)
def test_every_file_saved_another_way(feed, form):
    clean = meaning(read_region([feed]))
    for file in feed.iterdir():
        saved = FORMS[form](file.read_text("utf-8"))
        file.write_bytes(saved if isinstance(saved, bytes) else saved.encode())
    region = read_region([feed])
    assert meaning(region) == clean
    assert GUESSES[form] in messages(region) if form in GUESSES else not messages(region)


@pytest.mark.parametrize("inside", ["", "gtfs/", "a/b/", "windows\\"])
def test_a_zip_with_a_subfolder_and_junk(feed, inside):
    path = zip_feed(feed, inside)
    with zipfile.ZipFile(path, "a") as archive:
        for junk in ("__MACOSX/stop_times.txt", f"{inside}._stops.txt", ".DS_Store", f"{inside}old/x/stop_times.txt"):
            archive.writestr(junk, b"\x00\x05\x16\x07")
    zipped, plain = read_region([path]), read_region([feed])
    assert meaning(zipped) == meaning(plain)
    assert zipped.feeds[0].digest == plain.feeds[0].digest


def test_renamed_and_empty_files_in_a_nested_folder(tmp_path):
    feed = write_rich_feed(tmp_path / "city" / "gtfs")
    clean = meaning(read_region([feed.parent]))
    (feed / "stops.txt").rename(feed / "Stops.TXT")
    (feed / "trips.txt").rename(feed / "trips.txt.csv")
    (feed / "fare_products.txt").write_bytes(b"")
    (feed / "areas.txt").write_bytes(b"\xef\xbb\xbfarea_id\r\n")
    region = read_region([feed.parent])
    assert meaning(region) == clean
    assert set(region.feeds[0].fare_tables) == {"fare_attributes", "fare_rules"}
