"""The main window's content, and the wiring between its parts."""

from .startup import launch
from .workspace import Workspace

__all__ = ["Workspace", "launch"]
