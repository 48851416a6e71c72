"""Dialogs. Each is opened with `open()`, hands its result to the state, and deletes itself."""

from .addresses import FeedAddressDialog, StreetMapDialog
from .fares import FaresDialog
from .options import OptionsDialog
from .rates import RatesDialog
from .report import ReportDialog
from .tickets import TicketsDialog

__all__ = [
    "FaresDialog",
    "FeedAddressDialog",
    "OptionsDialog",
    "RatesDialog",
    "ReportDialog",
    "StreetMapDialog",
    "TicketsDialog",
]
