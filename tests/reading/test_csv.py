import csv
import io
import random

import pytest

from farewise.engine.errors import InputError
from farewise.engine.text import Layout, read_rows
from farewise.engine.text.decoding import Decoder
from farewise.engine.text.packed import split_block
from farewise.engine.text.sheet import read_sheet

LAYOUT = Layout(("from", "to"), ("budget",), {"origin": "from"})


def rows_of(data, warn=pytest.fail):
    return list(read_rows(io.BytesIO(data), LAYOUT, warn))


def pairs(data):
    return [(row.line, row.cells["from"], row.cells["to"]) for row in rows_of(data)]


def fail(*fault):
    pytest.fail(str(fault))


def sheet_of(data, size):
    chunks = [data[start : start + size] for start in range(0, len(data), size)]
    return read_sheet(Decoder().blocks(chunks, fail), LAYOUT, fail, fail)


def test_titles_blank_rows_and_loose_headers():
    data = b'sep=;\nMy trips, May\n\n Origin ;"TO";Note;\n;;\n="007"; "a;b" \nNA;7;x;;\n'
    warnings = []
    rows = rows_of(data, warnings.append)
    assert [(row.line, row.cells["from"], row.cells["to"]) for row in rows] == [(6, "007", "a;b"), (7, "NA", "7")]
    assert warnings == ['the input: The column "note" is ignored. Those that are read are from, to, budget.']
    assert all(row.decimal_comma and row.cells["budget"] == "" and not row.error for row in rows)


def test_a_quoted_cell_may_span_lines_but_a_stray_quote_swallows_none():
    assert pairs(b'from,to\n"a\nb",c\nd,"e\nf"\ng,h\n') == [(2, "a\nb", "c"), (4, "d", "e\nf"), (6, "g", "h")]
    assert pairs(b'from,to\na,"b\nc,d\ne,5"\n') == [(2, "a", '"b'), (3, "c", "d"), (4, "e", '5"')]


def test_a_row_longer_than_the_header_is_marked():
    long, fine = rows_of(b"from,to,budget\na,b,5,50\na,b,5\n")
    assert "Line 2 has 4 cells" in long.error
    assert fine.error is None


def test_a_repeated_column_is_said():
    warnings = []
    assert rows_of(b"from,to,to\na,b,c\n", warnings.append)[0].cells["to"] == "b"
    assert "appears twice" in warnings[0]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"from,t0\na,b\n", "no column named to"),
        (b"PK\x03\x04", "workbook"),
        (b"x" * 3_000_000, "line"),
    ],
    ids=["empty", "column", "workbook", "long line"],
)
def test_an_unusable_file_names_the_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        rows_of(data)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"gone\.csv"):
        next(read_rows(tmp_path / "gone.csv", LAYOUT, pytest.fail))


def test_a_row_is_given_before_the_next_is_read():
    lines = [b"from,to\r", b"\na,b\r", b"\nc,d\r\n"]

    class Pipe:
        def read(self, _):
            return lines.pop(0)

    assert next(read_rows(Pipe(), LAYOUT, pytest.fail))[:2] == (2, {"from": "a", "to": "b", "budget": ""})
    assert len(lines) == 1


@pytest.mark.parametrize(
    ("codec", "names"),
    [
        ("cp1252", ["Gare d’Évry", "São João", "Straße"]),
        ("cp1252", ["St Mary’s", "King’s Cross"]),
        ("cp932", ["甲府駅北口", "バスセンター", "表町"]),
        ("cp1251", ["Площадь Ленина", "Вокзал"]),
        ("cp1250", ["Łódź Kaliska", "Świętokrzyska"]),
        ("cp1254", ["Beşiktaş", "Kad\u0131köy", "Boğaziçi"]),
        ("cp1257", ["Brīvības iela", "Ķengarags", "Šķirotava"]),
        ("cp949", ["서울역", "강남"]),
        ("gb18030", ["人民广场", "中山公园"]),
        ("mac_roman", ["Café", "Hôtel", "Zürich"]),
    ],
)
def test_a_code_page_is_recognised_and_said(codec, names):
    warnings = []
    text = "from,to\n" + "".join(f"{name},x\n" for name in names)
    assert [row.cells["from"] for row in rows_of(text.encode(codec), warnings.append)] == names
    assert len(warnings) == 1
    assert "line 2: The text is not UTF-8" in warnings[0]


def test_a_stray_byte_costs_only_itself():
    warnings = []
    (row,) = rows_of("from,to\nCrêt-Bérard,x".encode() + b"\xff", warnings.append)
    assert (row.cells["from"], row.cells["to"], len(warnings)) == ("Crêt-Bérard", "x\ufffd", 1)


def test_one_legacy_line_does_not_spoil_the_utf8_ones():
    rows = rows_of("from,to\nZürich,x\n".encode() + "Genève,x\n".encode("cp1252"), lambda _: None)
    assert [row.cells["from"] for row in rows] == ["Zürich", "Genève"]


@pytest.mark.parametrize("seed", range(24))
def test_columns_equal_what_was_written_however_the_file_is_cut(seed):
    rng = random.Random(seed)
    pool = ["", "7", "007", "NA", " x ", "é日本", "12345678", "123456789", "a,b;c", '"', 'a "b"', "y" * 128, "z" * 200]
    pool = [*rng.sample(pool, 7), "two\nlines" if seed % 4 == 0 else "one"]
    rows = [[f"id{rng.randrange(900)}", rng.choice(pool), rng.choice(pool)] for _ in range(1500)]
    text = io.StringIO()
    style = {"delimiter": rng.choice(",;\t"), "quoting": rng.choice([csv.QUOTE_ALL, csv.QUOTE_MINIMAL])}
    csv.writer(text, lineterminator=rng.choice(["\n", "\r\n"]), **style).writerows([["from", "to", "budget"], *rows])
    sheet = sheet_of(text.getvalue().encode(rng.choice(["utf-8", "utf-16"])), rng.choice([7, 9001, 1 << 20]))
    line, expected = 2, []
    for row in rows:
        expected.append((line, tuple(cell.strip() for cell in row)))
        line += 1 + "".join(row).count("\n")
    assert list(sheet.rows("from", "to", "budget")) == expected


@pytest.mark.parametrize("odd", [b"a\nb,c,d\n", b",\n", b' , ""\n', b'a"b,c"\n', b'"a\nb",c\n', b"\n"])
def test_the_fast_way_declines_an_irregular_block(odd):
    assert split_block(b'x,"y,z"\nx,y\n', ",", 2, [0, 1]) is not None
    assert split_block(b'x,"y,z"\n' + odd + b"x,y\n", ",", 2, [0, 1]) is None


def test_many_times_convert_as_each_does_alone():
    odd = {"": -1, "8:05": 29_100, "8:60:00": -2, "100:00:00": 360_000, "8:05:000": -2, "1:00:00 PM": 46_800}
    times = {f"{hour:{pad}}:07:09": hour * 3600 + 429 for hour in range(100) for pad in ("", "02")} | odd
    sheet = sheet_of(("from,to\n" + "".join(f"x,{time}\n" for time in times)).encode(), 1 << 20)
    assert sheet["to"].times().tolist() == list(times.values())
