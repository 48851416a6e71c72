"""Which runs go on as one another: on random feeds, the engine finds just the links that the rules allow."""

import random
from collections import Counter

from farewise.engine.network.runs import find_runs, link_runs
from tests.journeys.drawn.regions import DATE, through


def links_of(planner, epoch):
    region, network = planner.region, planner._network
    runs = find_runs(region, DATE, range(-1, 2), epoch)

    def call_of(run, call):
        trip = runs["trip"][run]
        return region.trips.id[trip], runs["day"][run], call - region.trips.first_call[trip]

    return {
        (*call_of(before, region.links.from_call[link]), *call_of(after, region.links.to_call[link]))
        for before, after, link in link_runs(region, runs, network.links).tolist()
    }


def test_links_equal_the_rules_on_random_feeds(tmp_path):
    seen = Counter()
    for seed in range(60):
        planner, world, *_ = through(random.Random(seed), tmp_path / str(seed))
        allowed = {(a.id, a.day, link.end, b.id, b.day, link.start) for a, link, b in world.links if not link.fault}
        assert links_of(planner, world.midnight) == allowed, seed
        seen.update((link.kind, link.fault) for _, link, _ in world.links)
    wanted = [("rule", fault) for fault in ("", "too fast", "too long")]
    wanted += [
        ("block", fault)
        for fault in ("", "a rule goes first", "too long", "elsewhere", "goes back", "type 5", "ignored")
    ]
    assert [each for each in wanted if seen[each] < 3] == [], seen
