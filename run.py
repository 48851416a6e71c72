#!/usr/bin/env python3
"""Run Farewise from a checkout, in a private environment that is set up on first use.

python3 run.py [ARGS]        open the window
python3 run.py cli ARGS      run farewise-cli
python3 run.py test [ARGS]   run pytest
"""

# This file needs only the standard library, and keeps to syntax that lets an old Python reach the version check.

import hashlib
import os
import platform
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
#: Three lines: where and by which Python the environment was made, a digest of pyproject.toml, and the extras.
STAMP = VENV / "farewise-stamp.txt"
OLDEST_PYTHON = (3, 11)
#: numba 0.62 is the last to be built for Intel Macs, and runs on no later Python.
NEWEST_PYTHON_ON_INTEL_MACS = (3, 13)

CHECK_QT = """
import sys
from farewise.gui.start.system import Unsupported, start_qt
try:
    start_qt(needs_display=False)
except Unsupported as error:
    sys.exit(str(error))
"""


def main() -> int:
    """Set up what is missing, and run the command."""
    if sys.version_info < OLDEST_PYTHON:
        found = sys.version.split()[0]
        sys.exit(f"Farewise needs Python 3.11 or newer, and this is {found}. Run this file with a newer one.")
    is_intel_mac = (platform.system(), platform.machine()) == ("Darwin", "x86_64")
    if is_intel_mac and sys.version_info[:2] > NEWEST_PYTHON_ON_INTEL_MACS:
        sys.exit("On an Intel Mac, Farewise needs Python 3.11, 3.12 or 3.13. Run this file with one of those.")
    command = sys.argv[1] if len(sys.argv) > 1 else ""
    try:
        prepare("dev" if command == "test" else "")
        if command == "test":
            return test(*sys.argv[2:])
        if command == "cli":
            return launch("farewise.engine.cli", *sys.argv[2:])
        return launch("farewise.gui", *sys.argv[1:])
    except KeyboardInterrupt:
        return 130
    except OSError as error:
        sys.exit(f"Farewise could not be set up in {VENV}: {error}")


def prepare(extras: str) -> None:
    """Make the environment match this checkout.

    The install points at the source folders, so new and changed files need no new install, and the kernels that
    were compiled beside them stay.
    """
    home = ascii((str(ROOT), sys.version_info[:2]))
    project = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()
    before = STAMP.read_text(errors="replace") if STAMP.exists() else None
    old_home, old_project, old_extras = [*(before or "").split("\n"), "", ""][:3]
    is_sound = PYTHON.exists() and old_home == home
    if is_sound and old_project == project and extras in ("", old_extras):
        return
    if not is_sound:
        # An environment with no stamp is the user's own, so it is added to and not cleared.
        create(clear=before is not None)
    extras = extras or old_extras
    STAMP.write_text("unfinished")
    if not install(extras):
        STAMP.write_text(before if is_sound and before else f"{home}\n")
        sys.exit("The packages could not be installed. See pip's message above, check the network, and try again.")
    STAMP.write_text(f"{home}\n{project}\n{extras}")


def create(clear: bool) -> None:
    """Make the empty environment."""
    say(f"Making a private Python environment in {VENV}")
    try:
        import ensurepip  # noqa: F401 (Debian and Ubuntu ship it apart from Python)
        import venv
    except ImportError:
        package = "python{}.{}-venv".format(*sys.version_info)
        sys.exit(f"This Python lacks its venv module. On Debian or Ubuntu, run: sudo apt install {package}")
    try:
        venv.create(VENV, clear=clear, symlinks=os.name != "nt", with_pip=True)
    except subprocess.CalledProcessError as error:
        sys.exit(f"pip could not be put into {VENV}: {error}")


def install(extras: str) -> bool:
    """Install the checkout and what it depends on, and tell whether that worked."""
    say(f"Installing Farewise{' and its test tools' if extras else ''}. The first time, this takes a few minutes.")
    command = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check", "--editable"]
    target = f".[{extras}]" if extras else "."
    # Standard output is kept for the answers of the command line.
    return subprocess.call([*command, target], cwd=ROOT, stdout=sys.stderr, env=dict(os.environ, PIP_USER="0")) == 0


def test(*arguments: str) -> int:
    """Run pytest in the checkout, unless Qt cannot start: pytest would then crash without saying what to install."""
    os.chdir(ROOT)
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    return subprocess.call([str(PYTHON), "-c", CHECK_QT]) or launch("pytest", *arguments)


def launch(module: str, *arguments: str) -> int:
    """Hand over to a module in the environment. -P keeps files of the current folder from shadowing its imports."""
    command = [str(PYTHON), "-P", "-m", module, *arguments]
    if os.name != "nt":
        os.execv(command[0], command)
    return subprocess.call(command)


def say(message: str) -> None:
    """Tell the user what is going on."""
    print(message, file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main())
