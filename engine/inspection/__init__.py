"""A read-only view of an index, for someone learning or debugging it. `Inspector` is the way in."""

from .breakdown import SPLITS, Breakdown, LabelShare
from .model import SIDES, SYMBOLS, Check, Figures, Group, Label, LabelPath, Pair, Pruning, SideName, Vertex
from .trace import Trace, Verdict
