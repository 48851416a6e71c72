from .peninsula import TRIP, write_peninsula


def test_through_the_day_marks_an_estimated_fare(open_window, tmp_path):
    feed = write_peninsula(tmp_path / "peninsula", fare_rules="fare_id,route_id\nlocal,Bus\nshopper,Shuttle\nrail,None")
    app = open_window(feed, **TRIP)
    app.press("Ctrl+2")
    day = app.workspace.plots.day
    assert day.summary().startswith("Cheapest: $1.00, at 14:00. Quickest: 18 min at 12:00, for ~$")
    assert {(len(each), each.estimated) for each in day._departures} == {(4, False), (4, True)}
