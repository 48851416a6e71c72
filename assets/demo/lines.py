"""The operators, and where and how often their lines run."""

from typing import NamedTuple


class Operator(NamedTuple):
    """An agency. Each runs one kind of vehicle."""

    id: str
    name: str
    route_type: int
    speed: float  # km/h between stops
    dwell: int  # seconds that each stop adds


BUS = Operator("bus", "Halcyon Bus (fictional)", 3, 24, 20)
METRO = Operator("metro", "Halcyon Metro (fictional)", 1, 45, 30)
RAIL = Operator("rail", "Coast Rail (fictional)", 2, 58, 60)
EXPRESS = Operator("express", "Skylink (fictional)", 2, 72, 0)
FERRY = Operator("ferry", "Gull Ferries (fictional)", 4, 19, 120)
OPERATORS = (BUS, METRO, RAIL, EXPRESS, FERRY)


class Band(NamedTuple):
    """Hours of a service day, and the minutes between vehicles. A headway of 0 is no service."""

    start: float
    end: float
    weekday: int
    weekend: int


TRUNK = (Band(5.5, 6.5, 30, 0), Band(6.5, 9.5, 15, 30), Band(9.5, 19, 20, 30), Band(19, 24, 30, 60))
LOCAL = (Band(6, 7, 30, 0), Band(7, 20, 30, 60), Band(20, 23, 60, 0))
NIGHT = (Band(24, 29.5, 60, 30),)
SUBWAY = (Band(5, 7, 15, 30), Band(7, 10, 6, 12), Band(10, 16, 12, 12), Band(16, 19, 6, 12), Band(19, 24.5, 15, 20))
TRAIN = (Band(5.5, 7, 30, 0), Band(7, 20, 30, 60), Band(20, 24, 60, 60))
SHUTTLE = (Band(4.5, 7, 30, 30), Band(7, 20, 15, 30), Band(20, 24.5, 30, 30))
BOAT = (Band(6.5, 10, 30, 60), Band(10, 16, 60, 60), Band(16, 19, 30, 60), Band(19, 22, 60, 0))
CRUISE = (Band(9, 19, 90, 60),)


class DemoLine(NamedTuple):
    """A route, which runs both ways."""

    operator: Operator
    number: str
    name: str
    color: str
    bands: tuple[Band, ...]
    course: tuple[str | complex, ...]  # a bus lists its centers; the others every stop, and points that bend the line
    meets: tuple[str, int] | None = None  # a stop that it leaves so many minutes after 8:00 on every day, outbound
    accessible: bool = True


def _bus(
    number: str, color: str, bands: tuple[Band, ...], course: str, meets: tuple[str, int] | None = None
) -> DemoLine:
    centers = tuple(course.split(", "))
    return DemoLine(BUS, number, f"{centers[0]} – {centers[-1]}", color, bands, centers, meets)


# fmt: off
LINES = (
    _bus("1", "2E7D32", TRUNK, "Seacliff, Cypress Hill, University, Museum Quarter, Cathedral Square, Central, "
         "Foundry, Stadium, Oakhollow", ("University", 6)),
    _bus("2", "A15C07", TRUNK, "Central, Harbor Market, Cannery, Science Park, Willowbrook, Airport", ("Central", 21)),
    _bus("3", "6D4C41", TRUNK, "Lantern Point, Fishermen's Quay, Marina, Old Town, Cathedral Square, Central, "
         "Civic Center, Riverside, Weir Meadow"),
    _bus("4", "AD1457", LOCAL, "Orchard Hill, Millrace, Civic Center, Foundry, Brickfields, Fairground, Science Park"),
    _bus("5", "5C6BC0", LOCAL, "Driftwood Beach, Larkspur, Observatory, Highgate, Cathedral Square, Central"),
    _bus("6", "827717", LOCAL, "Harbor Market, Foundry, General Hospital, Eastgate, Juniper Heights, Vineyard"),
    _bus("7", "EF6C00", TRUNK, "Observatory, University, Marina", ("University", 3)),
    _bus("8", "00796B", LOCAL, "Old Town, Museum Quarter, Highgate, Northfield, Orchard Hill, Weir Meadow, "
         "Juniper Heights"),
    _bus("9", "8E24AA", LOCAL, "Sandpiper Spit, Heron Cove, Saltmarsh, Cannery, Brickfields, Stadium, Quarry Hill, "
         "Vineyard", ("Heron Cove", 10)),
    _bus("10", "546E7A", LOCAL, "Weir Meadow, Eastgate, Quarry Hill, Oakhollow, Fairground"),
    _bus("11", "C2185B", LOCAL, "Driftwood Beach, Seacliff, Lantern Point")._replace(accessible=False),
    _bus("12", "558B2F", TRUNK, "Heron Cove, Airport, Sandpiper Spit", ("Heron Cove", 40)),
    _bus("14", "0277BD", LOCAL, "Larkspur, Cypress Hill, Fishermen's Quay"),
    _bus("15", "A1662F", LOCAL, "Museum Quarter, Botanic Garden, Millrace"),
    _bus("16", "7B1FA2", LOCAL, "Northfield, Botanic Garden, Cathedral Square"),
    _bus("17", "D84315", LOCAL, "Riverside, General Hospital, Stadium"),
    _bus("18", "37474F", LOCAL, "Saltmarsh, Willowbrook", ("Saltmarsh", 5)),
    _bus("N1", "283593", NIGHT, "Seacliff, Cypress Hill, University, Museum Quarter, Cathedral Square, Central, "
         "Harbor Market, Cannery, Science Park, Willowbrook, Airport", ("Central", 0)),
    _bus("N2", "4527A0", NIGHT, "Northfield, Botanic Garden, Cathedral Square, Central, Foundry, General Hospital, "
         "Eastgate, Juniper Heights", ("Central", 5)),
    DemoLine(METRO, "M1", "Red Line", "D32F2F", SUBWAY,
         ("Seacliff", "Cypress Hill", "University", "Museum Quarter", "Cathedral Square", "Central", "Foundry",
          "General Hospital", "Eastgate", "Juniper Heights"), ("University", 4)),
    DemoLine(METRO, "M2", "Blue Line", "1565C0", SUBWAY,
         ("Orchard Hill", "Millrace", "Civic Center", "Central", "Harbor Market", "Cannery", "Saltmarsh"),
         ("Central", 19)),
    DemoLine(METRO, "M3", "Gold Line", "F9A825", SUBWAY,
         ("Observatory", "Highgate", "Botanic Garden", "Civic Center", "Foundry", "Stadium", "Oakhollow")),
    DemoLine(RAIL, "Coast", "Coast Line", "00695C", TRAIN,
         ("Driftwood Beach", 5.4 + 13.6j, "Highgate", 10.5 + 10.2j, "Central", "Brickfields", "Science Park",
          "Willowbrook", "Airport"), ("Central", 22)),
    DemoLine(RAIL, "Valley", "Valley Line", "795548", TRAIN,
         ("Central", 12.8 + 8.2j, "Riverside", "Weir Meadow", "Sorrel Falls"), accessible=False),
    DemoLine(EXPRESS, "Skylink", "Airport Express", "6A1B9A", SHUTTLE,
         ("Central", 11.5 + 5.2j, 10.1 + 2.9j, 7.5 + 2.6j, "Airport"), ("Central", 19)),
    DemoLine(FERRY, "F1", "Bay Crossing", "0288D1", BOAT, ("Marina Pier", 5.7 + 6.6j, "Heron Cove Pier"),
         ("Marina Pier", 16)),
    DemoLine(FERRY, "F2", "Island Hopper", "0097A7", CRUISE,
         ("Harbor Market Pier", 9.3 + 7.0j, "Old Town Pier", 7.9 + 7.7j, "Gull Island Pier", 7.0 + 7.15j, 4.8 + 6.1j,
          "Sandpiper Spit Pier", 2.4 + 6.5j, "Lantern Point Pier"), accessible=False),
)
# fmt: on

#: Stations that have only stairs to their trains.
STEPS_ONLY = frozenset({"Cypress Hill", "Millrace", "Sorrel Falls"})
