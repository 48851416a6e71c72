"""Places the label inspector in the window: its pages among the plots' tabs, and its plot beside the map."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QBoxLayout, QWidget

from farewise.assets import worked_example

from ..controls.parts import Button, row
from ..export.files import save_text
from ..inspector.alpha_page import AlphaPage
from ..inspector.groups_page import GroupsPage
from ..inspector.index_page import IndexPage
from ..inspector.overlay import MapOverlay
from ..inspector.plot import GroupPlot
from ..inspector.session import Session
from ..inspector.size_page import SizePage
from ..inspector.steps_page import StepsPage
from ..look.theme import SPACE_S, SPACE_XS
from ..start.arguments import Arguments

if TYPE_CHECKING:
    from .workspace import Workspace

_EXAMPLE_TRIP = Arguments(origin="v4", destination="v2", depart="3", budget="30")
_SHARE = 0.58  # of the height, for the pages


class InspectorTabs(QObject):
    """The inspector works, and takes room from the map, only while one of its pages is in front."""

    def __init__(self, workspace: "Workspace") -> None:
        super().__init__(workspace)
        self._workspace, self._tabs, state = workspace, workspace.plots.tabs, workspace.state
        self._sizes: list[int] = []  # of the map and the plots before the inspector came to the front
        self.session = session = Session(self, state)
        self.groups, self.steps = GroupsPage(session), StepsPage(session)
        self.alpha, self.size, self.index = AlphaPage(session), SizePage(session), IndexPage(session)
        self._pages = {
            "Labels": self.groups,
            "Steps": self.steps,
            "Two α": self.alpha,
            "Size": self.size,
            "Index": self.index,
        }
        self.plot, self.overlay = GroupPlot(session), MapOverlay(session, workspace.map.view)
        self._corner = QWidget()
        close = Button(action=self.close, role="quiet", picture="close", name="Close the label inspector")
        self._corner.setLayout(row(self.overlay.picker, close, spacing=SPACE_XS, margins=(0, 0, SPACE_S, 0)))
        self._tabs.setCornerWidget(self._corner)
        self._put_plot_beside_map()
        self._tabs.currentChanged.connect(self._follow_tab)
        self.groups.export_wanted.connect(self._export)
        self.index.largest.clicked.connect(lambda: self._tabs.setCurrentWidget(self.groups))
        self.index.open_graph.clicked.connect(workspace.commands.open_edges)
        self.index.open_example.clicked.connect(lambda: state.feeds.open([worked_example()], _EXAMPLE_TRIP))

    @property
    def in_front(self) -> bool:
        """Whether one of its pages is the current tab."""
        return self._tabs.currentWidget() in self._pages.values()

    def open(self) -> None:
        """Add the pages, and show the labels behind the selected journey."""
        if self._tabs.indexOf(self.groups) < 0:
            for title, page in self._pages.items():
                self._tabs.addTab(page, title)
        self._corner.show()
        self._tabs.setCurrentWidget(self.groups)
        self.groups.show_pair()

    def close(self) -> None:
        """Take the pages away."""
        if self.in_front:
            self._tabs.setCurrentIndex(0)
        self._corner.hide()
        for page in self._pages.values():
            self._tabs.removeTab(self._tabs.indexOf(page))

    def _put_plot_beside_map(self) -> None:
        layout = self._workspace.map.layout()
        assert isinstance(layout, QBoxLayout)
        layout.setDirection(QBoxLayout.Direction.LeftToRight)
        layout.setSpacing(0)
        layout.setStretch(0, 3)
        layout.addWidget(self.plot, 2)
        self.plot.hide()

    def _follow_tab(self) -> None:
        splitter, in_front = self._workspace.splitter, self.in_front
        self.plot.setVisible(in_front)
        self.overlay.picker.setEnabled(in_front)
        self.session.set_active(in_front)
        self._workspace.status.set_technical(in_front)
        if in_front and not self._sizes:
            self._sizes, height = splitter.sizes(), splitter.height()
            splitter.setSizes([round(height * (1 - _SHARE)), round(height * _SHARE)])
        elif self._sizes and not in_front:
            splitter.setSizes(self._sizes)
            self._sizes = []

    def _export(self, suffix: str, render: Callable[[], str]) -> None:
        save_as = self._workspace.exports.save_as
        save_as("Export the labels", suffix.upper(), suffix, lambda path: save_text(path, render()), "labels")
