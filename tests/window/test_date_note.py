import datetime

from .peninsula import calendar, write_peninsula


def test_the_day_on_which_a_timetable_expired_is_said_once(open_window, tmp_path):
    app = open_window(write_peninsula(tmp_path / "peninsula", calendar=calendar(20191103, 20191103)))
    assert app.state.planning.trip.date == datetime.date(2019, 11, 3)
    assert app.banners == "This timetable expired on Sun 3 Nov 2019. The trip is set to that day."
