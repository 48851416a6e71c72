"""Times for the calls that a timetable leaves blank, or fills with a copy of the time before."""

import numpy as np

from ..arrays import Flags, Floats, Ints, Longs
from ..geo import haversine

#: Times are often rounded to the minute, in which no vehicle that calls at rough times covers more metres than this.
_FARTHEST_IN_NO_TIME = 1500


def timed_neighbours(times: Ints) -> tuple[Longs, Longs]:
    """For each call, the nearest with a time at or before it (else -1) and at or after it (else the count)."""
    calls = np.arange(len(times))
    before = np.maximum.accumulate(np.where(times >= 0, calls, -1))
    after = np.minimum.accumulate(np.where(times >= 0, calls, len(times))[::-1])[::-1]
    return before, after


def impossible_repeats(trip: Ints, arrival: Ints, departure: Ints, is_rough: Flags, lat: Floats, lon: Floats) -> Flags:
    """The stretches of calls with `timepoint` 0 that repeat the time before them, and lead too far for that to hold.

    A stretch counts only if a later time follows in its trip, so that there is some time to share out.
    """
    is_repeat: Flags = is_rough & (arrival >= 0) & (arrival == departure)
    is_repeat[1:] &= (arrival[1:] == departure[:-1]) & (trip[1:] == trip[:-1])
    is_repeat[0] = False
    calls = np.flatnonzero(is_repeat)
    before, after = (each[calls] for each in timed_neighbours(np.where(is_repeat, -1, arrival)))
    goes_on = (np.append(trip, -1)[after] == trip[calls]) & (np.append(arrival, -1)[after] > arrival[calls])
    is_far = haversine(lat[before], lon[before], lat[calls], lon[calls]) > _FARTHEST_IN_NO_TIME
    is_repeat[calls] = goes_on & np.isin(before, before[is_far])
    return is_repeat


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
