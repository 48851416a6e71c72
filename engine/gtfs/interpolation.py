"""Times for the calls that a timetable leaves blank."""

import numpy as np

from ..arrays import Floats, Ints, Longs
from ..geo import haversine


def timed_neighbours(times: Ints) -> tuple[Longs, Longs]:
    """For each call, the nearest with a time at or before it (else -1) and at or after it (else the count)."""
    calls = np.arange(len(times))
    before = np.maximum.accumulate(np.where(times >= 0, calls, -1))
    after = np.minimum.accumulate(np.where(times >= 0, calls, len(times))[::-1])[::-1]
    return before, after


def fill_blank_times(arrival: Ints, departure: Ints, along: Floats, lat: Floats, lon: Floats) -> None:
    """Fill in each blank from the timed calls on either side, which must be of the same trip.

    The time between them is shared out by the distance `along` the shape where that is sound all the way, else by
    the straight distances between the stops, else evenly.
    """
    blank = np.flatnonzero(arrival < 0)
    before, after = (neighbours[blank] for neighbours in timed_neighbours(arrival))
    share = (blank - before) / (after - before)
    for hops in (haversine(lat[:-1], lon[:-1], lat[1:], lon[1:]), np.diff(along.clip(0, 1e9))):
        is_sound = hops >= 0
        # Whole numbers add up exactly, so a share does not depend on the trips that come earlier in the file.
        travelled = np.append(0, np.cumsum(np.rint(np.where(is_sound, hops, 0) * 1e6).astype(np.int64)))
        faults = np.append(0, np.cumsum(~is_sound))
        whole = travelled[after] - travelled[before]
        usable = (faults[after] == faults[before]) & (whole > 0)
        share[usable] = (travelled[blank] - travelled[before])[usable] / whole[usable]
    times = departure[before] + np.rint(share.clip(0, 1) * (arrival[after] - departure[before])).astype(np.int32)
    arrival[blank] = departure[blank] = times
