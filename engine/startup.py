"""The little of the engine that the window needs before it is on the screen. It imports neither numpy nor numba."""

from .cli.arguments import join_negative_values
from .cli.console import hear_warnings, printable
from .storage import atomic_write, cache_dir, log_dir, settings_dir
