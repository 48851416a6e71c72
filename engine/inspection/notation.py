"""Stored times as text. Nothing is rounded, and a time after midnight keeps its hours, as in GTFS."""

from .model import Label


def time_text(seconds: int, plain: bool) -> str:
    """A time or a duration: "08:12", "25:10:30" or, if `plain`, a graph's bare number."""
    if plain:
        return str(seconds)
    minutes, rest = divmod(abs(seconds), 60)
    text = f"{'−' if seconds < 0 else ''}{minutes // 60:02}:{minutes % 60:02}"
    return f"{text}:{rest:02}" if rest else text


def span_text(seconds: int, plain: bool) -> str:
    """A duration: "21 min", "1 min 28 s" or, if `plain`, a graph's bare number."""
    if plain:
        return str(seconds)
    minutes, rest = divmod(seconds, 60)
    return f"{minutes} min" if not rest else f"{minutes} min {rest} s" if minutes else f"{rest} s"


def interval_text(label: Label, plain: bool) -> str:
    """When a label leaves and arrives."""
    if label.any_time:
        return f"any time, +{span_text(label.arrival, plain)}" if label.arrival else "any time"
    return f"{time_text(label.departure, plain)} → {time_text(label.arrival, plain)}"
