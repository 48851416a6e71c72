"""L⁺ of From beside L⁻ of To."""

from collections.abc import Callable, Collection, Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QLayout, QMenu

from farewise.engine.inspection import SIDES, SYMBOLS, Group, SideName, Vertex

from ..controls.field import TextField
from ..controls.parts import Button, Dropdown, column, label, row
from ..look.theme import SPACE_M
from ..words import format
from .page import Page
from .session import Session
from .tree import GroupTree
from .wording import vertex_text

_ORDERS: dict[str, Callable[[Group], int | str]] = {
    "By rank": lambda group: group.hub.rank,
    "By size": lambda group: -len(group.labels),
    "By name": lambda group: group.hub.name.casefold(),
}


class _Half:
    """One side: a choice among its place's vertices, over the tree of the chosen one."""

    def __init__(self, session: Session, side: SideName) -> None:
        self._session, self._side = session, side
        self._vertices: list[Vertex] = []
        self.picker, self.tree = Dropdown(f"Vertex of {SYMBOLS[side]}", ()), GroupTree(session, side)
        self.picker.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.picker.setPlaceholderText("Choose From" if side == "up" else "Choose To")
        self.picker.activated.connect(lambda position: session.show_vertex(side, self._vertices[position]))

    def lay_out(self) -> QLayout:
        heading = row(label(f"{SYMBOLS[self._side]} {'from' if self._side == 'up' else 'to'}", "heading"), self.picker)
        heading.setStretch(1, 1)
        return column(heading, self.tree, spacing=4)

    def list_vertices(self, shown: Sequence[Group]) -> None:
        """The place's vertices, and the one on show if that is another."""
        reading = self._session.reading
        walks = reading.ends[self._side] if reading else {}
        self._vertices = list(dict.fromkeys((*walks, *(group.vertex for group in shown[:1]))))
        self.picker.clear()
        for vertex in self._vertices:
            self.picker.addItem(f"{vertex.name} · {_whereabouts(vertex, walks.get(vertex))}")
        self.picker.setCurrentIndex(self._vertices.index(shown[0].vertex) if shown else -1)
        about = "A place has a vertex for each platform, and for each stop within a walk."
        self.picker.setToolTip(format.tooltip(f"{vertex_text(shown[0].vertex)}\n\n{about}") if shown else "")


class GroupsPage(Page):
    """A hub is common if both trees have it."""

    export_wanted = Signal(str, object)  # the file's suffix, and a function that makes its text

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._listed: object = None
        self.halves = {side: _Half(session, side) for side in SIDES}
        self.filter = TextField(placeholderText="Filter the hubs", clearButtonEnabled=True)
        self.filter.setAccessibleName("Filter the hubs")
        self.order = Dropdown("Order of the groups", [(name, name) for name in _ORDERS])
        self.common = Button("Common only", role="chip", picture="link")
        self.common.setCheckable(True)
        self.common.setToolTip("List only the hubs that both trees have")
        self.pair = Button("The journey’s pair", self.show_pair, role="link", picture="labels")
        self.export = Button("Export", role="flat", picture="export")
        self.export.setMenu(menu := QMenu(self))
        for kind in ("CSV", "JSON"):
            menu.addAction(f"The listed groups as &{kind}…", partial(self._export, kind.lower()))
        trees = row(*(half.lay_out() for half in self.halves.values()), spacing=SPACE_M)
        self.set_body(row(self.filter, self.order, self.common, self.pair, self.export), trees)
        for signal in (self.filter.textChanged, self.order.currentIndexChanged, self.common.toggled):
            signal.connect(self._show_groups)
        session.reading_changed.connect(self._show_reading)
        session.focus_changed.connect(self._show_groups)

    def show_pair(self) -> None:
        """Go back to the two labels behind the selected journey."""
        self.filter.clear()
        if (reading := self.session.reading) and reading.pair:
            self.session.show_labels(reading.pair.up, reading.pair.down)

    def _show_reading(self) -> None:
        reading, self._listed = self.session.reading, None
        self.set_note(self.session.note)
        self.pair.setEnabled(bool(reading and reading.pair))
        missing = "No pair of labels in this index makes the selected journey."
        self.pair.setToolTip("The two labels behind the selected journey" if self.pair.isEnabled() else missing)

    def _show_groups(self) -> None:
        focus = self.session.focus
        shown = {side: focus.shown.get(side, ()) for side in SIDES}
        sifting = self.filter.text(), self.order.value, self.common.isChecked()
        wanted = [groups[:1] for groups in shown.values()], sifting
        if wanted != self._listed:
            self._listed = wanted
            common = {group.hub.rank for group in shown["up"]} & {group.hub.rank for group in shown["down"]}
            for side, half in self.halves.items():
                half.list_vertices(shown[side])
                half.tree.set_groups(self._sifted(shown[side], common), common)
        for side, half in self.halves.items():
            hubs = [group.hub for group in focus.groups if group.side == side]
            group = next((each for each in half.tree.groups if each.hub in hubs), None) if hubs else None
            half.tree.reveal(group, next((label for label in focus.labels if label.group == group), None))

    def _sifted(self, groups: Sequence[Group], common: Collection[int]) -> list[Group]:
        words, only_common = self.filter.text().casefold().split(), self.common.isChecked()
        named = (group for group in groups if all(word in group.hub.name.casefold() for word in words))
        kept = (group for group in named if group.hub.rank in common or not only_common)
        return sorted(kept, key=_ORDERS[self.order.currentText()])

    def _export(self, suffix: str) -> None:
        if (reading := self.session.reading) is not None:
            render = reading.inspector.as_csv if suffix == "csv" else reading.inspector.as_json
            groups = [group for half in self.halves.values() for group in half.tree.groups]
            self.export_wanted.emit(suffix, partial(render, groups))


def _whereabouts(vertex: Vertex, walk: int | None) -> str:
    if walk is None:
        return "not an end of this trip"
    return f"{format.duration(walk)} walk" if walk else f"rank {vertex.rank}"
