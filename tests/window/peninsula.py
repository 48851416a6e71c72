"""A line of three towns: a $6.00 train, a $2.25 bus, and one $1.00 shuttle in the afternoon."""

from tests.feeds import write_feed

TRIP = {"origin": "Palo Alto", "destination": "Millbrae", "date": "2030-05-15", "depart": "08:00"}
FOLDED = "1 more option, similar or much slower"  # the shuttle, six hours after the bus
ODD_NAME = '<b>A</b> & "B"'

GRID = """
    route    PA     RC     MB     ODD
    Train    7:42   7:50   8:03   -
    Train    8:12   8:20   8:33   8:40
    Train    8:35   8:43   8:56   -
    Train    12:00  -      12:18  -
    Bus      7:30   8:00   8:52   -
    Bus      8:17   8:47   9:39   -
    Shuttle  14:00  -      15:30  -
"""
FILES = {
    "stops": '''
        stop_id,stop_name,stop_lat,stop_lon
        PA,Palo Alto,37.443,-122.165
        RC,Redwood City,37.486,-122.232
        MB,Millbrae,37.600,-122.387
        ODD,"<b>A</b> & ""B""",37.630,-122.412
    ''',
    "routes": """
        route_id,agency_id,route_short_name,route_type
        Train,agency,Train,2
        Bus,agency,Bus,3
        Shuttle,agency,Shuttle,3
    """,
    "fare_attributes": """
        fare_id,price,currency_type,payment_method,transfers
        rail,6.00,USD,0,0
        local,2.25,USD,0,0
        shopper,1.00,USD,0,0
    """,
    "fare_rules": """
        fare_id,route_id
        rail,Train
        local,Bus
        shopper,Shuttle
    """,
}


def write_peninsula(folder, grid=GRID, **files):
    return write_feed(folder, grid, **(FILES | files))


def calendar(first, last):
    days = "monday,tuesday,wednesday,thursday,friday,saturday,sunday"
    return f"service_id,{days},start_date,end_date\ndaily,1,1,1,1,1,1,1,{first},{last}"
