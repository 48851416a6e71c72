"""Where journeys start, end and run: stops by id, name or position, and the lines between them."""

from .directory import Places
from .place import Place
from .shapes import Shapes

__all__ = ["Place", "Places", "Shapes"]
