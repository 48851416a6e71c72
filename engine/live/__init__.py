"""GTFS-Realtime: fetching it, and matching it to the open feeds. `network/live.py` puts the result into a timetable."""
