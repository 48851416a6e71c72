"""What is saved, and that favourites outlive a kill, a full disk, damage and a second instance."""

import json
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from PySide6.QtWidgets import QMenu

from farewise.gui.look.theme import current_theme
from farewise.gui.storage.document import Document

from .peninsula import TRIP

FIXTURE = Path(__file__).parents[1] / "fixtures" / "settings-v1"
SCRIPT = """
import os, resource, signal, sys
from pathlib import Path
from farewise.gui.storage.document import Document
document = Document(Path(sys.argv[1]))
"""


def star(path, name):
    document = Document(path)
    document.put("places", name, value=name)
    document.save()
    return document


def stars(path):
    return sorted(Document(path).get("places", default={}))


def submenu(app, title):
    return next(menu for menu in app.shell.findChildren(QMenu) if menu.title() == title)


def run(path, script):
    return subprocess.Popen([sys.executable, "-c", SCRIPT + script, path], stdout=subprocess.PIPE, text=True)


def test_state_comes_back_after_a_restart(app, open_window):
    app.click("Arrive by")
    app.enter(app.sidebar.budget.field, "5")
    app.click("1.2")
    app.click("Favourite To")
    app.choose(submenu(app, "&Theme"), "Dark")
    trip, cards = app.state.planning.trip, app.cards
    app.close()

    again = open_window()
    assert (again.state.planning.trip, again.cards) == (trip, cards)
    assert [place.name for place in again.state.shortlist.favourites()] == ["Millbrae"]
    assert current_theme().dark
    again.choose(again.workspace.menus.file, "Open the demo")
    again.workspace.menus.file.aboutToShow.emit()
    again.choose(submenu(again, "&Recent sets"), "peninsula")
    assert again.cards == cards


def test_the_first_format_opens(open_window, home, feed):
    shutil.copytree(FIXTURE, home / "settings")
    app = open_window()
    sidebar = app.sidebar
    assert (sidebar.ends.origin.text(), sidebar.when.arrive.text()) == ("Airport", "18:00")
    assert (sidebar.budget.field.text(), sidebar.options.text()) == ("$4.50", "Options · 2")
    assert "$1.50" in app.chosen
    assert (app.state.planning.planner.rules.max_walk, app.banners) == (300, "")
    assert (app.state.planning.trip.end_walk, sidebar.walk.field.text()) == (300, "5 min")
    assert current_theme().dark
    app.drop(feed)
    assert [place.name for place in app.state.shortlist.favourites()] == ["Millbrae"]


@pytest.mark.parametrize(("max_walk", "end_walk"), [(300, 300), (400, 1200)])
def test_a_walk_limit_of_the_first_format_is_kept_only_if_it_was_chosen(open_window, home, max_walk, end_walk):
    path = shutil.copytree(FIXTURE, home / "settings") / "settings.json"
    path.write_text(path.read_text().replace('"max_walk": 300', f'"max_walk": {max_walk}'))
    app = open_window(date="2030-05-15")
    assert app.state.planning.trip.end_walk == end_walk
    app.close()
    data = json.loads(path.read_text())
    assert (data["version"], data["theme"], data["feed_sets"]["demo"]["trip"]["end_walk"]) == (2, "dark", end_walk)


def test_the_second_format_opens(open_window, home):
    shutil.copytree(FIXTURE.with_name("settings-v2"), home / "settings")
    app = open_window()
    trip, rules = app.state.planning.trip, app.state.planning.planner.rules
    assert (trip.end_walk, trip.options.spare_time, rules.max_walk, rules.ignore_blocks) == (660, 300, 300, True)
    assert (app.sidebar.ends.origin.text(), app.sidebar.ends.destination.text(), app.banners) == ("Home", "Flights", "")
    assert app.chosen is not None


@pytest.mark.parametrize("junk", [None, -1, "x", [[]], {"x": {}}])
def test_wrong_values_in_the_settings_do_not_stop_the_window(app, open_window, home, junk):
    app.close()
    path = home / "settings" / "settings.json"
    data = json.loads(path.read_text())
    [saved] = data["feed_sets"].values()
    saved["trip"] = dict.fromkeys(saved["trip"], junk) | {"from": "Palo Alto", "to": "Millbrae"}
    saved |= {"fares": junk, "rules": junk, "recent_places": junk, "opened": junk, "streets": junk}
    data |= {"theme": junk, "street_map": junk, "plot_height": junk}
    path.write_text(json.dumps(data))
    assert open_window().chosen is not None


def test_a_saved_pass_that_the_feed_has_dropped_does_not_lock_the_feed(app, open_window, home, feed):
    app.close()
    path = home / "settings" / "settings.json"
    path.write_text(path.read_text().replace('"passes": []', '"passes": ["withdrawn"]'))
    again = open_window(feed, **TRIP)
    assert "withdrawn" in again.banners
    assert "$6.00" in again.chosen


@pytest.mark.parametrize(
    ("part", "name", "slip", "said"),
    [
        ("fares", "custom", {"peninsula": {"kind": "flat", "price": "1", "window": "2700"}}, "custom › peninsula"),
        ("fares", "passes", ["withdrawn"], "withdrawn"),
        ("fares", "rates", {"EUR": "much"}, "rates › EUR"),
        ("fares", "pases", ["x"], "pases"),
        ("rules", "walk_speed", "fast", "walk_speed"),
    ],
)
def test_an_entry_that_cannot_be_used_is_kept_and_the_rest_apply(app, open_window, home, feed, part, name, slip, said):
    def saved(file="settings.json"):
        [each] = json.loads((home / "settings" / file).read_text())["feed_sets"].values()
        return each

    app.close()
    entry = saved()
    entry["fares"]["unpriced_fare"], entry["rules"]["min_change"], entry[part][name] = "7", 60, slip
    (home / "settings" / "settings.json").write_text(json.dumps({"version": 2, "feed_sets": {str(feed): entry}}))
    again = open_window(feed, **TRIP)
    fares, rules = again.state.feeds.fares_and_rules
    assert (fares.unpriced_fare, rules.min_change) == (7, 60) and said in again.banners
    again.state.feeds.reopen(fares=replace(fares, unpriced_fare=8), rules=replace(rules, max_walk=300))
    again.settle()
    again.state.preferences.save()
    for each in (saved(), saved("settings.backup.json")):
        assert (each[part][name], each["fares"]["unpriced_fare"], each["rules"]["max_walk"]) == (slip, "8", 300)
    again.click("Forget them")
    again.state.preferences.save()
    assert saved()[part].get(name) != slip and saved()["fares"]["unpriced_fare"] == "8" and said not in again.banners


def test_a_value_that_must_make_way_for_an_object_is_kept_aside(tmp_path):
    (path := tmp_path / "favourites.json").write_text(content := '{"version": 1, "places": [{"a": "a"}]}')
    star(path, "b")
    assert stars(path) == ["b"] and [each.read_text() for each in tmp_path.glob("*.damaged-*")] == [content]


def test_a_save_that_fails_says_so_and_is_made_later(app, home):
    app.state.preferences.save()
    shutil.rmtree(home / "settings")
    (home / "settings").write_text("in the way")
    app.click("Favourite To")
    app.wait(lambda: "could not be saved" in app.banners)
    (home / "settings").unlink()
    app.click("Try again")
    app.wait(lambda: app.banners == "")
    assert stars(home / "settings" / "favourites.json") == ["peninsula:MB"]


def test_two_instances_keep_each_others_changes(tmp_path):
    path = tmp_path / "favourites.json"
    star(path, "old")
    first, second = Document(path), Document(path)
    first.put("places", "a", value="a")
    first.put("places", "old", value=None)
    second.put("places", "b", value="b")
    first.save()
    second.save()
    assert stars(path) == ["a", "b"]


def test_two_processes_saving_at_once_lose_nothing(tmp_path):
    path = tmp_path / "favourites.json"
    script = "for i in range(20):\n document.put('places', f'{os.getpid()}-{i}', value='x')\n document.save()"
    for process in [run(path, script), run(path, script)]:
        process.communicate()
    assert len(stars(path)) == 40


def test_a_kill_in_the_middle_of_a_save_keeps_the_file_and_frees_the_lock(tmp_path):
    path = tmp_path / "favourites.json"
    star(path, "a")
    script = "os.fsync = lambda _: os.kill(os.getpid(), 9)\ndocument.put('places', 'b', value='b')\ndocument.save()"
    process = run(path, script)
    process.communicate()
    assert process.returncode == -9
    star(path, "c")
    assert stars(path) == ["a", "c"]


def test_a_full_disk_keeps_the_file_and_the_change(tmp_path):
    path = tmp_path / "favourites.json"
    star(path, "a")
    script = """
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
unlimited = resource.getrlimit(resource.RLIMIT_FSIZE)
resource.setrlimit(resource.RLIMIT_FSIZE, (500, unlimited[1]))
document.put("places", "b", value="b" * 1000)
try:
    document.save()
except OSError:
    print(list(Document(Path(sys.argv[1])).get("places", default={})))
resource.setrlimit(resource.RLIMIT_FSIZE, unlimited)
document.save()
"""
    assert run(path, script).communicate()[0] == "['a']\n"
    assert stars(path) == ["a", "b"]


@pytest.mark.parametrize("damage", [b"", b'{"version": 1, "pla', b"\xff\xfe\x00", b"[]", b'{"version": "1"}'])
def test_a_damaged_file_is_kept_aside_and_restored_from_its_backup(tmp_path, damage):
    path = tmp_path / "favourites.json"
    star(path, "a")
    path.write_bytes(damage)
    assert "restored" in star(path, "b").problem
    assert stars(path) == ["a", "b"]
    assert [each.read_bytes() for each in tmp_path.glob("*.damaged-*")] == [damage]


def test_a_newer_file_is_left_alone(tmp_path):
    path = tmp_path / "favourites.json"
    path.write_text('{"version": 2, "starred": ["z"]}')
    assert "newer" in star(path, "a").problem
    assert path.read_text() == '{"version": 2, "starred": ["z"]}'
    assert stars(path) == ["a"]


@pytest.mark.parametrize(
    ("saved", "alpha"), [("11/10", "11/10"), ("1,5", "3/2"), ("10000001/10000000", "1"), ("150", "1")]
)
def test_any_saved_alpha_opens_with_its_budget(app, open_window, home, saved, alpha):
    app.enter(app.sidebar.budget.field, "5")
    app.close()
    path = home / "settings" / "settings.json"
    path.write_text(path.read_text().replace('"alpha": "1"', f'"alpha": "{saved}"'))
    assert f'"alpha": "{saved}"' in path.read_text()
    again = open_window()
    trip = again.state.planning.trip
    assert (str(trip.alpha), trip.budget, again.chosen[:5]) == (alpha, 500, "08:17")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"version": 1, "names": {"a": "Café"}}'.encode("cp1252"), "it is not saved as UTF-8"),
        (b'{"version": 1,\n"names": nothing}', "line 2 is not valid JSON"),
        (b'{"version": "1"}', "it has no whole number as its version"),
    ],
)
def test_a_slip_in_editing_a_file_is_named(tmp_path, content, cause):
    (tmp_path / "favourites.json").write_bytes(content)
    assert f"was damaged ({cause})" in Document(tmp_path / "favourites.json").problem
