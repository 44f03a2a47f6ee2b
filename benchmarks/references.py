"""Our seasonal adjustment and our membership lists, beside TurkStat's figures.

python -m benchmarks.references ../shared/data [--write]
"""

import argparse
import tempfile
from pathlib import Path

import pandas as pd

from assets.inflation import PIPELINE
from benchmarks.docs import markdown, rewrite_section
from dagster_project.cli.launch import launch
from underlying.basket.aggregates import CORE_GROUPS, computed_aggregates
from underlying.basket.levels import percent_change, wide
from underlying.basket.tree import subgroups
from underlying.basket.weights import yearly_weights
from underlying.sources import SPECIAL_CODES, CpiFile, read_cpi
from underlying.warehouse.database import published
from underlying.warehouse.home import Home
from underlying.warehouse.run import Request
from underlying.warehouse.store import Store

VINTAGE = "2025-05"
_ROWS_OF_ADJUSTED = {"CPI": 8, "B": 10, "C": 11}


def turkstats_adjusted(data: Path) -> pd.DataFrame:
    path = next(data.glob(f"cpi-reference/*sa_indicators*{VINTAGE}*"))
    sheet = pd.read_excel(path, header=None, engine="calamine")
    levels = pd.DataFrame({name: sheet.iloc[row, 3:] for name, row in _ROWS_OF_ADJUSTED.items()})
    return percent_change(levels.astype(float).set_axis(pd.date_range("2005", VINTAGE, freq="MS")))


def adjustment_gaps(data: Path, home: Home, calendar: str) -> dict[str, pd.Series]:
    home.create()
    home.settings_file.write_text(f'[seasonal]\ncalendar = "{calendar}"')
    launch(home, PIPELINE, Request((data / "cpi-2003base",), vintage=VINTAGE))
    theirs, gaps = turkstats_adjusted(data), {}
    with published(home) as connection:
        for method, table in (("Direct", "measures"), ("Indirect", "indirect_measures")):
            rows = Store(connection).read(f"mart.{table}", vintage=VINTAGE)
            ours = wide(rows, "monthly_pct", "measure")[theirs.columns]
            gaps[f"{method}, {calendar} calendar"] = (ours - theirs).abs().mean()
    return gaps


def _read(folder: Path, pattern: str) -> CpiFile:
    path = max(folder.glob(pattern))
    return read_cpi(path.read_bytes(), path.name)


def _computed_rates(indices: CpiFile, weights: CpiFile, base_year: int) -> pd.DataFrame:
    levels = wide(indices.indices, "index_level").where(lambda frame: frame > 0)
    rows = yearly_weights(levels, weights.weights)
    by_year = rows.pivot(index="year", columns="code", values="weight_pct").fillna(0.0)
    return percent_change(computed_aggregates(levels[subgroups(levels)], by_year, base_year))


def membership_gaps(data: Path) -> pd.DataFrame:
    old, new = data / "cpi-2003base", data / "cpi-2025base"
    on_old = _computed_rates(_read(old, "*expenditure*"), _read(old, "*5digit*"), 2003)
    on_old -= percent_change(wide(_read(old, "*special*").specials, "index_level"))
    copy = pd.read_csv(
        next(data.glob("cpi-reference/*special_mom*")), index_col=0, parse_dates=True
    )
    copy = copy.set_axis(SPECIAL_CODES, axis=1).set_axis(copy.index.to_period("M").to_timestamp())
    on_new = _computed_rates(_read(new, "*.xlsx"), _read(new, "*.csv"), 2025) - copy
    gaps = {
        "2003 base, 2025": on_old["2025":],
        "2003 base, from 2005": on_old,
        "2025 base, 2026-01": on_new["2026":],
        "2025 base, back-cast 2025": on_new[:"2025"],
    }
    return pd.DataFrame(
        {name: gap[[*"BCDE", *CORE_GROUPS]].abs().max() for name, gap in gaps.items()}
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--write", action="store_true", help="rewrite docs/method.md")
    arguments = parser.parse_args()
    gaps: dict[str, pd.Series] = {}
    with tempfile.TemporaryDirectory() as folder:
        for calendar in ("standard", "turkish"):
            gaps |= adjustment_gaps(arguments.data, Home(Path(folder)), calendar)
    tables = {
        "adjustment": markdown(pd.DataFrame(gaps).T.map("{:.3f}".format), "Points"),
        "members": markdown(membership_gaps(arguments.data).map("{:.3f}".format), "Points"),
    }
    for name, table in tables.items():
        print(table, end="\n\n")
        if arguments.write:
            rewrite_section("method.md", name, table)


if __name__ == "__main__":
    main()
