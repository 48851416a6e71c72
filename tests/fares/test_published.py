"""Agencies' own fare tables give the fares that those agencies publish, directly and by the automaton."""

import datetime as dt
import zipfile

import numpy as np

from farewise.engine.fares import FareSettings, Ride, Tariff
from farewise.engine.gtfs import read_region
from tests.fares.interpreter import Interpreter, Stretch
from tests.feeds import write_feed

MORNING = int(dt.datetime(2024, 10, 2, 15, tzinfo=dt.UTC).timestamp())


class Fares:
    def __init__(self, region, **settings):
        self._region, self.tariff = region, Tariff(region, FareSettings(**settings))
        self._interpreter = Interpreter(self.tariff, self.tariff.compile(MORNING, MORNING + 86_400))

    def __call__(self, *trips, minutes_apart=20):
        """The price of the first hop of each trip in turn. "~" marks an estimate."""
        region, stretches = self._region, []
        for at, trip in enumerate(map(region.trips.id.index, trips)):
            calls, start = (region.trips.first_call[trip] + np.arange(2)).tolist(), MORNING + 60 * minutes_apart * at
            ride = Ride(int(region.trips.route[trip]), region.calls.stop[calls].tolist(), start, start + 300)
            stretches.append(Stretch(ride, calls, [start, start + 300]))
        price = self.tariff.price([stretch.ride for stretch in stretches])
        assert self._interpreter.cost(stretches) == price.total
        return "~" * any(price.estimated) + self.tariff.currency.plain(price.total)


def with_trips(tables, folder, **trips):
    """The tables with a timetable. Each trip is "route first-stop second-stop"."""
    with zipfile.ZipFile(tables) as archive:
        files = {name[:-4]: archive.read(name) for name in archive.namelist() if name != "transfers.txt"}
    files["calendar_dates"] = "service_id,date,exception_type\ndaily,20241002,1"
    parts = ((key, *text.split()) for key, text in trips.items())
    grid = "\n\n".join(f"trip route {one} {other}\n{key} {route} 8:00 8:05" for key, route, one, other in parts)
    return read_region([write_feed(folder / "city", grid, **files)])


def test_boston(shared, tmp_path):
    region = with_trips(
        shared / "fare-tables" / "mbta-2024.zip",
        tmp_path,
        red="Red 70067 70077",
        orange="Orange 70020 70014",
        green="Green-B 70106 70200",
        bus="1 110 64",
        shuttle="Shuttle-AlewifeHarvard 110 141",
        from_logan="741 17091 74617",
        from_south_station="Red 70080 70068",
        to_providence="CR-Providence NEC-2287 NEC-1851",
    )
    fare = Fares(region)
    assert [fare(trip) for trip in ("red", "green", "bus", "to_providence")] == ["2.40", "2.40", "1.70", "12.25"]
    assert fare("red", "orange") == fare("green", "orange") == fare("red", "shuttle", "orange") == "2.40"
    assert (fare("red", "bus"), fare("red", "bus", minutes_apart=121)) == ("2.40", "4.10")
    assert (fare("from_logan", "from_south_station", "orange"), fare("from_south_station")) == ("0.00", "2.40")
    assert not [notice for notice in fare.tariff.notices if "column" in notice.message]


def test_portland(shared, tmp_path):
    trips = {"bus": "2 2 3", "streetcar": "193 3 4", "tram": "208 4 6"}
    region = with_trips(shared / "fare-tables" / "trimet-2024.zip", tmp_path, **trips)
    fare, youth = Fares(region), Fares(region, category="Youth")
    assert [fare(trip) for trip in trips] == ["2.80", "2.00", "8.50"]
    assert fare("streetcar", "bus") == fare("bus", "bus", "streetcar", minutes_apart=75) == "2.80"
    assert fare("bus", "bus", "streetcar", minutes_apart=76) == "4.80"
    assert (youth("streetcar"), youth("streetcar", "bus")) == ("1.00", "1.40")


def test_a_ride_inside_helsinki_takes_the_ab_ticket(shared):
    region = read_region([shared / "streets" / "helsinki-2022.zip"])
    tariff = Tariff(region, FareSettings())
    inside = [at for at, stop in enumerate(region.stops) if stop.zone == "A"]
    (ticket,) = tariff.price([Ride(0, inside[:2], 0, 300)]).tickets
    assert (ticket.price, ticket.estimated, ticket.name.endswith(" 80 min zone A+B ticket")) == (280, False, True)
    assert tariff.reports()[0].priced_share == 1


def test_an_adult_in_seattle_does_not_ride_on_a_reduced_card(shared):
    region = read_region([shared / "feeds" / "soundtransit-rail-2024.zip"])
    link = region.trips.id[region.trips.route.tolist().index([each.id for each in region.routes].index("100479"))]
    assert (Fares(region)(link), Fares(region, medium="ORCA Lift")(link)) == ("3.00", "1.00")
