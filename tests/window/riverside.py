"""West and East face each other across a river, 600 m apart. The bridge is 500 m upstream, and a $2.00 bus takes it."""

from tests.feeds import write_feed
from tests.streets.osm import Town

TRIP = {"origin": "West", "destination": "East", "date": "2030-05-15", "depart": "08:00"}
HOME = Town().at(-300, -100)
FARE = "fare_id,price,currency_type,payment_method,transfers\nsingle,2.00,USD,0,0"


def write_riverside(folder):
    at = {"West": Town().at(-300, 0), "East": Town().at(300, 0)}
    return write_feed(folder, "route West East\nbus 8:03 8:06", at=at, fare_attributes=FARE)


def write_streets(path, centre=(50.0, 10.0)):
    town = Town(centre)
    town.way((-300, -200), (-300, 500), (300, 500), (300, -200), highway="residential")
    return town.write(path)
