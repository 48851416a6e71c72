"""The one helper of the rule tests: a small feed goes in, and both engines must give the same one-line journey."""

import datetime as dt
from dataclasses import replace

from farewise.engine import FareSettings, Options, Planner, Query, Rules
from tests.fares.oracle import seconds
from tests.feeds import METRES_PER_DEGREE

DATE = dt.date(2026, 3, 4)  # a Wednesday
ENGINES = ("search", "index")


class City:
    def __init__(self, paths, rules, fares):
        self.planner = Planner.open(paths, rules=rules or Rules(), fares=fares or FareSettings())

    def query(self, origin, destination, depart=None, arrive=None, *, budget=None, date=DATE, **options):
        depart, arrive = (None if time is None else seconds(time) for time in (depart, arrive))
        budget = None if budget is None else self.planner.currency.parse(budget)
        return Query(origin, destination, date, depart, arrive, budget, Options(**options))

    def plan(self, *where, **how):
        """The best journey as a line, such as "A 8:00 t1 B 8:10, walk C 8:12, C 8:15 t2 D 8:30 = 4.00", or None.

        "stay" marks a ride that goes on in the same vehicle, "+1" the next day and "~" an estimated fare.
        """
        return self._agreed(self.planner.plan, self.query(*where, **how))

    def cheapest(self, *where, **how):
        return self._agreed(self.planner.cheapest, self.query(*where, **how))

    def journey(self, *where, **how):
        query = self.query(*where, **how)
        self._agreed(self.planner.plan, query)
        return self.planner.plan(query, engine="index").journey

    def fare(self, origin, destination):
        """The fare of the only way, which all three queries must find with just that budget and not with less."""
        asked = [self.query(origin, destination, *times) for times in (("0:00",), (None, "23:59"), ("0:00", "23:59"))]
        journey = self.planner.plan(asked[0], engine="search").journey
        line = self._line(journey, DATE)
        for query in asked:
            assert self._agreed(self.planner.plan, replace(query, budget=journey.fare)) == line
            assert not journey.fare or self._agreed(self.planner.plan, replace(query, budget=journey.fare - 1)) is None
        return line.rpartition(" ")[2]

    def tickets(self, origin, destination):
        return [(each.name, each.price, each.rides) for each in self.journey(origin, destination, "0:00").tickets]

    def _agreed(self, method, query):
        by_search, by_index = (self._line(method(query, engine=engine).journey, query.date) for engine in ENGINES)
        assert by_index == by_search
        return by_search

    def _line(self, journey, date):
        def clock(time):
            days = (time.date() - date).days
            return f"{time.hour}:{time:%M}" + (f":{time:%S}" if time.second else "") + (f"{days:+}" if days else "")

        def words(leg):
            end = f"{leg.destination.id or 'there'} {clock(leg.arrival)}"
            start = f"{leg.origin.id or 'here'} {clock(leg.departure)}"
            if leg.route is None:
                return f"{start} walk {end}" if leg is journey.legs[0] else f"walk {end}"
            return f"{'stay' if leg.stays_on_board else start} {leg.trip_id} {end}"

        if journey is None:
            return None
        fare = "~" * journey.estimated + self.planner.currency.plain(journey.fare)
        return f"{', '.join(map(words, journey.legs))} = {fare}"


def only_on(**dates):
    """calendar_dates.txt for services that each run on one date."""
    return "service_id,date,exception_type\n" + "".join(f"{key},{date:%Y%m%d},1\n" for key, date in dates.items())


def table(header, *rows):
    """A file's text. Rows may leave off their empty last fields."""
    return "\n".join((header, *(row + "," * (header.count(",") - row.count(",")) for row in rows)))


def v1(*fares, rules=()):
    """Fares as "id,price,transfers,duration,agency" and rules as "fare,route,origin,destination,contains"."""
    files = {
        "fare_attributes": table(
            "currency_type,fare_id,price,transfers,transfer_duration,agency_id", *(f"USD,{fare}" for fare in fares)
        )
    }
    return files | (
        {"fare_rules": table("fare_id,route_id,origin_id,destination_id,contains_id", *rules)} if rules else {}
    )


def routes(*rows):
    """routes.txt from rows of "id,network,type,agency". By default a route is a bus of the one agency."""
    fields = ([*row.split(","), "", "", ""] for row in rows)
    lines = (f"{key},{key},{network},{kind or 3},{agency or 'agency'}" for key, network, kind, agency, *_ in fields)
    return table("route_id,route_short_name,network_id,route_type,agency_id", *lines)


def agencies(*names):
    rows = (f"{name},{name.title()},https://example.org,UTC" for name in names)
    return table("agency_id,agency_name,agency_url,agency_timezone", *rows)


def stops(*rows):
    """stops.txt from rows of "id,metres to the north,parent,location type,wheelchair,time zone"."""
    fields = (row.split(",") for row in rows)
    lines = (
        ",".join((key, key, f"{40 + int(north) / METRES_PER_DEGREE:.8f}", "-75", *rest)) for key, north, *rest in fields
    )
    return table(
        "stop_id,stop_name,stop_lat,stop_lon,parent_station,location_type,wheelchair_boarding,stop_timezone", *lines
    )


#: Four rides in a row, of ten minutes each and ten minutes apart.
CHAIN = """
    route  A     B
    r1     8:00  8:10

    route  B     C
    r2     8:20  8:30

    route  C     D
    r3     8:40  8:50

    route  D     E
    r4     9:00  9:10
"""

LEGS = "leg_group_id,network_id,fare_product_id,from_area_id,to_area_id,from_timeframe_group_id,to_timeframe_group_id"
TRANSFERS = (
    "from_leg_group_id,to_leg_group_id,fare_transfer_type,fare_product_id,transfer_count,duration_limit,"
    "duration_limit_type"
)
PRODUCTS = ("bus,2.00", "rail,3.00", "any,7.00", "fee,0.25", "off,-0.50", "combo,4.00", "steep,9.00")
MIXED = routes("r1,bus", "r2,rail", "r3,bus", "r4,rail")
BY_NETWORK = ("bus,bus,bus", "rail,rail,rail")


def v2(legs=BY_NETWORK, transfers=(), products=PRODUCTS, priority=False, **files):
    """Products are "id,amount,category,medium". With `priority`, each leg rule starts with its rule_priority."""
    header = "currency,fare_product_name,fare_product_id,amount,rider_category_id,fare_media_id"
    return {
        "routes": MIXED,
        "fare_products": table(header, *(f"USD,{row.split(',')[0].title()},{row}" for row in products)),
        "fare_leg_rules": table("rule_priority," * priority + LEGS, *legs),
        "fare_transfer_rules": table(TRANSFERS, *transfers) if transfers else None,
    } | files
