import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).resolve().parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
FOLDERS = PROJECT["tool"]["setuptools"]["package-dir"].values()


def files(folders, pattern):
    found = (path for folder in folders for path in (ROOT / folder).rglob(pattern))
    return [path for path in found if path.is_file() and "__pycache__" not in path.parts]


def imported_distributions(folders):
    modules = set()
    for node in (node for path in files(folders, "*.py") for node in ast.walk(ast.parse(path.read_bytes()))):
        if isinstance(node, ast.Import):
            modules.update(alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            modules.add(node.module.partition(".")[0])
    # Bindings that come with PySide6 are not named apart.
    modules -= {*sys.stdlib_module_names, "farewise", "tests", "benchmarks", "shiboken6"}
    providers = packages_distributions() | {"PySide6": ["PySide6-Essentials"]}
    return names(providers.get(module, [module])[0] for module in modules)


def names(requirements):
    return {re.match(r"[\w-]+", requirement)[0].lower().replace("_", "-") for requirement in requirements}


def test_the_dependencies_are_what_the_source_imports():
    declared = names(PROJECT["project"]["dependencies"] + PROJECT["project"]["optional-dependencies"]["plots"])
    assert declared == imported_distributions(FOLDERS) | {"tzdata"}


def test_the_dev_extra_has_what_the_tests_import():
    declared = names(PROJECT["project"]["dependencies"] + PROJECT["project"]["optional-dependencies"]["dev"])
    assert imported_distributions(["tests"]) <= declared


def test_every_data_file_goes_into_the_wheel():
    shipped = ["*.py", *PROJECT["tool"]["setuptools"]["package-data"]["*"]]
    assert [path for path in files(FOLDERS, "[!.]*") if not any(map(path.match, shipped))] == []


def test_the_window_is_no_console_script():
    assert (list(PROJECT["project"]["gui-scripts"]), list(PROJECT["project"]["scripts"])) == (
        ["farewise"],
        ["farewise-cli"],
    )


def test_only_intel_macs_are_held_to_the_last_numba_with_wheels_for_them():
    def allows(name, version, system, machine):
        where = {"sys_platform": system, "platform_machine": machine}
        found = (each for each in map(Requirement, PROJECT["project"]["dependencies"]) if each.name == name)
        return all(version in each.specifier for each in found if not each.marker or each.marker.evaluate(where))

    for name, last, later in (("numba", "0.62.1", "0.63.0"), ("llvmlite", "0.45.1", "0.46.0")):
        assert allows(name, last, "darwin", "x86_64") and not allows(name, later, "darwin", "x86_64")
        assert allows(name, later, "darwin", "arm64") and allows(name, later, "linux", "x86_64")
