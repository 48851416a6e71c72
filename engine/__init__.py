"""Farewise's engine: plans trips on GTFS timetables under the real fare. It has no Qt.

The names in `__all__` are the public API. They are imported on first use, so that importing the package is quick.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .errors import Cancelled, FarewiseError, FeedError, InputError, LimitError
    from .fares import Currency, DistanceFare, FareSettings, FlatFare, ModeFare, Offer, Party, Ticket
    from .gtfs.model import Agency, Notice, Route, Stop
    from .index.settings import IndexInfo, IndexSettings
    from .inspection.inspector import Inspector
    from .live.alerts import Alert
    from .network.rules import Rules
    from .places import Place
    from .planner.agenda.model import Agenda, AgendaPlan, AgendaTrip, BreakEven, PlannedTrip, Purchase
    from .planner.journey import Answer, Departure, Front, Journey, Leg, Tradeoff
    from .planner.planner import Planner
    from .planner.query import Options, Query
    from .planner.reach import NearestStop, ReachedArea
    from .progress import Progress
    from .streets import WalkStep

#: The version of Farewise. pyproject.toml and both commands read it from here.
__version__ = "0.3.0"

__all__ = [
    "Agency",
    "Agenda",
    "AgendaPlan",
    "AgendaTrip",
    "Alert",
    "Answer",
    "BreakEven",
    "Cancelled",
    "Currency",
    "Departure",
    "DistanceFare",
    "FareSettings",
    "FarewiseError",
    "FeedError",
    "FlatFare",
    "Front",
    "IndexInfo",
    "IndexSettings",
    "InputError",
    "Inspector",
    "Journey",
    "Leg",
    "LimitError",
    "ModeFare",
    "NearestStop",
    "Notice",
    "Offer",
    "Options",
    "Party",
    "Place",
    "PlannedTrip",
    "Planner",
    "Progress",
    "Purchase",
    "Query",
    "ReachedArea",
    "Route",
    "Rules",
    "Stop",
    "Ticket",
    "Tradeoff",
    "WalkStep",
]

# From the quickest to import to the slowest.
_MODULES = (
    "errors",
    "progress",
    "network.rules",
    "index.settings",
    "gtfs.model",
    "fares",
    "planner.query",
    "planner.journey",
    "planner.reach",
    "planner.agenda.model",
    "planner.planner",
    "inspection.inspector",
)


def __getattr__(name: str) -> Any:
    for module in _MODULES if name in __all__ else ():
        if (value := getattr(importlib.import_module(f".{module}", __name__), name, None)) is not None:
            globals()[name] = value
            return value
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
