"""Vintage 2023-12 beside the tables of Çapan's (2024) thesis.

underlying refresh --from FILES --vintage 2023-12
python -m benchmarks.thesis THESIS.txt [--write]
"""

import argparse
import re
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from benchmarks.docs import markdown, rewrite_section
from underlying.basket.levels import wide
from underlying.evaluation.comovement import mean_rolling_correlations
from underlying.measures import mean_without_outliers, weighted_median
from underlying.measures.names import MEASURES
from underlying.warehouse.database import published
from underlying.warehouse.home import Home
from underlying.warehouse.store import Store

VINTAGE = "2023-12"
# The thesis's text has Cyrillic letters where its tables were scanned.
_LATIN = str.maketrans("СРІВ", "CPIB")
_HORIZONS = [1, 2, 3, 6, 12, 18, 24]


@dataclass(frozen=True)
class Comparison:
    title: str
    # Text that stands just before the table in the thesis.
    after: str
    columns: list[object]
    table: str
    rows: dict[str, str]
    by: str | None = None
    value: str | None = None


COMPARISONS = {
    5: Comparison(
        "mean rolling correlation, by window",
        "3 Months\t6 Months\t1 Year",
        [3, 6, 12, 36, 60, 96, 120, 144, 180],
        "mart.eval_correlation",
        {},
        "window_months",
        "correlation",
    ),
    7: Comparison(
        "monthly rates",
        "2005-2023\tMean\tStandard Deviation\tCoefficient of Variation",
        ["mean", "stdev", "cv"],
        "mart.eval_statistics",
        {"frequency": "monthly", "sample": "full"},
    ),
    8: Comparison(
        "annual rates",
        "Mean Abs. Dev. of First Difference",
        ["mean", "stdev", "cv", "mean_abs_change", "stdev_of_change"],
        "mart.eval_statistics",
        {"frequency": "annual", "sample": "full"},
    ),
    9: Comparison(
        "RMSE against the trend, by window",
        "RMSE\tRMSE",
        [4, 6, 8, 10, 12, 24, 36],
        "mart.eval_tracking",
        {},
        "window_months",
        "rmse",
    ),
    10: Comparison(
        "MAD against the trend, by window",
        "MAD 4\tMAD 6",
        [4, 6, 8, 10, 12, 24, 36],
        "mart.eval_tracking",
        {},
        "window_months",
        "mad",
    ),
    11: Comparison(
        "R² before September 2018, by horizon",
        "Horizon: Months",
        list(_HORIZONS),
        "mart.eval_predictive",
        {"sample": "pre_2018_09"},
        "horizon_months",
        "r2",
    ),
    13: Comparison(
        "R² on the whole sample, by horizon",
        "Horizon\t1 Month\t2 Months",
        list(_HORIZONS),
        "mart.eval_predictive",
        {"sample": "full"},
        "horizon_months",
        "r2",
    ),
}


def theirs(text: str, number: int) -> pd.DataFrame:
    """A table of the thesis, read from its text."""
    comparison = COMPARISONS[number]
    rows: dict[str, list[float]] = {}
    for line in text[text.index(comparison.after) :].splitlines():
        label, *cells = re.sub(r"</?b>", "", line).translate(_LATIN).strip().split("\t")
        if label in MEASURES and len(cells) == len(comparison.columns):
            rows[label] = [float(cell) for cell in cells]
        if "DFM" in rows:
            break
    return pd.DataFrame(rows, index=comparison.columns).T


def ours(store: Store, number: int) -> pd.DataFrame:
    comparison = COMPARISONS[number]
    rows = store.read(comparison.table, vintage=VINTAGE, **comparison.rows)
    if comparison.by:
        return rows.pivot(index="measure", columns=comparison.by, values=comparison.value)
    return rows.set_index("measure")


def _side_by_side(text: str, store: Store, number: int) -> str:
    thesis = theirs(text, number)
    own = ours(store, number).loc[thesis.index, thesis.columns]
    cells = own.map("{:.2f}".format) + " / " + thesis.map("{:.2f}".format)
    cells.loc["Largest gap"] = (own - thesis).abs().max().map("{:.3f}".format)
    return f"## Table {number}: {COMPARISONS[number].title}\n\n{markdown(cells, 'Measure')}"


def _gaps(text: str, store: Store) -> str:
    rows = {}
    for number, comparison in COMPARISONS.items():
        thesis = theirs(text, number)
        gaps = (ours(store, number).loc[thesis.index, thesis.columns] - thesis).abs().stack()
        rows[f"{number}: {comparison.title}"] = {
            "Median gap": f"{gaps.median():.3f}",
            "Largest": f"{gaps.max():.3f}",
            "In": "{}, {}".format(*gaps.idxmax()),
        }
    return markdown(pd.DataFrame(rows).T, "Table")


def _sensitivity(store: Store) -> str:
    """The cells of Table 5 that miss, if the last year's weights stood for every year."""
    rows = store.read("mart.selections", vintage=VINTAGE)
    changes, weights = wide(rows, "sa_monthly_pct"), wide(rows, "weight_pct").fillna(0.0)
    headline = wide(store.read("mart.measures", vintage=VINTAGE), "monthly_pct", "measure")["CPI"]
    cells = {}
    for name, used in (("Each year's", weights), ("2023's throughout", weights.iloc[-1])):
        rates = {f"V_{k:g}": mean_without_outliers(changes, used, k) for k in (1, 2.5)}
        frame = pd.DataFrame({"WM": weighted_median(changes, used), **rates})
        short = mean_rolling_correlations(frame, headline).query("window_months <= 6")
        cells[name] = {f"{m}, {window}": f"{value:.2f}" for window, m, value in short.to_numpy()}
    return markdown(pd.DataFrame(cells).T, "Weights")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("thesis", type=Path, help="the thesis as text")
    parser.add_argument("--home", type=Path)
    parser.add_argument("--write", action="store_true", help="rewrite docs/methods/thesis.md")
    arguments = parser.parse_args()
    text = arguments.thesis.read_text(encoding="utf-8")
    with published(Home.locate(arguments.home)) as connection:
        store = Store(connection)
        tables = {number: _side_by_side(text, store, number) for number in COMPARISONS}
        gaps, sensitivity = _gaps(text, store), _sensitivity(store)
    print(*tables.values(), sensitivity, gaps, sep="\n\n")
    if arguments.write:
        rewrite_section("thesis.md", "gaps", gaps)
        rewrite_section("thesis.md", "monthly rates", tables[7])


if __name__ == "__main__":
    main()
