"""A card grows to hold long names and many lines, and cuts none."""

from farewise.gui.controls import painting
from farewise.gui.results import badges, card, timeline
from tests.feeds import write_feed

LONG = "Warm Springs/South Fremont - Daly City"


def test_nothing_on_an_open_card_is_cut(open_window, tmp_path, monkeypatch):
    names = [LONG, *(f"JAK.{number}" for number in range(101, 108))]
    grid = "\n\n".join(
        f"route headsign S{n} S{n + 1}\nr{n} International_Airport {8 + n}:00 {8 + n}:30" for n in range(8)
    )
    routes = "route_id,route_long_name,route_type\n" + "\n".join(f"r{n},{name},3" for n, name in enumerate(names))
    fares = "fare_id,price,currency_type,payment_method,transfers\nsingle,1350000,IDR,0,0"
    feed = write_feed(tmp_path / "town", grid, routes=routes, fare_attributes=fares)
    app = open_window(feed, origin="S0", destination="S8", date="2030-05-15", depart="7:00")
    drawn = []

    def draw_text(painter, box, text, face, *more, **named):
        drawn.append(text)
        assert not text or painting.text_width(text, face) <= box.width(), text
        return painting.draw_text(painter, box, text, face, *more, **named)

    for module in (badges, card, timeline):
        monkeypatch.setattr(module, "draw_text", draw_text)
    badges._image.cache_clear()
    timeline.timeline_picture.cache_clear()
    assert app.steps
    app.results.cards.grab()
    assert {*names, "to International_Airport", "7 h 30 min"} <= set(drawn)
