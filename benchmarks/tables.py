"""A run's figures as Markdown tables."""

from collections.abc import Iterable, Sequence

import window
from common import Figures
from scale import CALLS, ENGINES
from search import KINDS

from farewise.engine.experiment.run import GOALS, PAPER_ALPHAS


def markdown(results: dict[str, list[Figures]]) -> str:
    """A section for each part that ran."""
    sections = {
        "paper": ("The paper's experiment", _paper),
        "yardstick": ("The C++ yardstick", _yardstick),
        "peers": ("Peers, on hart", lambda runs: _peers(runs[0])),
        "scale": ("Real fares at scale", _scale),
        "mark_prune": ("MarkPrune inside the build", _mark_prune),
        "search": ("The search, beside the last release's", _search),
        "day": ("A whole day", _day),
        "limits": ("Questions that can run away", _limits),
        "journeys": ("One journey with no index, beside cafein", _journeys),
        "extracts": ("Opening streets", _extracts),
        "doors": ("Streets and doors, beside the last release's", _doors),
        "live": ("Applying live data", _live),
        "agenda": ("A commuter's agenda", _agenda),
        "window": ("The window", lambda runs: window.tables(runs[0])),
    }
    return "\n\n".join(
        f"## {title}\n\n{show(results[part])}" for part, (title, show) in sections.items() if results.get(part)
    )


def _table(heads: Sequence[str], rows: Iterable[Sequence[object]], left: int = 1) -> str:
    lines = [heads, ["---"] * left + ["--:"] * (len(heads) - left), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def _number(value: float) -> str:
    return f"{value:,.{0 if value >= 100 else 1 if value >= 10 else 2}f}"


def _time(seconds: float) -> str:
    scale, unit = (1, "s") if seconds >= 0.1 else (1e3, "ms") if seconds >= 1e-4 else (1e6, "µs")
    return f"{_number(seconds * scale)} {unit}"


def _megabytes(count: int) -> str:
    return f"{count / 1e6:,.0f} MB"


def _paper(runs: list[Figures]) -> str:
    built = [run for run in runs if "refused" not in run]
    queries = (
        (
            f"{run['network']} {run['costs']}",
            f"{run['edges']:,}",
            *(
                f"{_time(run['indexes'][0]['query_seconds'][goal])} / {_time(run['dijkstra_seconds'][goal])}: "
                f"{run['speedup'][goal]:,.0f}×"
                for goal in GOALS
            ),
            " / ".join(_time(each["query_seconds"]["earliest"]) for each in run["indexes"][1:]),
        )
        for run in built
    )
    sizes = (
        (
            f"{run['network']} {run['costs']}",
            *(f"{_number(each['labels'] / 1e6)}M, {_megabytes(each['bytes'])}" for each in run["indexes"]),
            *(_time(each["build_seconds"]) for each in run["indexes"]),
        )
        for run in built
    )
    query_heads = (*(f"{goal.capitalize()}: index / Dijk-CCMTP" for goal in GOALS), "Earliest at α = 1.1 / 1.2")
    size_heads = (f"{what}, α = {alpha}" for what in ("Labels and file", "Build") for alpha in PAPER_ALPHAS)
    refused = (f"{run['network']} {run['costs']}: {run['refused']}" for run in runs if "refused" in run)
    tables = _table(("Feed, costs", "Edges", *query_heads), queries), _table(("Feed, costs", *size_heads), sizes)
    return "\n\n".join((*tables, *refused))


def _yardstick(runs: list[Figures]) -> str:
    rows = (
        (
            run["graph"],
            *(
                cell
                for each in (run["build"], run["query"])
                for cell in (_time(each["farewise"]), _time(each["yardstick"]), f"{each['ratio']:.1f}×")
            ),
        )
        for run in runs
    )
    return _table(("Graph", "Order + build", "Yardstick", "Ratio", "Query", "Yardstick", "Ratio"), rows)


def _peers(run: Figures) -> str:
    journey, front, load = run["journey"], run["front"], run["load"]
    pairs = (
        ("Read the feed", load["farewise"], "cafein `from_gtfs`", load["cafein"]),
        ("`plan`, cafein's rules", journey["farewise"], "cafein `route_between_stops`", journey["cafein"]),
        ("`plan`, cafein's rules", journey["farewise"], "pynigiri `route`", journey["pynigiri"]),
        ("`plan`, with walks", journey["farewise_own_rules"], "cafein `route_between_stops`", journey["cafein"]),
        ("`tradeoffs`", front["farewise"], "cafein `fare_frontier`", front["cafein"]),
        ("`front`, with journeys", front["farewise_with_journeys"], "cafein `fare_frontier`", front["cafein"]),
    )
    rows = ((what, peer, _time(ours), _time(theirs), f"{theirs / ours:.1f}×") for what, ours, peer, theirs in pairs)
    agreement = f"cafein agrees on {journey['agree']:.1%} of arrivals and {front['agree']:.1%} of fronts."
    found = f"pynigiri finds a journey for {journey['pynigiri_found']:.1%} of the queries."
    return f"{_table(('Farewise', 'Peer', 'Farewise', 'Peer', 'Ratio'), rows, 2)}\n\n{agreement} {found}"


def _scale(runs: list[Figures]) -> str:
    measures = {
        "Connections": ("connections", "{:,}".format),
        "Stops": ("stops", "{:,}".format),
        "Load": ("load", _time),
        "Memory after load": ("load_memory", _megabytes),
        "`plan` by search, median": ("search_median", _time),
        "`plan` with the index, median": ("index_median", _time),
        "`plan` by search, slowest": ("search_slowest", _time),
        **{
            f"`{call}` {how}, mean": (f"{call} {engine}", _time)
            for call in CALLS
            for engine, how in zip(ENGINES, ("by search", "with the index"), strict=True)
        },
        "Share that the index proves": ("by_index", "{:.0%}".format),
        "Build": ("build", _time),
        "Labels": ("labels", lambda count: f"{_number(count / 1e6)}M"),
        "Index file": ("bytes", _megabytes),
        "Peak memory": ("memory", _megabytes),
        "The inspector's self-check": ("self_check", _time),
    }

    def cell(run: Figures, key: str, text: str) -> str:
        grown = run is not runs[0] and runs[0].get(key) and key != "by_index"
        return f"{text} ({run[key] / runs[0][key]:.1f}×)" if grown else text

    rows = (
        (name, *(cell(run, key, show(run[key])) if key in run else "" for run in runs))
        for name, (key, show) in measures.items()
    )
    refused = (f"{run['network']}: {run['refused']}" for run in runs if "refused" in run)
    return "\n\n".join((_table(("", *(run["network"] for run in runs)), rows), *refused))


def _agenda(runs: list[Figures]) -> str:
    rows = (
        (
            run["offers"],
            _time(run["fronts"]),
            f"{_time(run['month'])} ({run['month'] / run['fronts']:.1f}×)",
            f"{_time(run['year'])} ({run['year'] / run['month']:.1f}×)",
            f"{run['month plans']:,} / {run['year plans']:,}",
            f"{_time(run['month budget'])} / {_time(run['year budget'])}",
        )
        for run in runs
    )
    heads = "Offers", "44 fronts", "A month (of the fronts)", "A year (of the month)", "Plans", "Another budget"
    return _table(heads, rows)


def _mark_prune(runs: list[Figures]) -> str:
    rows = (
        (
            f"{run['network']} B",
            run["alpha"],
            _time(run["build"]),
            *(_megabytes(run[key]) for key in ("bytes", "load_memory", "memory")),
        )
        for run in runs
    )
    return _table(("Feed, costs", "α", "Build", "File", "Memory after load", "Peak memory"), rows)


def _search(runs: list[Figures]) -> str:
    def beside(kind: str, figure: str) -> Iterable[str]:
        return (f"{_time(run[kind]['farewise'][figure])} / {_time(run[kind]['baseline'][figure])}" for run in runs)

    figures = {"median": "median", "p95": "95%", "most": "slowest"}
    rows = [(f"{kind}, {name}", *beside(kind, figure)) for kind in KINDS for figure, name in figures.items()]
    rows += [(f"{kind}, slowest in medians", *(_spread(run[kind]) for run in runs)) for kind in KINDS]
    rows.append(("peak memory", *(" / ".join(map(_megabytes, run["memory"].values())) for run in runs)))
    rows.append(("first opening, and second", *(", ".join(map(_time, run["openings"])) for run in runs)))
    return _table(("Now / last release", *(run["network"] for run in runs)), rows)


def _spread(sides: Figures) -> str:
    return " / ".join(f"{sides[side]['most'] / sides[side]['median']:.0f}" for side in ("farewise", "baseline"))


def _day(runs: list[Figures]) -> str:
    rows = (
        (
            run["network"],
            f"{run['departures']:.0f}",
            *(f"{_time(run[side]['mean'])} / {_time(run[side]['median'])}" for side in ("index", "search", "baseline")),
            " / ".join(f"{run['baseline'][figure] / run['index'][figure]:.1f}×" for figure in ("mean", "median")),
            f"{run['same']} of {run['count']}",
        )
        for run in runs
    )
    heads = "Mean / median", "Departures", "With the index", "By search", "Last release", "Ratio", "Same answers as it"
    return _table(heads, rows)


def _limits(runs: list[Figures]) -> str:
    names = {"via": "`front` with no via stop, and with one", "reach": "`reach` for one hour, and for three"}
    rows = (
        (
            names[run["kind"]],
            run["network"],
            *(_time(run[side]["mean"]) for side in ("usual", "hard")),
            *(f"{run['hard'][figure] / run['usual'][figure]:.1f}×" for figure in ("mean", "median")),
            _time(run["hard"]["most"]),
        )
        for run in runs
    )
    return _table(("", "Network", "Mean", "Mean", "Ratio", "Of the medians", "Slowest"), rows, 2)


def _journeys(runs: list[Figures]) -> str:
    sides = ("farewise", "cafein", "cafein_defaults", "search", "index")
    rows = (
        (
            f"{run['network']}, {'door to door' if run['has_streets'] else 'stop to stop'}",
            *(_time(run[side]) if side in run else "" for side in sides),
            f"{run['agree']:.0%}",
        )
        for run in runs
    )
    heads = ("`plan`", "cafein, same rules", "cafein, its defaults", "In turns: by search", "by index")
    return _table(("", *heads, "Arrivals that agree"), rows)


def _extracts(runs: list[Figures]) -> str:
    rows = (
        (
            run["city"] + (f" × {run['copies']}" if "copies" in run else ""),
            _megabytes(run["bytes"]),
            *(_time(run[key]) if key in run else "" for key in ("first", "walks", "cafein", "second")),
            _megabytes(run["memory"]),
        )
        for run in runs
    )
    return _table(("Extract", "File", "First opening", "Walks", "cafein", "Second opening", "Peak memory"), rows)


def _doors(runs: list[Figures]) -> str:
    titles = {"first": "First opening", "second": "Second opening", "plan": "A door-to-door `plan`, mean"}
    rows = (
        (
            run["city"],
            title,
            _time(ours := run["farewise"][key]),
            _time(old := run["baseline"][key]),
            f"{ours / old:.2f}",
        )
        for run in runs
        for key, title in titles.items()
    )
    return _table(("Extract", "Work", "Farewise", "Last release", "Ratio"), rows, left=2)


def _live(runs: list[Figures]) -> str:
    rows = (
        (
            run["network"] + ("" if run["is_real"] else ", made up"),
            f"{run['bytes'] / 1000:,.0f} kB",
            f"{run['trips']:,}",
            *(_time(run[key]) for key in ("opening", "first", "later")),
        )
        for run in runs
    )
    return _table(("Capture", "File", "Live trips", "Opening the feed", "Applying, first", "Applying, later"), rows)
