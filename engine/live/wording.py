"""Live data in the words that the command line and the window share."""

from datetime import datetime

ON_TIME = "on time"


def lateness(when: datetime, delay: int) -> str:
    """Of something that now happens at this time, such as "3 min late". It agrees with the minutes on the clock."""
    time = round(when.timestamp())
    minutes = abs(time // 60 - (time - delay) // 60)
    return ON_TIME if abs(delay) < 60 else f"{minutes} min {'late' if delay > 0 else 'early'}"
