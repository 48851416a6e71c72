"""What brings the settings of an earlier release up to date."""

from typing import Any

_MAX_WALK_OF_VERSION_1 = 400  # that release's default, which it saved like a chosen one


def _limit_end_walks(settings: dict[str, Any]) -> None:
    """In version 1 `max_walk` limited every walk. A rider who chose one keeps it for the first and the last too."""
    sets = settings.get("feed_sets")
    for saved in sets.values() if isinstance(sets, dict) else ():
        if isinstance(saved, dict) and isinstance(rules := saved.get("rules"), dict):
            chosen = rules.get("max_walk", _MAX_WALK_OF_VERSION_1)
            if chosen != _MAX_WALK_OF_VERSION_1 and isinstance(trip := saved.setdefault("trip", {}), dict):
                trip.setdefault("end_walk", chosen)


#: The first makes version 2 of settings.json from version 1.
SETTINGS_UPGRADES = (_limit_end_walks,)
