"""Starred points, names of the rider's own, and a picker that finds nothing."""

from .peninsula import ODD_NAME


def rename(app, name):
    app.press("F2")
    dialog = app.dialog()
    app.fill(dialog.name, name)
    app.confirm(dialog)


def test_a_renamed_stop_shows_its_usual_name_beneath_and_gets_it_back(app):
    picker = app.sidebar.ends.destination
    rename(app, ODD_NAME)
    assert (picker.text(), app.chosen[:13]) == (ODD_NAME, "08:12 – 08:33")
    app.fill(picker, "millb")
    [row] = picker.suggestions.rows
    assert (row.place.name, row.picture, row.details[:8]) == (ODD_NAME, "star-filled", "Millbrae")
    app.press("Esc")
    rename(app, "")
    assert [picker.text(), *(place.name for place in app.state.shortlist.favourites())] == ["Millbrae", "Millbrae"]


def test_a_starred_point_survives_a_restart_and_shows_only_near_its_feeds(app, open_window):
    app.enter(app.sidebar.ends.destination, "37.601,-122.387")
    app.click("Favourite To")
    app.close()
    again = open_window()
    [point] = again.state.shortlist.favourites()
    assert (point.lat, point.lon) == (37.601, -122.387)
    again.choose(again.workspace.menus.file, "Open the demo")
    assert again.state.shortlist.favourites() == []


def test_the_picker_says_when_nothing_matches(app):
    picker = app.sidebar.ends.destination
    app.fill(picker, "qqqqzz")
    assert picker.suggestions.isVisible()
    assert picker.suggestions.item(0).text().startswith("Nothing matches")
    app.press("Down", "Return")
    app.click_row(picker.suggestions, 0)
    assert app.state.planning.trip.destination.name == "Millbrae"
