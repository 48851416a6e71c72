"""Live data in the words that the command line and the window share."""


def lateness(seconds: int) -> str:
    """Such as "on time", "3 min late" or "1 min early"."""
    minutes = (abs(seconds) + 30) // 60 if abs(seconds) >= 60 else 0
    return f"{minutes} min {'late' if seconds > 0 else 'early'}" if minutes else "on time"
