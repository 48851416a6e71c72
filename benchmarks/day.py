"""`through_the_day` with an index, beside the search and the last release, which never uses its index for this."""

import random
from functools import partial
from pathlib import Path

from common import Figures, WrongAnswer, feeds_of, load_kernels, open_network, served_stops, summary, timed
from search import install_baseline, run_probe
from search_probe import DAY

from farewise.engine import IndexSettings, Query


def measure(data: Path, network: str, count: int) -> Figures:
    """So many random pairs of stops, each asked once of each side. The index and the search must agree."""
    load_kernels(data)
    paths, date = feeds_of(data, network)
    planner, _ = open_network(data, network, index=IndexSettings(memory_limit=6 * 10**9))
    draw, stops = random.Random(24), served_stops(planner, date)
    first, *queries = (Query(draw.choice(stops), draw.choice(stops), date, 0) for _ in range(1 + count))
    planner.through_the_day(first, engine="index")
    by_index, index_seconds = zip(*(timed(partial(planner.through_the_day, each)) for each in queries), strict=True)
    search = partial(planner.through_the_day, engine="search")
    by_search, search_seconds = zip(*(timed(partial(search, each)) for each in queries), strict=True)
    for query, one, other in zip(queries, by_index, by_search, strict=True):
        if one != other:
            raise WrongAnswer(f"For {query} only one of the index and the search finds {set(one) ^ set(other)}.")
    rows = [[DAY, each.origin, each.destination, 0, None] for each in queries]
    asked = {"paths": list(map(str, paths)), "date": str(date), "rows": rows, "openings": 1}
    released = run_probe(asked, install_baseline())
    same = sum(list(map(list, ours)) == theirs for ours, theirs in zip(by_index, released["answers"], strict=True))
    times = {"index": index_seconds, "search": search_seconds, "baseline": released["seconds"]}
    figures = {"network": network, "count": count, "departures": sum(map(len, by_index)) / count, "same": same}
    return figures | {side: summary(seconds) for side, seconds in times.items()}
