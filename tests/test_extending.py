"""The manual's code for a new table, gate and measure, pasted into a copy of the product."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from tests.helpers import query

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = """
from dagster_project.cli import main
from expectations.inflation import models
assert "Mean" in models.CROSS_SECTION_MEASURES
main()
"""


def test_the_manuals_code_gives_a_gated_table_and_a_measure_in_the_bulletin(home, tmp_path):
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    table, asset, suite, measure = re.findall(r"```(?:sql|python)\n(.*?)```", page, re.DOTALL)
    copy = tmp_path / "product"
    for folder in ("underlying", "sql", "expectations", "assets", "dagster_project"):
        shutil.copytree(ROOT / folder, copy / folder)
    (copy / "sql/schema/example.sql").write_text(table, "utf-8")
    (copy / "assets/inflation/example.py").write_text(asset, "utf-8")
    (copy / "expectations/example.py").write_text(suite, "utf-8")
    names = copy / "underlying/measures/names.py"
    opening = "_DECLARED = (\n"
    names.write_text(names.read_text("utf-8").replace(opening, f"{opening}{measure},\n"), "utf-8")
    (home / "settings.toml").write_text("[bulletin]\nlanguage = 'tr'")

    done = subprocess.run(
        [sys.executable, "-c", PROGRAM, "refresh", "--offline", "--home", home],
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
