"""The label inspector: four pages, a plot and a map overlay, which share one `Session`."""

from .alpha_page import AlphaPage
from .groups_page import GroupsPage
from .index_page import IndexPage
from .overlay import MapOverlay
from .plot import GroupPlot
from .session import Session
from .steps_page import StepsPage

__all__ = ["AlphaPage", "GroupPlot", "GroupsPage", "IndexPage", "MapOverlay", "Session", "StepsPage"]
