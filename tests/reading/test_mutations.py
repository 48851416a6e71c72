"""However a small feed is damaged, the outcome is a result or one of our own errors."""

import random

import pytest

from farewise.engine.errors import FarewiseError
from farewise.engine.gtfs import read_region
from tests.feeds import zip_feed

from .helpers import write_rich_feed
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


def read_and_check(path):
    region = read_region([path])
    check_region(region)
    region.calendar.span(region.trips.service)
    assert all(region.shape(shape).shape[1] == 2 for shape in region.trips.shape)


def outcomes_of_mutating(files, use, path, seeds):
    originals = {file: file.read_bytes() for file in files}
    for seed in seeds:
        rng = random.Random(seed)
        for file, data in originals.items():
            file.write_bytes(data)
        for _ in range(rng.randint(1, 5)):
            mutate(files, rng)
        yield outcome(use, path)


@pytest.mark.filterwarnings("error")
def test_mutated_feeds(tmp_path):
    feed = write_rich_feed(tmp_path / "city")
    outcomes = list(outcomes_of_mutating(sorted(feed.iterdir()), read_and_check, feed, range(300)))
    assert outcomes.count("result") > outcomes.count("refused") > 0


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("header", ["u,v,departure,arrival,cost,u_x,u_y,v_x,v_y\n", ""])
def test_mutated_graphs(tmp_path, header):
    path = tmp_path / "graph.csv"
    path.write_text(header + "a,b,1,2,3,1,1,2,2\nb,c,2,4,0,2,2,3,1\nc,a,0:05,0:06,7,3,1,1,1\n")
    assert set(outcomes_of_mutating([path], read_and_check, path, range(100))) == {"result", "refused"}


def test_zips_with_altered_bytes(tmp_path):
    path = zip_feed(write_rich_feed(tmp_path / "city"))
    sound, rng, outcomes = path.read_bytes(), random.Random(0), set()
    for _ in range(300):
        data = bytearray(sound)
        data[rng.randrange(len(data))] = rng.randrange(256)
        path.write_bytes(data)
        outcomes.add(outcome(read_and_check, path))
    assert outcomes == {"result", "refused"}
