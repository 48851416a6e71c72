"""Opening OpenStreetMap extracts: beside cafein's street build, and on extracts far larger than the feed's area.

Farewise also makes its names and its map, which cafein does not. Both find the walks between stops up to 400 m apart.
"""

import datetime
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import osmium
from common import Figures, WrongAnswer, peak_memory, timed

from farewise.engine.gtfs import read_region
from farewise.engine.streets import Walker, read_streets

_FEEDS = {"newport": "newport-2023.zip", "milan": "milan-2014.zip"}
_CHANGE_METRES = 400


def measure(data: Path, city: str, copies: int = 0) -> Figures:
    """A city's extract beside cafein or, with `copies`, a generated extract that is so many times as large."""
    feed, extract = data / "feeds" / _FEEDS[city], data / "streets" / f"{city}.osm.pbf"
    with tempfile.TemporaryDirectory() as folder:
        if not copies:
            return {"city": city, **_in_a_new_process(feed, extract), "cafein": _cafein(feed, extract, folder)}
        large = Path(folder) / "large.osm.pbf"
        _multiply(extract, copies, large)
        figures = _in_a_new_process(feed, large)
    if copies > 1 and figures["edges"] != _in_a_new_process(feed, extract)["edges"]:
        raise WrongAnswer(f"Other streets are kept of {copies} times {city} than of {city}.")
    return {"city": city, "copies": copies, **figures}


def _in_a_new_process(feed: Path, extract: Path) -> Figures:
    with tempfile.TemporaryDirectory() as home:
        command = [sys.executable, __file__, str(feed), str(extract)]
        figures: Figures = json.loads(subprocess.check_output(command, env=os.environ | {"FAREWISE_HOME": home}))
    return figures


def _load_kernels() -> None:
    """Walk between two stops on one street, so that no timing includes compiling or loading a kernel."""
    nodes = '<node id="1" lat="0" lon="0"/><node id="2" lat="0" lon="0.001"/>'
    way = '<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="path"/></way>'
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "street.osm").write_text(f'<osm version="0.6">{nodes}{way}</osm>')
        Walker(read_streets([path], [0], [0]), [0, 0], [0, 0.001]).pairs(_CHANGE_METRES)


def _openings(feed: Path, extract: Path) -> Figures:
    """`first` and `second` are `read_streets` alone, and `walks` is joining the stops and walking between them."""
    _load_kernels()
    region = read_region([feed])
    before = peak_memory()
    _, first = timed(lambda: read_streets([extract], region.lat, region.lon))
    memory = peak_memory()
    streets, second = timed(lambda: read_streets([extract], region.lat, region.lon))
    _, walks = timed(lambda: Walker(streets, region.lat, region.lon).pairs(_CHANGE_METRES))
    times = {"first": first, "second": second, "walks": walks}
    sizes = {"bytes": extract.stat().st_size, "edges": len(streets.graph.edges)}
    return {**times, **sizes, "memory_before": before, "memory": memory}


def _cafein(feed: Path, extract: Path, folder: str) -> float:
    import cafein
    from cafein.streets import walking_streets

    stops = cafein.TransportNetwork.from_gtfs(str(feed)).stops
    # Its reader keeps a cache in the temporary folder. It walks a metre a second.
    usual, tempfile.tempdir = tempfile.tempdir, folder
    try:
        limit = datetime.timedelta(seconds=_CHANGE_METRES)
        return timed(lambda: walking_streets(str(extract), stops, max_walking_time=limit))[1]
    finally:
        tempfile.tempdir = usual


def _multiply(extract: Path, copies: int, target: Path) -> None:
    """Write the extract and up to 99 copies of it, each further east.

    A copy's number is the last two digits of its ids. So, as in a real extract, no block can be skipped for its ids.
    """
    lines = target.with_suffix(".opl")
    with osmium.SimpleWriter(osmium.io.File(lines, "opl,add_metadata=false")) as writer:
        osmium.apply(extract, writer)
    text = re.sub(rb"((?:^| N| M|,)[nwr]\d+)(?=[ ,@]|$)", b"\\1\0", lines.read_bytes(), flags=re.MULTILINE)
    degrees = sorted({int(whole) for whole in re.findall(rb" x(-?\d+)", text)}, reverse=True)
    with osmium.SimpleWriter(osmium.io.File(target, "pbf,add_metadata=false,pbf_compression_level=1")) as writer:
        for kind in (b"n", b"w", b"r"):
            template = b"".join(line for line in text.splitlines(keepends=True) if line.startswith(kind))
            for copy in range(copies if template else 0):
                moved = template.replace(b"\0", b"%02d" % copy)
                for whole in degrees if copy and kind == b"n" else ():
                    moved = moved.replace(b" x%d." % whole, b" x%d." % (whole + 10 + copy))
                osmium.apply(osmium.io.FileBuffer(moved, "opl"), writer)


if __name__ == "__main__":
    print(json.dumps(_openings(*map(Path, sys.argv[1:]))))
