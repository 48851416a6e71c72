"""Remakes the guide's pictures from the demo: `python docs/make_screenshots.py`. It needs no display."""

import datetime
import os
import tempfile
from fractions import Fraction
from pathlib import Path

from PySide6.QtCore import QEventLoop, QLocale
from PySide6.QtWidgets import QApplication, QDialog, QWidget

from farewise.gui.look.theme import set_theme_choice
from farewise.gui.start.arguments import Arguments
from farewise.gui.start.shell import Shell
from farewise.gui.start.system import start_qt
from farewise.gui.state import State
from farewise.gui.window.workspace import Workspace

IMAGES = Path(__file__).with_name("images")
MONDAY, WEDNESDAY = "2030-05-13", "2030-05-15"


def save(workspace: Workspace, widget: QWidget, name: str) -> None:
    """Save a widget once everything is drawn."""
    settle(workspace)
    widget.grab().save(str(IMAGES / f"{name}.png"), quality=0)  # for a PNG, the strongest compression


def settle(workspace: Workspace) -> None:
    """Let the application run until it has nothing left to do."""
    QApplication.processEvents()
    while workspace.state.workers.active() or not workspace.is_settled():
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)


def new_window() -> tuple[Shell, State, Workspace]:
    """A window in the light theme that saves no settings."""
    shell = Shell()
    state = State(shell, read_only=True)
    workspace = Workspace(shell, state)
    workspace.attach()
    set_theme_choice("light")
    return shell, state, workspace


def take_pictures() -> None:
    """The window in light and dark, the day's plot, the reach view and the fares dialog."""
    shell, state, workspace = new_window()
    shell.resize(1600, 1120)  # tall enough for the answer's card to open by itself
    shell.show()
    state.begin(Arguments(date=WEDNESDAY))
    settle(workspace)
    state.planning.refresh()
    save(workspace, shell, "window")

    workspace.plots.tabs.setCurrentWidget(workspace.plots.day)
    save(workspace, workspace.plots, "day")

    workspace.commands.edit_fares()
    settle(workspace)
    [dialog] = shell.findChildren(QDialog)
    dialog.pages[0].kind.setCurrentText("A flat fare")  # type: ignore[attr-defined]
    save(workspace, dialog, "fares")
    dialog.reject()

    shell.resize(1280, 720)
    set_theme_choice("dark")
    state.planning.change(destination=None, budget=300)
    save(workspace, shell, "reach")
    shell.close()


def take_agenda_picture() -> None:
    """A week of commuting, which reaches the cap, and one more day, which takes a pass."""
    shell, state, workspace = new_window()
    shell.resize(1440, 860)
    shell.show()
    state.begin(Arguments(date=MONDAY))
    settle(workspace)
    state.editing.add_way_back()
    settle(workspace)
    workspace.agenda_menu.repeat.trigger()
    [dialog] = shell.findChildren(QDialog)
    dialog.until.set_date(datetime.date(2030, 5, 20))  # type: ignore[attr-defined]
    dialog.accept()
    state.agenda.set_budget(4100)
    state.agenda.rename("My commute")
    save(workspace, shell, "agenda")
    shell.close()


def take_inspector_pictures() -> None:
    """The demo's labels and their breakdown, then the steps and MarkPrune on the paper's worked example."""
    shell, state, workspace = new_window()
    shell.resize(1280, 720)
    shell.show()
    state.begin(Arguments(date=WEDNESDAY, budget="5"))
    settle(workspace)
    workspace.inspecting.open()
    save(workspace, shell, "inspector-groups")

    inspector, tabs = workspace.inspecting.tabs, workspace.plots.tabs
    assert inspector is not None
    tabs.setCurrentWidget(inspector.size)
    state.planning.change(alpha=Fraction("1.2"))
    inspector.size.split.setCurrentText("By hub")
    save(workspace, inspector.size, "inspector-size")

    state.planning.change(alpha=Fraction(1))
    inspector.index.open_example.click()
    settle(workspace)
    tabs.setCurrentWidget(inspector.steps)
    inspector.steps.filter.setCurrentText("All steps")
    inspector.steps.winner.click()
    save(workspace, workspace.splitter, "inspector-trace")

    tabs.setCurrentWidget(inspector.alpha)
    save(workspace, workspace.splitter, "inspector-alpha")
    shell.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["FAREWISE_HOME"] = home
        application = start_qt(needs_display=False)
        QLocale.setDefault(QLocale("en_US"))
        take_pictures()
        take_agenda_picture()
        take_inspector_pictures()
