"""Prices by brute force, straight from a feed's files. It shares no code with the engine and tries every way to pay."""

from .feed import Files, Ride, Rider, seconds
from .tickets import price
from .v2 import can_go_below_zero, is_nonconsecutive

__all__ = ["Files", "Ride", "Rider", "can_go_below_zero", "is_nonconsecutive", "price", "seconds"]
