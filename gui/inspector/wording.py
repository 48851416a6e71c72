"""Labels and vertices in words, and the colour of each side."""

from dataclasses import dataclass
from fractions import Fraction

from PySide6.QtCore import QLocale

from farewise.engine.fares import POINTS, Currency
from farewise.engine.inspection.model import Label, SideName, Vertex
from farewise.engine.inspection.notation import interval_text, span_text, time_text

from .. import format
from ..theme import Theme


@dataclass(frozen=True)
class Wording:
    """`plain` is for a graph of edges, whose times are bare numbers."""

    currency: Currency = POINTS
    plain: bool = False

    def cost(self, amount: int) -> str:
        """Money, or a bare number."""
        return format.money(amount, self.currency) if self.currency.is_money else number(amount)

    def time(self, seconds: int) -> str:
        """A time as it is stored."""
        return time_text(seconds, self.plain)

    def ends(self, label: Label) -> tuple[str, str]:
        """A label's departure and arrival."""
        if label.any_time:
            return "any time", f"+{span_text(label.arrival, self.plain)}"
        return self.time(label.departure), self.time(label.arrival)

    def label(self, label: Label | None) -> str:
        """A label's times and cost."""
        return f"{interval_text(label, self.plain)} · {self.cost(label.cost)}" if label else ""


def number(value: int) -> str:
    """A count, by the locale."""
    return QLocale().toString(int(value))


def alpha_text(alpha: Fraction) -> str:
    """Such as "α = 1.1"."""
    return f"α = {QLocale().toString(float(alpha), 'g', 7)}"


def vertex_text(vertex: Vertex) -> str:
    """All that tells a vertex from the others."""
    return "\n".join(filter(None, (vertex.name, f"Rank {vertex.rank}", vertex.ticket and f"Ticket of {vertex.ticket}")))


def side_color(side: SideName, theme: Theme) -> str:
    """The same in the lists, on the plot and on the map."""
    return theme.fares[1 if side == "up" else 3]
