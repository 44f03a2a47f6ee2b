"""The real-time scoreboard of a backfilled home, as the manual's table.

python -m benchmarks.scoreboard [--home FOLDER] [--write]
"""

import argparse
from pathlib import Path

import pandas as pd

from benchmarks.docs import markdown, rewrite_section
from underlying.evaluation.realtime import LAST_YEAR, SURVEY
from underlying.measures.names import LATER_MEASURES
from underlying.warehouse.current import current_store
from underlying.warehouse.home import Home

SAMPLES = {"pre_2018_09": "Before", "from_2018_09": "Since"}
# The length of the rate and the horizon, in months.
CELLS = ((1, 1), (1, 3), (1, 12), (12, 12))
SHOWN = ("CPI", "B", "C", "SATRIM", "Median", "PC1", "DFM", "Composite", "Learned", "Trend", "UIG")


def _board(rows: pd.DataFrame) -> str:
    stars = (rows["dm_p_value"] < 0.05).map({True: "\\*", False: ""})
    cells = rows.assign(cell=rows["relative_rmse"].map("{:.2f}".format) + stars)
    spans = ["sample", "rate_months", "horizon_months"]
    table = cells.pivot(index="measure", columns=spans, values="cell")
    table = table.reindex([*SHOWN, *LATER_MEASURES, SURVEY]).dropna(how="all").fillna("")
    columns = {
        f"{title}, {rate}→{horizon}": table[sample, rate, horizon]
        for sample, title in SAMPLES.items()
        for rate, horizon in CELLS
    }
    return markdown(pd.DataFrame(columns), "Measure")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--home", type=Path)
    parser.add_argument("--write", action="store_true", help="rewrite docs/methods/real-time.md")
    arguments = parser.parse_args()
    with current_store(Home.locate(arguments.home)) as store:
        rows = store.read("mart.scoreboard_comparisons", benchmark=LAST_YEAR)
    if not set(SAMPLES) <= set(rows["sample"]):
        raise SystemExit("The history is too short. Run `underlying backfill --since 2013-01`.")
    print(text := _board(rows))
    if arguments.write:
        rewrite_section("real-time.md", "scoreboard", text)


if __name__ == "__main__":
    main()
