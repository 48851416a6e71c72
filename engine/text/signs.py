"""What a vehicle's sign says, as part of a sentence."""

import re

_SAYS_WHICH_WAY = re.compile(r"(^|\s)(to|towards?)\s|^(in|out|north|south|east|west)bound\b", re.IGNORECASE)


def bound_for(direction: str, preposition: str = "to") -> str:
    """Such as "to Airport". A sign that is a phrase already, as "North to Airport" or "Inbound", stays as it is."""
    return f"{preposition} {direction}" if direction and not _SAYS_WHICH_WAY.search(direction) else direction
