"""The question about a ticket's price, for feeds that have no fares."""

import pytest
from PySide6.QtWidgets import QLabel

from tests.feeds import write_feed
from tests.journeys.city import agencies, routes, v1

from .publisher import GRID


def test_the_price_of_a_ticket_is_asked_once_and_a_refusal_is_remembered(open_window, tmp_path):
    first, second = (write_feed(tmp_path / name, GRID.replace("A  ", f"{name}")) for name in ("one", "two"))
    app = open_window(first, new_user=True)
    app.dialog()
    app.click("Skip")
    app.close()
    app = open_window(second, new_user=True)
    question = app.dialog()
    app.click(question.confirm)
    assert question.refusal.text() == "Price of a ticket: give an amount."
    app.fill(question.price, "3")
    app.confirm(question)
    app.close()
    app = open_window(first, second, new_user=True)
    assert not app.shell.findChildren(type(question))
    assert {name: fare.price for name, fare in app.state.feeds.planner.fares.custom.items()} == {"two": 3}


@pytest.mark.parametrize(("zone", "code"), [("Europe/London", "GBP"), ("Asia/Jakarta", "IDR"), ("UTC", "EUR")])
def test_the_currency_is_that_of_the_feeds_country_or_else_the_users(open_window, tmp_path, zone, code):
    app = open_window(write_feed(tmp_path / "town", GRID, timezone=zone), new_user=True)
    assert app.dialog().currency.text() == code
    app.click("Skip")
    app.workspace.commands.edit_fares()
    assert app.dialog().pages[0].currency.text() == code


@pytest.mark.parametrize(("published", "asked"), [({}, "2 operators here"), (v1("f,9.00,0,,coach"), "Town publishes")])
def test_the_price_is_asked_by_operator(open_window, tmp_path, feed, published, asked):
    lines = routes("A,,,town", "B,,,coach")
    path = write_feed(tmp_path / "county", GRID, agency=agencies("town", "coach"), routes=lines, **published)
    app = open_window(path, new_user=True)
    question = app.dialog()
    assert any(asked in each.text() for each in question.findChildren(QLabel))
    app.fill(question.price, "2")
    app.fill(question.currency, "USD")
    app.confirm(question)
    assert ("Coach has no fares" in app.banners) != bool(published)
    app.workspace.commands.edit_fares()
    assert [(page.feed, page.price.text()) for page in app.dialog().pages] == [
        ("county", ""),
        ("county:town", "2"),
        ("county:coach", ""),
    ]
    app.click("Cancel")
    app.close()
    assert list(open_window(path, feed, new_user=True).state.feeds.planner.fares.custom) == ["county:town"]
