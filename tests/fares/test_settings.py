"""Currencies, and fare settings as they are checked and stored."""

import json
from decimal import Decimal
from pathlib import Path

import pytest

from farewise.engine.errors import InputError
from farewise.engine.fares import RIDES, Currency, DistanceFare, FareSettings, FlatFare, ModeFare

FULL = FareSettings(
    category="senior",
    medium="card",
    passes={"city:bus", "Monthly"},
    unpriced_fare=Decimal("4.00"),
    unpriced_by_feed={"ferry": Decimal("7.5")},
    custom={
        "a": FlatFare(Decimal("2.75"), window=7200, transfers=1, currency="USD"),
        "b": ModeFare({"bus": Decimal(1), "rail": Decimal(3)}),
        "c": DistanceFare(Decimal(1), Decimal("0.125")),
    },
    currency="USD",
    rates={"CAD": Decimal("1.375")},
)


@pytest.mark.parametrize(
    ("currency", "text", "amount", "plain"),
    [
        (Currency.of("usd"), "$5", 500, "5.00"),
        (Currency.of("EUR"), "5,50", 550, "5.50"),
        (Currency.of("USD"), "5.9999", 599, "5.99"),
        (Currency.of("JPY"), "4.00", 4, "4"),
        (Currency.of("KWD"), "0.25", 250, "0.250"),
        (RIDES, "3 rides", 3, "3"),
    ],
)
def test_amounts_are_minor_units(currency, text, amount, plain):
    assert (currency.parse(text), currency.plain(amount)) == (amount, plain)


def test_settings_survive_json_and_can_be_keys():
    again = FareSettings.from_json(json.loads(json.dumps(FULL.to_json())))
    assert {FULL: "found"}[again] == "found"
    assert FareSettings.from_json(FareSettings().to_json()) == FareSettings()


def test_the_first_stored_version_still_opens():
    path = Path(__file__).parents[1] / "fixtures" / "fare-settings-1.json"
    assert FareSettings.from_json(json.loads(path.read_text(encoding="utf-8"))) == FULL


@pytest.mark.parametrize(
    "damage",
    [
        {"version": 2},
        {"passes": 3},
        {"category": None},
        {"rates": []},
        {"rates": {"CAD": "0"}},
        {"custom": {"a": {"kind": "zonal"}}},
        {"custom": {"a": {"kind": "flat", "price": "1", "window": "soon"}}},
        {"unpriced_fare": "-1"},
        {"colour": "red"},
    ],
)
def test_damaged_settings_are_refused(damage):
    with pytest.raises(InputError):
        FareSettings.from_json(FULL.to_json() | damage)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Currency.of("USD").parse("-1"), "negative"),
        (lambda: Currency.of("dollars"), "three-letter"),
        (lambda: FlatFare(Decimal("NaN")), "zero or more"),
        (lambda: FlatFare(Decimal(1), transfers=2), "window"),
        (lambda: ModeFare({"zeppelin": Decimal(1)}), "zeppelin.*bus"),
    ],
)
def test_bad_values_name_their_cause(make, cause):
    with pytest.raises(InputError, match=cause):
        make()
