"""Where journeys start, end and run: stops, addresses and landmarks, and the lines between stops."""

from .directory import Places
from .place import Place
from .shapes import Shapes

__all__ = ["Place", "Places", "Shapes"]
