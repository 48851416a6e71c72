"""Runs the examples in README.md and docs/, in a folder that holds `assets` and a small `city.zip`.

A block marked `python` is executed, `pycon` is a doctest, and `csv NAME` is saved under that name. In `sh` and
`console` blocks, `farewise` commands are parsed, and `farewise-cli` commands are run and must give a real answer.
A `console` block also gives the exact output. Other programs, such as pip, are left to `.ci/run`.
"""

import dataclasses
import doctest
import json
import re
import shlex
import shutil
from pathlib import Path

import pytest

from farewise import engine
from farewise.assets import demo_feed
from farewise.engine import Planner, cli
from farewise.engine.cli.arguments import parse_arguments
from farewise.gui import app

ROOT = Path(__file__).resolve().parents[2]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
BLOCK = re.compile(r"^```(\w*) ?(\S*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
PROGRAMS = {"python3 run.py test": "pytest", "python3 run.py cli": "farewise-cli", "python3 run.py": "farewise"}


def text_of(page):
    return page.read_text(encoding="utf-8")


def commands(language, block):
    """Each command as a list of words, with the output that is shown for it, if any."""
    block = block.replace("\\\n", " ")
    if language == "console":
        pairs = [part.split("\n", 1) for part in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]]
    else:
        pairs = [(line, "") for line in block.splitlines()]
    for line, output in pairs:
        for spelling, program in PROGRAMS.items():
            line = line.replace(spelling, program)
        if words := shlex.split(line, comments=True):
            yield words, output


def run_command(words, output, capsys):
    if words[0] == "farewise":
        request = app.parse_arguments(words[1:])
        assert all(Path(feed).exists() for feed in request.feeds)
        for end in filter(None, (request.origin, request.destination)):
            assert Planner.open(request.feeds).places.find(end).name
    elif words[0] == "farewise-cli":
        capsys.readouterr()
        status = cli.main(words[1:])
        printed = capsys.readouterr()
        assert status == 0, printed.err
        assert printed.out == output if output else is_an_answer(words[1], printed.out), printed.out


def is_an_answer(command, text):
    """Exit status 0 also covers "No journey" and a batch of error lines, and no example should end in those."""
    if text.startswith("{"):
        key = {"index": "labels", "info": "feeds", "agenda": "total"}.get(command, "journey")
        return all(json.loads(line)[key] for line in text.splitlines())
    signs = {"places": r"^demo:\S+  \w", "plan": r"^\S.* -> ", "index": r"\d labels", "info": r"% of rides priced"}
    signs["agenda"] = r"\A\S+ USD for \d+ trips"
    signs |= {"inspect": r"\A[\d,]+ labels", "labels": r'^"down",'}
    signs["experiment"] = r"^Times as fast at α = 1 +\d"
    return re.search(signs[command], text, re.MULTILINE) is not None


@pytest.mark.parametrize(
    "line",
    [
        "plan --from 0,0 --to Airport --depart 8:00",
        "plan --from 0,0 --to Airport --depart 8:00 --json",
        "info gone.zip",
    ],
)
def test_an_example_that_gives_no_answer_fails(line, capsys):
    with pytest.raises(AssertionError):
        run_command(["farewise-cli", *line.split()], "", capsys)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "assets", "assets")
    shutil.make_archive("city", "zip", demo_feed())
    names = {"__name__": "example"}
    for language, file_name, block in BLOCK.findall(text_of(page)):
        if file_name:
            Path(file_name).write_text(block, encoding="utf-8")
        elif language == "python":
            exec(compile(block, page.name, "exec"), names)
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example, clear_globs=False).failed
            names = example.globs
        elif language in ("sh", "bash", "console"):
            for words, output in commands(language, block):
                run_command(words, output, capsys)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_that_exist(page):
    targets = re.findall(r"\]\((?!https?:)([^)#\s]+)[^)]*\)", BLOCK.sub("", text_of(page)))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize(
    "command", ["plan", "agenda", "batch", "index", "inspect", "labels", "experiment", "info", "places"]
)
def test_every_option_is_documented(command, capsys):
    with pytest.raises(SystemExit):
        parse_arguments([command, "--help"])
    options = re.compile(r"--[a-z-]+")
    assert set(options.findall(capsys.readouterr().out)) <= set(options.findall(text_of(ROOT / "docs" / "cli.md")))


def public_fields(name):
    kind = getattr(engine, name)
    if dataclasses.is_dataclass(kind):
        return {field.name for field in dataclasses.fields(kind) if not field.name.startswith("_")}
    return set(getattr(kind, "_fields", ()))


@pytest.mark.parametrize("name", [name for name in engine.__all__ if public_fields(name)])
def test_every_field_of_a_public_record_is_documented(name):
    """In a row of a table that names the class, or in a section that is named after it."""
    page = BLOCK.sub("", text_of(ROOT / "docs" / "api.md"))
    parts = re.findall(rf"^\|.*`{name}\b.*|^#+ {name}\n(?:(?!#).*\n)*", page, re.MULTILINE)
    named = {word for code in re.findall("`(.+?)`", "\n".join(parts)) for word in re.findall(r"\w+", code)}
    assert public_fields(name) - named == set()
