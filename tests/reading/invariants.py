"""What the rest of the engine relies on in a region."""

import numpy as np


def check_region(region):
    trips, calls, periods = region.trips, region.calls, region.frequencies
    arrays = [*trips[3:], *calls[:-1], *periods]
    assert all(array.dtype == np.int32 and array.flags.c_contiguous for array in arrays)
    assert (np.diff(trips.first_call) >= 2).all()
    assert {len(column) for column in calls} == {trips.first_call[-1]}
    assert {len(column) for column in trips[:-1]} == {len(trips.first_call) - 1}
    assert ((calls.arrival >= 0) & (calls.arrival <= calls.departure)).all()
    assert np.isin(np.flatnonzero(calls.arrival[1:] < calls.departure[:-1]) + 1, trips.first_call).all()
    assert ((periods.headway > 0) & (periods.start < periods.end)).all()
    assert np.array_equal(np.isnan(region.lat), np.isnan(region.lon))
    assert all(stop.parent < 0 or region.stops[stop.parent].is_station for stop in region.stops)
    for positions, targets in (
        (calls.stop, region.stops),
        (calls.detail, region.call_details),
        (calls.pickup, range(4)),
        (trips.route, region.routes),
        (trips.service, region.calendar),
        (periods.trip, trips.id),
    ):
        assert ((positions >= 0) & (positions < len(targets))).all()
