"""Lists every journey by brute force, from the feeds' files and docs/fares.md. It shares no code with the engine."""

from tests.journeys.oracle.timetable import DAY, Point, Ride, Stop
from tests.journeys.oracle.world import Journey, TooManyJourneys, World

__all__ = ["DAY", "Journey", "Point", "Ride", "Stop", "TooManyJourneys", "World"]
