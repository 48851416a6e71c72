import datetime as dt
from decimal import Decimal

import pytest

from farewise.engine.errors import InputError
from farewise.engine.text import parse_amount, parse_date, parse_time, quoted


@pytest.mark.parametrize(
    ("seconds", "texts"),
    [
        (29_100, ["8:05", " 08:05:00 ", "8:05am", "8:05 A.M.", "8.05 am", "8h05", "0805", "805", "8時05分"]),
        (29_100, ["\uff18\uff1a\uff10\uff15", "8:05:00\u202fAM", "08:05:00.000", "8.05.00"]),
        (28_800, ["8", "8am", "8 a", "8h"]),
        (72_000, ["8pm", "20:00", "20"]),
        (0, ["12am", "midnight", "0:00"]),
        (43_200, ["12pm", "Noon"]),
        (90_600, ["25:10:00", "1 day, 1:10:00", "1900-01-01 01:10:00", "1/1/1900 1:10:00 AM"]),
        (187_200, ["52:00"]),
    ],
)
def test_times(seconds, texts):
    assert [parse_time(text) for text in texts] == [seconds] * len(texts)


@pytest.mark.parametrize("text", ["", "8:60", "13pm", "-8:00", "8.5", "0.35", "30", "soon", "999:00", "9" * 5000])
def test_what_is_not_a_time_is_refused(text):
    with pytest.raises(InputError, match="not a time"):
        parse_time(text)


@pytest.mark.parametrize(
    "text",
    [
        *("2018-08-29", "20180829", "2018/8/29", "29.08.2018", "8/29/2018", "29/8/18", "29 Aug 2018", "29-Aug-18"),
        *(
            "Wednesday, August 29th, 2018",
            "2018-08-29 00:00:00",
            "20180829.0",
            "20,180,829",
            "2.0180829E+07",
            "2018年8月29日",
        ),
    ],
)
def test_dates(text):
    assert parse_date(text) == dt.date(2018, 8, 29)


def test_an_ambiguous_date_names_both_readings():
    with pytest.raises(InputError, match=r"ambiguous\. Write 2024-02-01 or 2024-01-02"):
        parse_date("01/02/2024")
    assert parse_date("02/02/2024") == dt.date(2024, 2, 2)


@pytest.mark.parametrize(
    "text", ["", "2018-02-30", "13/13/2018", "29 Foo 2018", "00000000", "2.01808E+07", "2018-08-29 10:30"]
)
def test_what_is_not_a_date_is_refused(text):
    with pytest.raises(InputError, match="not a date"):
        parse_date(text)


@pytest.mark.parametrize(
    ("amount", "texts"),
    [
        ("5", ["5", "$5", "US$ 5", "5 USD", "5.", "5,-", "5 rides", "Rs. 5", "5円"]),
        ("5.5", ["5,50", "5.5", "5,50\xa0€", "€5.50", "5.50E+00"]),
        ("0.125", ["0.125", ".125", "0,125"]),
        ("1234.5", ["1,234.50", "1.234,50", "1 234,5", "1'234.50"]),
        ("1234567", ["1,234,567", "1.234.567", "12,34,567"]),
        ("-0.25", ["-0.25", "−0,25", "-$0.25", "$-0.25"]),
    ],
)
def test_amounts(amount, texts):
    assert [parse_amount(text) for text in texts] == [Decimal(amount)] * len(texts)


@pytest.mark.parametrize("text", ["", "$", "5k", "50¢", "NaN", "1e9", "1,2,3", "5 6", "5-6", "--5", "1.2.3,4"])
def test_what_is_not_an_amount_is_refused(text):
    with pytest.raises(InputError, match="not an amount"):
        parse_amount(text)


def test_three_digits_after_a_mark_are_ambiguous_unless_the_file_settles_it():
    with pytest.raises(InputError, match=r"ambiguous. Write 1234 or 1\.2340"):
        parse_amount("1.234")
    with pytest.raises(InputError, match=r"ambiguous. Write 2500 or 2\.5\."):
        parse_amount("2,500", decimal_comma=True)
    assert parse_amount("1.234", decimal_comma=False) == Decimal("1.234")
    assert parse_amount("1,234", decimal_comma=False) == 1234


def test_a_quoted_value_is_short_and_inert():
    assert quoted("a\x1b[2J\n") == r'"a\x1b[2J\n"'
    assert len(quoted("x" * 1000)) < 70
