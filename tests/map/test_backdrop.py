import json
import math

import pytest
import shapely

from farewise.engine import InputError, LimitError
from farewise.gui.map import backdrop
from farewise.gui.map.backdrop import read_backdrop
from farewise.gui.map.frame import WORLD, Frame
from farewise.gui.map.pieces import cut_area

SQUARE = {"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]]}
LAKE = {"type": "Feature", "geometry": SQUARE, "properties": {"kind": "water", "name": "Étang"}}
EARTH = Frame(-WORLD / 2, -WORLD / 2, 4096 / WORLD, 4096, 4096, 1)


def read(tmp_path, document, encoding="utf-8"):
    path = tmp_path / "land.geojson"
    path.write_text(document if isinstance(document, str) else json.dumps(document, ensure_ascii=False), encoding)
    return read_backdrop(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_any_unicode_encoding_is_read(tmp_path, encoding):
    result = read(tmp_path, LAKE, encoding)
    assert [name.text for name in result.names] == ["Étang"]
    assert [kind for _, kind in result.pieces.seen_in(EARTH)] == ["water"]


@pytest.mark.parametrize(
    ("encoding", "name"), [("cp1252", "Forêt"), ("cp1251", "Онежское озеро"), ("cp932", "東京湾表示")]
)
def test_a_legacy_code_page_is_guessed_and_said(tmp_path, encoding, name):
    result = read(tmp_path, {"about": "x" * 2_000_000, **LAKE, "properties": {"name": name}}, encoding)
    assert [each.text for each in result.names] == [name]
    assert result.warning.startswith("land.geojson: The text is not UTF-8") and name in result.warning


def test_a_name_is_one_line(tmp_path):
    result = read(tmp_path, LAKE | {"properties": {"name": "Long\nLake\0"}})
    assert ([each.text for each in result.names], result.warning) == (["Long Lake"], "")


def test_what_real_files_hold_is_accepted(tmp_path):
    bow_tie = {"type": "Polygon", "coordinates": [[[0, 0], [1, 1], [1, 0], [0, 1], [0, 0]]]}
    with_height = {"type": "LineString", "coordinates": [[0, 0, 5], [1, 1, 6]]}
    features = [
        {"type": "Feature", "geometry": None, "properties": None},
        {"type": "Feature", "geometry": {"type": "Point", "coordinates": [0, 0]}, "properties": {"kind": [1]}},
        {"type": "Feature", "geometry": bow_tie, "properties": {"kind": "park", "name": "Knot"}},
        {"type": "Feature", "geometry": {"type": "GeometryCollection", "geometries": [with_height]}},
    ]
    result = read(tmp_path, {"type": "FeatureCollection", "features": features})
    assert [kind for _, kind in result.pieces.seen_in(EARTH)] == ["other", "park", "park"]


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        ("", "not valid JSON"),
        ('{"type": ', "line 1"),
        ([1, 2], 'no "type"'),
        ({"type": "Topology"}, "TopoJSON"),
        ({"type": "FeatureCollection"}, "features"),
        ({"type": "FeatureCollection", "features": [LAKE, 7]}, "feature 2"),
        ({"type": "LineString", "coordinates": [[0, 0]]}, "feature 1"),
        ({"type": "LineString", "coordinates": [[500_000, 4_000_000], [500_100, 4_000_000]]}, "degrees"),
        ({"type": "LineString", "coordinates": [[math.nan, 0], [1, 1]]}, "degrees"),
        ({"type": "Point", "coordinates": [0, 0]}, "no lines or polygons"),
    ],
)
def test_a_bad_file_is_named_with_its_cause(tmp_path, document, cause):
    with pytest.raises(InputError, match=rf"land\.geojson.*{cause}"):
        read(tmp_path, document)


def test_a_missing_or_huge_file_is_refused(tmp_path, monkeypatch):
    with pytest.raises(InputError, match=r"Cannot read gone\.json"):
        read_backdrop(tmp_path / "gone.json")
    monkeypatch.setattr(backdrop, "MAX_BYTES", 10)
    with pytest.raises(LimitError, match="larger than"):
        read(tmp_path, LAKE)


def test_a_detailed_area_is_cut_up_without_loss():
    centre = shapely.Point(0, 0)
    ring = centre.buffer(9000, quad_segs=2000).difference(centre.buffer(3000))
    pieces = list(cut_area(ring))
    assert max(shapely.get_num_coordinates(pieces)) <= 600
    assert sum(piece.area for piece in pieces) == pytest.approx(ring.area)
