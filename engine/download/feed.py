"""How large a downloaded feed may be, and what it may be called."""

import re

#: The largest national feeds pack to about one gigabyte.
MOST_BYTES = 4 << 30

_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)


def safe_name(text: str) -> str:
    """As much of a text as can name a file on every system."""
    name = re.sub(r"\W+", "-", text)[:60].strip("-")
    return name if name and not _WINDOWS_DEVICES.fullmatch(name) else "feed"
