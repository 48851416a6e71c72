import copy
import math
import os
import random
import tempfile
from pathlib import Path

import numpy as np
import pytest

from farewise.engine import Cancelled, InputError, Progress
from farewise.engine.streets import Walker, read_streets, reading, store
from farewise.engine.streets.osm import batches, sieve

from .osm import Town, random_town, walk_metres

FORMS = ["osm", "osm.gz", "osm.bz2", "osm.pbf"]


@pytest.fixture
def town():
    return random_town(random.Random(3), size=1200)


@pytest.fixture
def small_batches(monkeypatch):
    monkeypatch.setattr(batches, "_XML_BATCH", 3000)
    monkeypatch.setattr(batches, "_PBF_BATCH", 1)
    monkeypatch.setattr(sieve, "_MOST_REMEMBERED", 1)


def open_at_centre(*paths, progress=None):
    return read_streets(paths, [50.0, math.nan], [10.0, math.nan], progress)


def assert_walks_as(streets, town):
    rng, walker = random.Random(1), Walker(streets, [], [])
    for _ in range(12):
        a, b = (town.at(rng.uniform(-600, 600), rng.uniform(-600, 600)) for _ in range(2))
        assert (walker.between(a, b) or [math.inf])[0] == pytest.approx(walk_metres(town, a, b), abs=0.1)


def cached(home):
    return sorted((home / "cache" / "streets").iterdir())


@pytest.mark.parametrize("form", FORMS)
def test_each_form_is_recognised_by_its_content(town, tmp_path, small_batches, form):
    path = town.write(tmp_path / f"town.{form}").rename(tmp_path / "café, download")
    assert_walks_as(open_at_centre(path), town)


@pytest.mark.parametrize(("declared", "actual"), [("UTF-16",) * 2, ("windows-1252",) * 2, ("UTF-16", "utf-8")])
def test_xml_in_another_encoding(town, tmp_path, small_batches, declared, actual):
    town.node(0, 50, amenity="cafe", name="Café €")
    body = town.xml().decode()
    text = f'<?xml version="1.0" encoding="{declared}"?>' + body[body.index("<osm") :]
    (tmp_path / "town.osm").write_text(text, encoding=actual)
    assert_walks_as(streets := open_at_centre(tmp_path / "town.osm"), town)
    assert "Café €" in streets.names.name


def test_ways_may_come_before_their_nodes(town, tmp_path, small_batches):
    (tmp_path / "overpass.osm").write_bytes(town.xml(("relation", "way", "node")))
    assert_walks_as(open_at_centre(tmp_path / "overpass.osm"), town)


def test_extracts_cut_at_a_border_work_alone_and_join_up(town, tmp_path):
    west, east = copy.deepcopy(town), copy.deepcopy(town)
    west.nodes = {node: point for node, point in town.nodes.items() if point[1] < town.at(100, 0)[1]}
    east.nodes = {node: point for node, point in town.nodes.items() if point[1] > town.at(-100, 0)[1]}
    paths = west.write(tmp_path / "west.osm.pbf"), east.write(tmp_path / "east.osm")
    assert_walks_as(open_at_centre(paths[0]), west)
    assert_walks_as(open_at_centre(*paths), town)
    assert open_at_centre(*paths).digest == open_at_centre(paths[1], paths[0], paths[1]).digest


def test_only_what_is_near_the_stops_is_kept_but_a_ring_of_stops_has_no_hole(read, small_batches):
    town = Town()
    town.way((0, 0), (300, 0), highway="path")
    town.way((12_500, 0), (12_500, 30_000), highway="path")
    town.way((40_000, 0), (40_000, 300), highway="path")
    ring = [town.at(10_000 * math.cos(turn / 4), 10_000 * math.sin(turn / 4)) for turn in range(25)]
    graph = read(town, ring).graph
    assert sorted(graph.edges["length"] / 1000) == pytest.approx([300, 30_000], abs=0.1)


@pytest.mark.parametrize("form", FORMS)
def test_a_truncated_file_is_refused(town, tmp_path, form):
    path = town.write(tmp_path / f"town.{form}")
    whole = path.read_bytes()
    for size in (40, len(whole) // 2, len(whole) - 5):
        path.write_bytes(whole[:size])
        with pytest.raises(InputError, match=rf"^town\.{form} is (cut short or damaged|not an OpenStreetMap)"):
            open_at_centre(path)


@pytest.mark.parametrize("form", FORMS)
def test_any_damage_gives_streets_or_a_message(town, tmp_path, form):
    rng, path = random.Random(2), town.write(tmp_path / f"town.{form}")
    whole, refused = path.read_bytes(), 0
    for _ in range(12):
        at = rng.randrange(rng.choice((60, len(whole))))
        path.write_bytes(whole[:at] + rng.randbytes(2) + whole[at + 2 :])
        try:
            open_at_centre(path)
        except InputError as error:
            refused += 1
            assert path.name in str(error)
    assert refused


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "streets.osm is empty"),
        (b"PK\x03\x04 a feed", "streets.osm is not an OpenStreetMap extract"),
        (b"<!DOCTYPE html><html>Not found</html>", "streets.osm is not an OpenStreetMap extract"),
        (b'<osm version="0.6"></osm>', "streets.osm has no map data"),
        (
            random_town(random.Random(1), (-33.9, 18.4)).xml(),
            "streets.osm is a map of somewhere else, near -33.9, 18.4",
        ),
        (b'<osm version="0.6"><node id="1" lat="50" lon="10"/></osm>', "no walkable streets .* in streets.osm"),
        (None, "There is no file .*streets.osm"),
    ],
    ids=range(7),
)
def test_a_file_that_cannot_be_used_is_named_with_the_cause(tmp_path, content, message):
    if content is not None:
        (tmp_path / "streets.osm").write_bytes(content)
    with pytest.raises(InputError, match=message):
        open_at_centre(tmp_path / "streets.osm")


def test_a_folder_and_stops_with_no_position_are_refused(town, tmp_path):
    with pytest.raises(InputError, match="is not a file"):
        open_at_centre(tmp_path)
    with pytest.raises(InputError, match="no stop has a position"):
        read_streets([town.write(tmp_path / "town.osm")], [math.nan], [math.nan])


def test_progress_rises_to_the_end_and_a_cancel_stops_at_the_next_report(town, tmp_path, home, small_batches):
    path, shares = town.write(tmp_path / "town.osm"), []

    def cancel_part_way(_, share):
        shares.append(share)
        if share > 0.2:
            progress.cancel()

    progress = Progress(cancel_part_way)
    with pytest.raises(Cancelled):
        open_at_centre(path, progress=progress)
    assert sum(share > 0.2 for share in shares) == 1 and not home.exists()
    shares.clear()
    open_at_centre(path, progress=Progress(lambda _, share: shares.append(share)))
    assert shares == sorted(shares) and shares[-1] == 1 and np.diff(shares).max() < 0.35


def test_a_second_opening_does_not_decode_the_extract(town, tmp_path, monkeypatch):
    first = open_at_centre(town.write(tmp_path / "town.osm"))
    monkeypatch.delattr(reading, "clip")
    second = open_at_centre(town.write(tmp_path / "a copy.osm"))
    assert second.digest == first.digest
    assert_walks_as(second, town)


def test_an_edited_extract_or_other_stops_never_meet_an_old_cache(town, tmp_path):
    path = town.write(tmp_path / "town.osm")
    first, status = open_at_centre(path), path.stat()
    assert read_streets([path], [50.02], [10.0]).digest != first.digest
    path.write_bytes(path.read_bytes().replace(b'v="primary"', b'v="raceway"'))
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    edited = open_at_centre(path)
    assert edited.digest != first.digest and len(edited.graph.edges) < len(first.graph.edges)


def test_a_damaged_cache_is_made_again(town, tmp_path, home):
    path = town.write(tmp_path / "town.osm")
    open_at_centre(path)
    [file] = cached(home)
    whole = file.read_bytes()
    for content in (b"", whole[:-1], whole[:8] + b"\x63" + whole[9:], whole[:5000] + b"damage" + whole[5006:]):
        file.write_bytes(content)
        assert_walks_as(open_at_centre(path), town)
        assert file.read_bytes() == whole


def test_a_cache_that_cannot_be_written_is_done_without(town, tmp_path, home):
    home.touch()
    assert_walks_as(open_at_centre(town.write(tmp_path / "town.osm")), town)


def test_the_least_recently_used_leave_a_full_cache(town, tmp_path, home, monkeypatch):
    path = town.write(tmp_path / "town.osm")
    used, unused = (read_streets([path], [lat], [10.0]).digest for lat in (50.005, 50.015))
    for file in cached(home):
        os.utime(file, (1000, 1000 + (file.stem == unused)))
    monkeypatch.setattr(store, "CACHE", store.CACHE._replace(limit=int(2.5 * cached(home)[0].stat().st_size)))
    read_streets([path], [50.005], [10.0])
    newest = read_streets([path], [49.995], [10.0]).digest
    assert {file.stem for file in cached(home)} == {used, newest}


@pytest.mark.parametrize("name", ["Smith, Jo", "Zoë 田中"])
def test_the_temporary_folder_may_have_any_name_and_nothing_is_left(read, tmp_path, monkeypatch, name):
    (folder := tmp_path / "temporary" / name).mkdir(parents=True)
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    town = Town()
    town.way((0, 0), (100, 0), highway="path")
    assert len(read(town).graph.edges) == 1
    assert list(folder.parent.rglob("*")) == [folder]
    still_open = [os.path.realpath(link) for link in Path("/proc/self/fd").glob("*")]
    assert not [path for path in still_open if "farewise-" in path and "locations" in path]
