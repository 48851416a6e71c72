"""The commands and their options. Values stay text here, and the engine's own parsers read them later."""

import re
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence

from .. import __version__

_DESCRIPTION = "Plan trips on GTFS timetables under the real fare. With no FEED, the fictional demo region is used."


def parse_arguments(argv: Sequence[str]) -> Namespace:
    """The parsed arguments. Exits with status 2 on a usage error, and with 0 after help or the version."""
    parser = _parser()
    arguments, rest = parser.parse_known_args(join_negative_values(argv))
    if unknown := [word for word in rest if word.startswith("-")]:
        parser.error(f"{arguments.command} has no option {unknown[0]!r}")
    (arguments.words if "words" in arguments else arguments.feeds).extend(rest)  # those that come after an option
    return arguments


def join_negative_values(argv: Sequence[str]) -> list[str]:
    """Keep argparse from taking a value such as -33.9,151.2 for an option."""
    joined: list[str] = []
    for word in argv:
        if joined and re.fullmatch(r"--[a-z-]+", joined[-1]) and re.match(r"-[\d.]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _parser() -> ArgumentParser:
    parser = ArgumentParser(prog="farewise-cli", description=_DESCRIPTION, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"Farewise {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    # `info` and `places` lack some options, but open the planner in the same way as the others.
    _add_fares(defaults := _with_network_options(ArgumentParser()))
    parser.set_defaults(realtime=[], **vars(defaults.parse_args([])))

    def command(name: str, summary: str, usage: str) -> ArgumentParser:
        usage = f"farewise-cli {name} [FEED...] {usage}[options]"
        added = commands.add_parser(name, help=summary, description=summary, usage=usage, allow_abbrev=False)
        added.add_argument("feeds", nargs="*", metavar="FEED", help="a GTFS zip or folder, or one .csv of edges")
        return added

    plan = command("plan", "Find the best journey within a budget.", "--from S --to S ")
    _add_trip(plan)
    agenda = command("agenda", "Choose the journeys of many trips together with what to buy.", "--trips FILE.csv ")
    _add_agenda(agenda)
    for each in (plan, agenda):
        _add_party(each)
    batch = command("batch", "Answer each row of a CSV with a line of JSON.", "--queries FILE.csv ")
    columns = "with the columns from, to, depart, arrive, budget and date; - is standard input"
    batch.add_argument("--queries", required=True, metavar="FILE.csv", help=columns)
    index = command("index", "Build or find the index of a date.", "")
    inspect = command("inspect", "Count an index's labels by hub, by kind of vertex and by ticket state.", "")
    inspect.add_argument("--limit", type=int, default=10, metavar="N", help="the rows of each table (default: 10)")
    labels = command("labels", "Print every label of an index as CSV.", "")
    experiment = command("experiment", "Time the index against Dijk-CCMTP, as the ACCTL paper does.", "--costs A|B ")
    _add_experiment(experiment)
    info = command("info", "Show the agencies, dates, counts, fare coverage and warnings of feeds.", "")
    places = command("places", "List the stops, addresses and landmarks that fit a text.", "--search TEXT ")
    places.add_argument("--search", required=True, metavar="TEXT", help="all or part of a name, or LAT,LON")
    places.add_argument("--limit", type=int, default=10, metavar="N", help="list at most this many (default: 10)")
    _add_streets(places.add_argument)
    for each in (plan, agenda, batch, index, inspect, labels, experiment):
        each.add_argument("--date", metavar="D", help="such as 2026-03-02 (default: today)")
    for each in (plan, agenda, index, inspect, experiment, info, places):
        each.add_argument("--json", action="store_true", help="print one JSON object")
    for each in (plan, agenda, batch):
        engines = "index builds one if needed; auto (the default) uses one if it is there"
        each.add_argument("--engine", choices=("auto", "index", "search"), default="auto", help=engines)
        live = "GTFS-Realtime to plan on; a file is used however old it is; repeatable"
        each.add_argument("--realtime", action="append", default=[], metavar="[FEED:]URL|FILE", help=live)
        _add_limits(each)
    for each in (plan, agenda, batch, index, inspect, labels, info):
        _add_fares(each)
    for each in (plan, agenda, batch, index, inspect, labels):
        _with_network_options(each)
    _add_catalogue_commands(commands.add_parser)
    return parser


def _add_catalogue_commands(add_parser: Callable[..., ArgumentParser]) -> None:
    def command(name: str, summary: str, word: str, meaning: str) -> ArgumentParser:
        added = add_parser(name, help=summary, description=summary, allow_abbrev=False)
        added.add_argument("words", nargs="+", metavar=word, help=meaning)
        added.add_argument("--catalogue", metavar="URL|FILE", help="a list of feeds (default: the Mobility Database)")
        return added

    find = command("find", "List the feeds of a place or an operator.", "TEXT", "a town, a region or an operator")
    find.add_argument("--limit", type=int, default=10, metavar="N", help="list at most this many (default: 10)")
    find.add_argument("--json", action="store_true", help="print one JSON list")
    get = command("get", "Download or refresh feeds, and print their paths.", "ID", "as `find` gives it")
    get.add_argument("--allow-http", action="store_true", help="send a key unencrypted if its server has no https")


def _add_trip(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--from",
        dest="origin",
        required=True,
        metavar="S",
        help="a name, an address, a stop_id, FEED:stop_id or LAT,LON",
    )
    add("--to", dest="destination", required=True, metavar="S", help="the same")
    add("--depart", default="", metavar="T", help="leave at or after this time, and arrive earliest (default: now)")
    add("--arrive", default="", metavar="T", help="arrive by this time, and leave latest; with --depart, be quickest")
    add("--budget", default="", metavar="B", help="the most to pay (default: no limit)")
    kind = parser.add_mutually_exclusive_group()
    kind.add_argument("--cheapest", action="store_true", help="the cheapest journey, not the best in time")
    kind.add_argument("--front", action="store_true", help="every price/time option")
    add("--alternatives", action="store_true", help="also the next departures, and fewer changes or less walking")


def _add_agenda(parser: ArgumentParser) -> None:
    add = parser.add_argument
    columns = "with the columns from, to, date, and depart, arrive or stay (in minutes); - is standard input"
    add("--trips", required=True, metavar="FILE.csv", help=columns)
    terms = "pass=5,days=1 or book=27,rides=15 or cap=35,period=week"
    add("--offer", action="append", default=[], metavar="WHO:TERMS", help=f"also on sale: {terms}; repeatable")
    add("--budget", default="", metavar="B", help="the most to pay for all the trips (default: no limit)")
    add("--cheapest", action="store_true", help="the least total, not the least time")
    add("--front", action="store_true", help="also every other total, with its time")


def _add_experiment(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--costs", choices=("A", "B"), help="a cost model of the paper (default: A, or those of a CSV of edges)")
    alphas = "the indexes to compare with the exact one (default: 1.1 1.2)"
    add("--alpha", dest="alphas", action="extend", nargs="+", metavar="A", help=alphas)
    add("--queries", type=int, default=100_000, metavar="N", help="so many of each kind (default: 100000)")
    add("--checked", type=int, default=200, metavar="N", help="Dijk-CCMTP answers the first so many (default: 200)")
    add("--plots", metavar="FOLDER", help="draw the paper's three figures there; needs matplotlib")
    _add_build_options(add)


def _add_party(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("who travels (prices and budgets are for them all)").add_argument
    add("--party", action="append", default=[], metavar="KIND=N,...", help="such as adult=2,child=1")
    percent = "the percent off where a feed has no price for a kind of rider, such as child=50; repeatable"
    add("--discount", action="append", default=[], metavar="KIND=PERCENT", help=percent)


def _add_limits(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("limits on the journey (answered by the search)").add_argument
    modes = "bus, tram, metro, rail, ferry, cable, air or other; repeatable"
    add("--avoid-mode", action="append", default=[], metavar="MODE", help=modes)
    add("--avoid-operator", action="append", default=[], metavar="NAME", help="an agency or a feed; repeatable")
    add("--max-changes", type=int, metavar="N", help="change vehicle at most this often")
    add("--wheelchair", action="store_true", help="avoid trips and stops that are marked as not accessible")
    add("--via", metavar="S", help="pass this stop")
    add("--spare-time", type=int, default=0, metavar="SECONDS", help="have this much in hand at every change")


def _add_fares(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("fares (`info` lists what the feeds offer)").add_argument
    add("--category", default="", metavar="ID", help="a rider category (default: adult)")
    add("--medium", default="", metavar="ID", help="a fare medium (default: the cheapest)")
    held = "a pass that you hold, as an operator or a product; repeatable"
    add("--pass", dest="passes", action="append", default=[], metavar="ID", help=held)
    unpriced = "the price of a ride that no fare covers; WHO is a feed or an operator; repeatable"
    add("--unpriced-fare", action="append", default=[], metavar="[WHO:]B", help=unpriced)
    terms = "flat=2,minutes=90 or bus=2,metro=3 or base=1,per-km=0.2"
    own = f"replace the fares of a feed, or of FEED+FEED together: {terms}; repeatable"
    add("--own-fare", action="append", default=[], metavar="WHO:TERMS", help=own)
    add("--currency", default="", metavar="CODE", help="the currency of the answers")
    rate = "what one unit of another currency is worth in it, such as CAD=0.73; repeatable"
    add("--rate", action="append", default=[], metavar="CODE=R", help=rate)


def _add_streets(add: Callable[..., object]) -> None:
    streets = "an OpenStreetMap extract, to walk on and to find addresses in; repeatable"
    add("--streets", action="append", default=[], metavar="FILE.osm.pbf", help=streets)


def _with_network_options(parser: ArgumentParser) -> ArgumentParser:
    add = parser.add_argument_group("walks and changes").add_argument
    _add_streets(add)
    add(
        "--max-walk",
        metavar="METRES",
        help="the longest walk of a change, and without --end-walk of all (default: 400)",
    )
    add("--end-walk", metavar="METRES", help="the longest first or last walk (default: 1200 with streets)")
    add("--walk-speed", metavar="M/S", help="in metres a second (default: 1.1)")
    add("--min-change", type=int, metavar="SECONDS", help="the least time for a change (default: 120)")
    add("--ignore-blocks", action="store_true", help="never stay on board because two trips share a block_id")
    add = parser.add_argument_group("the index").add_argument
    add("--alpha", default="1", metavar="A", help="1.1 may cost 10%% more and is never slower (default: 1, exact)")
    add("--costs", choices=("fares", "A", "B"), default="fares", help="real fares, or a cost model of the paper")
    _add_build_options(add)
    add("--cache-limit", metavar="SIZE", help="evict the least recently used indexes past this (default: 4GB)")
    return parser


def _add_build_options(add: Callable[..., object]) -> None:
    order = "trees (the default), degree, random, names from the top with commas, or a file of one name a line"
    add("--order", default="trees", metavar="ORDER", help=order)
    add("--no-prune", action="store_true", help="do not prune labels by higher hubs")
    add("--memory-limit", metavar="SIZE", help="stop a build past this, such as 2GB (default: a quarter of the memory)")
