"""Reading small feeds, and turning a region into plain values that can be compared."""

import datetime as dt

from farewise.engine.gtfs import read_region
from tests.feeds import write_feed

GRID = """
    trip route A    B    C
    t1   red   8:00 8:10 8:20
    t2   red   9:00 9:10 9:20
"""
CALENDAR = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
STOP_TIMES = "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"


def read(folder, grid=GRID, **files):
    return read_region([write_feed(folder / "city", grid, **files)])


def clock(seconds):
    return f"{seconds // 3600}:{seconds // 60 % 60:02}" + (f":{seconds % 60:02}" if seconds % 60 else "")


def timetable(region):
    """Each trip as a line such as "A 8:00, B 8:10/8:12"."""
    calls, first = region.calls, region.trips.first_call

    def call(number):
        times = dict.fromkeys((clock(calls.arrival[number]), clock(calls.departure[number])))
        return f"{region.stops[calls.stop[number]].id} {'/'.join(times)}"

    return {key: ", ".join(map(call, range(first[i], first[i + 1]))) for i, key in enumerate(region.trips.id)}


def places(region):
    """Where each notice points: (file, line, count)."""
    return [(notice.file, notice.line, notice.count) for feed in region.feeds for notice in feed.notices]


def messages(region):
    return "\n".join(str(notice) for feed in region.feeds for notice in feed.notices)


def running(region, date):
    runs = region.calendar.running(dt.date.fromisoformat(date))
    return {key for feed in region.feeds for key, position in feed.services.items() if runs[position]}


def write_rich_feed(folder):
    """A feed with every kind of file, and nothing wrong in it."""
    return write_feed(
        folder,
        """
        trip route service shape headsign 007  NA        7
        t1   red   week    s1    Plaza    8:00 8:10/8:12 8:20,p1
        t2   red   week    s1    Plaza    9:00 ?         25:20

        trip route service 7    D
        t3   blue  extra   8:30 8:40
        """,
        timezone="Europe/Paris",
        stops="""
            stop_id,stop_name,stop_lat,stop_lon,zone_id,location_type,parent_station
            007,Gare d'Évry,48.61,2.41,1,0,
            NA,"Café ""Noël"", sud",48.63,2.41,1,0,
            7,Hôtel de Ville,48.65,2.41,,0,S
            S,Hôtel de Ville,48.65,2.4101,2,1,
            D,Château,48.67,2.41,2,0,
        """,
        calendar=CALENDAR + "week,1,1,1,1,1,0,0,20240102,20241231",
        calendar_dates="service_id,date,exception_type\nweek,20240501,2\nextra,20240304,1",
        frequencies="trip_id,start_time,end_time,headway_secs\nt3,08:30:00,10:00:00,1800",
        transfers="from_stop_id,to_stop_id,transfer_type,min_transfer_time\nS,S,2,300",
        shapes="shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\ns1,48.61,2.41,1\ns1,48.65,2.42,2",
        fare_attributes="fare_id,price,currency_type,payment_method,transfers\nnear,2.50,EUR,0,0\nfar,4.00,EUR,0,",
        fare_rules="fare_id,route_id,origin_id,destination_id\nnear,red,1,1\nfar,,1,2\nnear,blue,,",
    )


def add_fares_v2(feed):
    """Give the rich feed every file of Fares v2."""
    files = {
        "fare_products": "fare_product_id,amount,currency,rider_category_id,fare_media_id\n"
        "single,2.50,EUR,adult,card\nstep,0.50,EUR,,",
        "fare_leg_rules": "leg_group_id,network_id,from_area_id,from_timeframe_group_id,fare_product_id,rule_priority\n"
        "g,bus,west,day,single,1\ng,,,,single,0",
        "fare_transfer_rules": "from_leg_group_id,to_leg_group_id,transfer_count,duration_limit,duration_limit_type,"
        "fare_transfer_type,fare_product_id\ng,g,1,5400,1,0,step",
        "fare_leg_join_rules": "from_network_id,to_network_id,from_stop_id,to_stop_id\nbus,bus,NA,NA",
        "fare_media": "fare_media_id,fare_media_name,fare_media_type\ncard,Card,2",
        "rider_categories": "rider_category_id,rider_category_name,is_default_fare_category\nadult,Adult,1",
        "timeframes": "timeframe_group_id,start_time,end_time,service_id\nday,06:00:00,20:00:00,week",
        "areas": "area_id,area_name\nwest,West",
        "stop_areas": "area_id,stop_id\nwest,007\nwest,S",
        "networks": "network_id,network_name\nbus,Bus",
        "route_networks": "network_id,route_id\nbus,red\nbus,blue",
    }
    for name, text in files.items():
        (feed / f"{name}.txt").write_text(text + "\n")
    return feed
