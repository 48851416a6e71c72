import pytest

from farewise.engine.streets import read_streets


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Each test has an empty cache."""
    monkeypatch.setenv("FAREWISE_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture
def read(tmp_path):
    """Reads a town, for stops at the given points or else one at its centre."""

    def read(town, stops=None):
        lat, lon = zip(*(stops or [town.centre]), strict=True)
        return read_streets([town.write(tmp_path / "town.osm")], lat, lon)

    return read
