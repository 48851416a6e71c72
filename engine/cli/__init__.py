"""`farewise-cli`: the planner without a window."""

from .program import main

__all__ = ["main"]
