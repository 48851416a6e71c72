import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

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
    assert names(PROJECT["project"]["dependencies"]) == imported_distributions(FOLDERS) | {"tzdata"}


def test_the_dev_extra_has_what_the_tests_import():
    declared = names(PROJECT["project"]["dependencies"] + PROJECT["project"]["optional-dependencies"]["dev"])
    assert imported_distributions(["tests"]) <= declared


def test_every_data_file_goes_into_the_wheel():
    shipped = ["*.py", *PROJECT["tool"]["setuptools"]["package-data"]["*"]]
    assert [path for path in files(FOLDERS, "[!.]*") if not any(map(path.match, shipped))] == []
