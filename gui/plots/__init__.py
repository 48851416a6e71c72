"""The plots under the map."""

from .day import DayPlot
from .pareto import ParetoPlot

__all__ = ["DayPlot", "ParetoPlot"]
