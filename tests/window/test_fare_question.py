"""The question about a ticket's price, for feeds that have no fares."""

import pytest

from tests.feeds import write_feed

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
