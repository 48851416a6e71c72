"""The background threads. Everything that loads, compiles, builds or searches runs on one of them."""

from .collector import Collector
from .compiler import is_compiling
from .faults import Fault
from .lane import Lane
from .pool import Workers

__all__ = ["Collector", "Fault", "Lane", "Workers", "is_compiling"]
