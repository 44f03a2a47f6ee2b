"""Put the evaluation's tables in the manual, beside those of Modugno, Soybilgen and Yazgan.

underlying nowcast --evaluate --from FOLDER --home HOME
python -m benchmarks.nowcast_tables HOME
"""

import sys
from pathlib import Path

import pandas as pd

from benchmarks.docs import markdown, rewrite_section
from underlying.nowcast import layouts
from underlying.warehouse.database import published
from underlying.warehouse.home import Home
from underlying.warehouse.store import Store

RESTRICTED = "DFM without financial"
PAPER_SAMPLE = "2008-2013"

SHOWN = ["Q(0)M01", "Q(0)M03", "Q(1)M02", layouts.AVERAGE]
METHODS = [
    *(("qoq", method) for method in (layouts.DFM, "BE", "AR")),
    *(("yoy", method) for method in (layouts.COMPOUNDED_DFM, layouts.DFM, "BE", "AR")),
    *((layouts.ANNUAL, method) for method in (layouts.COMPOUNDED_DFM, layouts.DFM)),
]

# The paper's Tables 2, 8 and 3: by horizon, with the average last. Its column "Mean" varies by
# horizon as no change does, and its note calls it RW.
PAPER = {
    "qoq": {
        "DFM": [2.29, 1.99, 1.62, 1.60, 1.52, 1.80],
        RESTRICTED: [2.46, 2.47, 2.29, 2.09, 2.11, 2.28],
        "BE": [3.07, 3.21, 2.93, 1.93, 1.87, 2.60],
        "AR": [3.02, 3.02, 2.87, 2.74, 2.74, 2.87],
        "RW": [3.81, 3.81, 3.32, 2.91, 2.91, 3.35],
        "P-Sup": [0.07, 0.00, 0.00, 0.21, 0.20],
    },
    "yoy": {
        "DFM": [2.76, 2.56, 2.09, 1.76, 1.77, 2.19],
        RESTRICTED: [2.68, 2.63, 2.28, 1.74, 1.72, 2.21],
        "BE": [7.83, 6.89, 4.35, 3.30, 3.14, 5.10],
        "AR": [6.40, 6.40, 5.70, 4.11, 4.11, 5.34],
        "RW": [7.05, 7.05, 5.89, 4.32, 4.32, 5.72],
        "P-Sup": [0.00, 0.00, 0.00, 0.00, 0.00],
    },
}


def read_tables(home: Path) -> list[pd.DataFrame]:
    names = [f"mart.nowcast_eval_{name}" for name in ("accuracy", "tests")]
    with published(Home(home)) as connection:
        tables = [Store(connection).read(name, spec="default") for name in names]
    return [table[table["vintage"] == table["vintage"].max()] for table in tables]


def beside(ours: pd.DataFrame, theirs: dict[str, list[float]], digits: int) -> pd.DataFrame:
    cells = ours.map(lambda value: "" if pd.isna(value) else f"{value:.{digits}f}")
    for column in cells.columns.intersection(list(theirs)):
        for horizon, value in zip(cells.index, theirs[column], strict=False):
            cells.loc[horizon, column] += f" ({value:.{digits}f})"
    return cells


def of(table: pd.DataFrame, sample: str, model: str) -> pd.DataFrame:
    return table[(table["sample"] == sample) & (table["model"] == model)]


def paper_table(accuracy: pd.DataFrame, tests: pd.DataFrame) -> str:
    """Errors and tests by horizon, with the paper's in brackets."""
    parts = []
    for model, paper in PAPER.items():
        wide = layouts.errors_by_horizon(of(accuracy, PAPER_SAMPLE, model))
        wide["P-Sup"] = of(tests, PAPER_SAMPLE, model).set_index("horizon")["p_superior"]
        parts.append(beside(wide[list(paper)], paper, 2).loc[SHOWN].rename(f"{model} {{}}".format))
    return markdown(pd.concat(parts), "Horizon")


def samples_table(accuracy: pd.DataFrame) -> str:
    """The mean error over horizons, and the intervals' coverage, by sample."""
    rows = accuracy[accuracy["horizon"] == layouts.AVERAGE]
    cells = rows["rmsfe_pp"].map("{:.2f}".format)
    cells += rows["coverage_pct"].map(" ({:.0f}%)".format).where(rows["coverage_pct"].notna(), "")
    wide = rows.assign(cell=cells).pivot(index=["model", "method"], columns="sample", values="cell")
    wide = wide.loc[METHODS, [PAPER_SAMPLE, "since 2014", "all", "without 2020"]]
    return markdown(wide.set_axis([f"{model}: {method}" for model, method in METHODS]), "Estimate")


def main(home: Path) -> None:
    accuracy, tests = read_tables(home)
    rewrite_section("nowcast.md", "samples", samples_table(accuracy))
    rewrite_section("nowcast.md", "paper", paper_table(accuracy, tests))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
