"""The code of CONTRIBUTING.md, pasted into a copy of the product."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from tests.helpers import query

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = """
import sys
import pandas as pd
import underlying
from dagster_project.cli import build_app
assert "Mean" in underlying.core_measures(pd.DataFrame([[1.0]]), pd.Series([1.0]))
for command in (["refresh", "--offline"], ["average", "--demo"]):
    build_app()([*command, "--home", sys.argv[1]], standalone_mode=False)
"""
# Where the page's blocks of code go, after the first, which is the measure.
FILES = (
    "sql/schema/example.sql",
    "assets/inflation/example.py",
    "expectations/example.py",
    "sql/schema/average.sql",
    "assets/studies/average.py",
    "underlying/bulletin/studies/average.py",
    "dagster_project/cli/commands/average.py",
)


def test_the_code_gives_a_measure_a_gated_table_and_a_study(home, tmp_path):
    page = (ROOT / "CONTRIBUTING.md").read_text("utf-8")
    measure, *blocks = re.findall(r"```(?:sql|python)\n(.*?)```", page, re.DOTALL)
    copy = tmp_path / "product"
    for folder in ("underlying", "sql", "expectations", "assets", "dagster_project"):
        shutil.copytree(ROOT / folder, copy / folder)
    for name, code in zip(FILES, blocks, strict=True):
        (copy / name).write_text(code, "utf-8")
    names = copy / "underlying/measures/names.py"
    opening = "_DECLARED = (\n"
    names.write_text(names.read_text("utf-8").replace(opening, f"{opening}{measure},\n"), "utf-8")
    (home / "settings.toml").write_text("[bulletin]\nlanguage = 'tr'")

    done = subprocess.run(
        [sys.executable, "-c", PROGRAM, home],
        cwd=copy,
        env=os.environ | {"PYTHONPATH": str(copy)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0 and "\nMean " in done.stdout, done.stdout + done.stderr
    assert query(home, "from mart.example")["share_pct"].between(0, 100).all()
    assert query(home, "from mart.checks where name = 'share_in_range'")["passed"].item()
    assert len(query(home, "from mart.eval_statistics where measure = 'Mean'"))
    assert re.search(r'"name": ?"Ortalama"', (home / "bulletin.html").read_text("utf-8"))
    assert "2.00%" in done.stdout.partition("average (spec")[2]
    assert "%2,00" in (home / "bulletin.html").read_text("utf-8").partition('id="average"')[2]
