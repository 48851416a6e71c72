"""What a journey costs: priced directly, or as an automaton that the search and the index run."""

from .currency import POINTS, RIDES, Currency
from .model import Choice, Choices, FareReport, Price, Ride, Ticket
from .settings import CustomFare, DistanceFare, FareSettings, FlatFare, ModeFare

__all__ = [
    "POINTS",
    "RIDES",
    "Choice",
    "Choices",
    "Currency",
    "CustomFare",
    "DistanceFare",
    "FareReport",
    "FareSettings",
    "FlatFare",
    "ModeFare",
    "Price",
    "Ride",
    "Ticket",
]
