"""Keeps a test run off the screen and out of the user's own settings and cache."""

import os
import shutil
import tempfile
from pathlib import Path

import pytest

pytest.register_assert_rewrite("tests.journeys.city", "tests.journeys.comparison")

SHARED = Path(__file__).resolve().parents[2] / "shared"


def pytest_configure(config):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    home = tempfile.mkdtemp(prefix="farewise-tests-")
    os.environ["FAREWISE_HOME"] = home
    config.add_cleanup(lambda: shutil.rmtree(home, ignore_errors=True))


@pytest.fixture(scope="session")
def shared():
    """The folder of real feeds and known answers, which is not part of the project."""
    if not (SHARED / "feeds").is_dir():
        pytest.skip("needs the real feeds in ../shared")
    return SHARED
