"""Trend's first releases against the headline's last twelve months, and the forecasts' coverage.

python -m benchmarks.trend DATA --home FOLDER [--write]

The home needs a backfill from 2013-01. Trend is computed afresh from each vintage's subgroups.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import baskets
from benchmarks.docs import markdown, rewrite_section
from underlying.evaluation.realtime import diebold_mariano, inflation_ahead, per_month
from underlying.evaluation.statistics import BREAK_MONTH
from underlying.measures import trend
from underlying.measures.rates import compound
from underlying.trend.forecast import forecast_annual
from underlying.warehouse.database import published
from underlying.warehouse.home import Home
from underlying.warehouse.store import Store

HORIZONS = (1, 3, 6, 12)


def score(estimate: pd.Series, last_year: pd.Series, headline: pd.Series) -> dict[str, str]:
    outcome = inflation_ahead((1 + headline / 100).cumprod(), 12)
    errors = pd.DataFrame({"ours": estimate - outcome, "theirs": last_year - outcome}).dropna()
    ours, theirs = np.sqrt((errors**2).mean())
    return {
        "Forecasts": str(len(errors)),
        "RMSE": f"{ours:.3f}",
        "`CPI_12m`": f"{theirs:.3f}",
        "Ratio": f"{ours / theirs:.3f}",
        "p-value": f"{diebold_mariano(errors['ours'], errors['theirs'], 12)[1]:.2f}",
    }


def other_economies(data: Path) -> dict[str, dict[str, str]]:
    sectors, components = baskets.us_sectors(data), baskets.us_components(data)
    recent = baskets.Basket(*(part["2007":] for part in components))
    cases = {
        "US, 17 sectors, 1963 to 1989": (sectors, slice("1963", "1989")),
        "US, 17 sectors, from 1990": (sectors, slice("1990", None)),
        "US, 177 components since 2007, from 2010": (recent, slice("2010", None)),
        "**Euro area, past seasons only, from 2002**": (
            baskets.euro_area(data),
            slice("2002", None),
        ),
        "**Euro area, TRAMO/SEATS with hindsight, from 2002**": (
            baskets.euro_area(data, hindsight=True),
            slice("2002", None),
        ),
    }
    return {
        name: score(trend(*basket)[span], per_month(compound(basket.headline, 12)), basket.headline)
        for name, (basket, span) in cases.items()
    }


def first_releases(store: Store) -> tuple[pd.DataFrame, pd.DataFrame, pd.Series]:
    """Each vintage's readings, its forecasts with their outcomes, and the newest headline."""
    readings, forecasts = {}, {}
    for vintage in store.read("mart.vintages")["vintage"]:
        basket, unadjusted = baskets.stored_vintage(store, vintage)
        month, estimate = pd.Timestamp(vintage), trend(*basket)
        readings[month] = estimate[month], per_month(compound(basket.headline, 12))[month]
        forecasts[month] = forecast_annual(unadjusted, basket.headline, estimate)
    rows = pd.concat(forecasts, names=["origin"]).reset_index()
    rows["month"] = [o + pd.DateOffset(months=h) for o, h in rows.iloc[:, :2].to_numpy()]
    rows["outcome"] = rows["month"].map(compound(unadjusted, 12))
    readings = pd.DataFrame(readings, ["Trend", "CPI_12m"]).T
    return readings, rows.dropna(subset="outcome"), basket.headline


def turkiye(readings: pd.DataFrame, headline: pd.Series) -> dict[str, dict[str, str]]:
    samples = {
        "Türkiye, to August 2018": readings.index + pd.DateOffset(months=12) < BREAK_MONTH,
        "**Türkiye, from September 2018**": readings.index >= BREAK_MONTH,
    }
    return {
        name: score(readings["Trend"][chosen], readings["CPI_12m"], headline)
        for name, chosen in samples.items()
    }


def coverage(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows.assign(
        covered=100.0 * rows["outcome"].between(rows["lower_pct"], rows["upper_pct"]),
        miss=(rows["annual_pct"] - rows["outcome"]).abs(),
    )
    samples = {
        "all months": rows,
        "to August 2018": rows[rows["month"] < BREAK_MONTH],
        "from September 2018": rows[rows["origin"] >= BREAK_MONTH],
    }
    table = {}
    for column, title in (("covered", "Covered, %"), ("miss", "Mean absolute error, points")):
        for name, own in samples.items():
            by_horizon = own.groupby("horizon_months")[column].mean()
            table[f"{title}, {name}"] = {
                **by_horizon[list(HORIZONS)],
                "1 to 12": own[column].mean(),
            }
    return pd.DataFrame(table).T.map("{:.1f}".format)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--home", type=Path)
    parser.add_argument("--write", action="store_true", help="rewrite docs/methods/trend.md")
    arguments = parser.parse_args()
    with published(Home.locate(arguments.home)) as connection:
        readings, forecasts, headline = first_releases(Store(connection))
    scores = turkiye(readings, headline) | other_economies(arguments.data)
    sections = {
        "trend": markdown(pd.DataFrame(scores).T, "Sample"),
        "coverage": markdown(coverage(forecasts), "Months ahead"),
    }
    for name, text in sections.items():
        print(text, end="\n\n")
        if arguments.write:
            rewrite_section("trend.md", name, text)


if __name__ == "__main__":
    main()
