"""The benchmark runs. Its times are not looked at."""

import json
import subprocess
import sys
from pathlib import Path

RUN = Path(__file__).parents[2] / "benchmarks" / "run.py"


def test_the_smoke_run_checks_its_answers_and_reports_every_query(tmp_path):
    saved = tmp_path / "figures.json"
    tables = subprocess.check_output([sys.executable, RUN, "--smoke", "--save", saved], encoding="utf-8")
    runs = json.loads(saved.read_text())["paper"]
    assert [(run["costs"], run["edges"], list(run["speedup"])) for run in runs] == [
        (costs, 10, ["earliest", "latest", "shortest"]) for costs in "AB"
    ]
    assert "| example B |" in tables
