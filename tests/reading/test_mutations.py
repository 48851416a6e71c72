"""However a small feed is damaged, the outcome is a result or one of our own errors."""

import datetime as dt
import random

import pytest

from farewise.engine import FarewiseError, Planner, Query
from farewise.engine.gtfs import read_region
from tests.feeds import zip_feed

from .helpers import add_fares_v2, write_rich_feed
from .invariants import check_region

ODD_CELLS = [
    *(b"", b"0", b"1", b"2", b"3", b"4", b"5", b"-1", b"1.5", b"1e400", b"nan", b"9" * 30, b"999999999", b"\xc2\xb2"),
    *(
        b'"',
        b'"a',
        b",",
        b";",
        b"\x00",
        b"\xff\xfe",
        b"\x83",
        b"{}",
        b"<b>",
        b"=1+1",
        b"x" * 300,
        b"JPY",
        b"90",
        b"180",
    ),
    *(b"00:00:00", b"23:59:59", b"167:00:00", b"99999:00:00", b"00010101", b"99991231", b"01/02/2024"),
]


def mutate(files, rng):
    """Make one random change to one of the files."""
    file = rng.choice(files)
    rows = [line.split(b",") for line in file.read_bytes().splitlines()] or [[b""]]
    row = rng.choice(rows[1:] if len(rows) > 1 and rng.random() < 0.9 else rows)
    cell = rng.randrange(len(row))
    match rng.randrange(10):
        case 0:
            rows.remove(row)
        case 1:
            rows.insert(rng.randrange(len(rows)) + 1, row)
        case 2:
            del row[cell]
        case 3:
            rows = rows[: rng.randrange(len(rows))]
        case 4 | 5:
            row[cell] = b"".join(rng.choice(rows)[cell : cell + 1])
        case 6:
            row[cell] = rng.choice(rng.choice(files).read_bytes().replace(b"\n", b",").split(b","))
        case _:
            row[cell] = rng.choice(ODD_CELLS)
    file.write_bytes(b"\n".join(b",".join(row) for row in rows))


def outcome(use, path):
    try:
        use(path)
    except FarewiseError:
        return "refused"
    return "result"


def plan(path):
    """Open the feed, and ask each kind of query."""
    planner = Planner.open([path])
    check_region(planner.region)
    date = planner.nearest_date(dt.date(2024, 3, 4))
    times = ({"depart": 0}, {"arrive": 12 * 3600}, {"depart": 0, "arrive": 12 * 3600, "budget": 1000})
    journeys = [planner.plan(Query("007", "D", date, **each), engine="search").journey for each in times]
    for journey in filter(None, journeys):
        assert journey.departure.timestamp() <= journey.arrival.timestamp()
        assert journey.fare >= 0
        assert all(planner.path(leg).shape[1] == 2 for leg in journey.legs)
    return journeys


def outcomes_of_mutating(files, use, path, seeds):
    originals = {file: file.read_bytes() for file in files}
    for seed in seeds:
        rng = random.Random(seed)
        for file, data in originals.items():
            file.write_bytes(data)
        for _ in range(rng.randint(1, 5)):
            mutate(files, rng)
        yield outcome(use, path)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("version", [1, 2])
def test_mutated_feeds(tmp_path, version):
    feed = write_rich_feed(tmp_path / "city")
    if version == 2:
        add_fares_v2(feed)
    assert plan(feed)[0].fare == {1: 400, 2: 300}[version]  # "far" throughout; a single and a step
    outcomes = list(outcomes_of_mutating(sorted(feed.iterdir()), plan, feed, range(100)))
    assert outcomes.count("result") > outcomes.count("refused") > 0


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("header", ["u,v,departure,arrival,cost,u_x,u_y,v_x,v_y\n", ""])
def test_mutated_graphs(tmp_path, header):
    path = tmp_path / "graph.csv"
    path.write_text(header + "007,b,1,2,3,1,1,2,2\nb,D,2,4,0,2,2,3,1\nD,007,0:05,0:06,7,3,1,1,1\n")
    assert plan(path)[0].fare == 3
    assert set(outcomes_of_mutating([path], plan, path, range(50))) == {"result", "refused"}


def test_zips_with_altered_bytes(tmp_path):
    path = zip_feed(write_rich_feed(tmp_path / "city"))
    sound, rng, outcomes = path.read_bytes(), random.Random(0), set()
    for _ in range(150):
        data = bytearray(sound)
        data[rng.randrange(len(data))] = rng.randrange(256)
        path.write_bytes(data)
        outcomes.add(outcome(lambda path: check_region(read_region([path])), path))
    assert outcomes == {"result", "refused"}
