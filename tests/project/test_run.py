"""When run.py installs. The installer itself is left out, since it needs a package index."""

import importlib.util
import shutil
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


class Checkout:
    """A copy of run.py whose slow steps are recorded instead of run."""

    def __init__(self, folder):
        folder.mkdir(exist_ok=True)
        (folder / "pyproject.toml").touch()
        spec = importlib.util.spec_from_file_location("run", shutil.copy(ROOT / "run.py", folder))
        self.run = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(self.run)

    def steps(self, extras="", outcome=True):
        steps = []

        def create(clear):
            steps.append("clear" if clear else "create")
            self.run.PYTHON.parent.mkdir(parents=True, exist_ok=True)
            self.run.PYTHON.touch()

        def install(extras):
            steps.append(f"install {extras}".strip())
            if outcome is KeyboardInterrupt:
                raise KeyboardInterrupt
            return outcome

        self.run.create, self.run.install = create, install
        self.run.prepare(extras)
        return steps


@pytest.fixture
def checkout(tmp_path):
    checkout = Checkout(tmp_path / "first")
    assert checkout.steps() == ["create", "install"]
    return checkout


def test_it_installs_only_what_is_missing(checkout):
    assert checkout.steps() == []
    assert checkout.steps("dev") == ["install dev"]
    assert checkout.steps("dev") == checkout.steps() == []
    (checkout.run.ROOT / "pyproject.toml").write_text("changed")
    assert checkout.steps() == ["install dev"]


def test_an_interrupted_install_starts_again(checkout):
    with pytest.raises(KeyboardInterrupt):
        checkout.steps("dev", KeyboardInterrupt)
    assert checkout.steps() == ["clear", "install"]


def test_failing_to_add_the_test_tools_leaves_the_window_usable(checkout):
    with pytest.raises(SystemExit, match="could not be installed"):
        checkout.steps("dev", False)
    assert checkout.steps() == []
    assert checkout.steps("dev") == ["install dev"]


def test_a_moved_checkout_starts_again(checkout, tmp_path):
    assert Checkout(checkout.run.ROOT.rename(tmp_path / "second")).steps() == ["clear", "install"]


def test_an_old_python_is_told_so(checkout, monkeypatch):
    monkeypatch.setattr(checkout.run, "OLDEST_PYTHON", (sys.version_info.major + 1, 0))
    with pytest.raises(SystemExit, match=r"needs Python 3\.11 or newer"):
        checkout.run.main()


def test_an_intel_mac_is_told_which_pythons_have_numba(checkout, monkeypatch):
    monkeypatch.setattr(checkout.run, "NEWEST_PYTHON_ON_INTEL_MACS", (3, 0))
    monkeypatch.setattr(checkout.run.platform, "system", lambda: "Darwin")
    monkeypatch.setattr(checkout.run.platform, "machine", lambda: "x86_64")
    with pytest.raises(SystemExit, match="On an Intel Mac"):
        checkout.run.main()


def test_a_python_without_venv_is_told_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "ensurepip", None)
    with pytest.raises(SystemExit, match=r"apt install python3\.\d+-venv"):
        Checkout(tmp_path).run.prepare("")
