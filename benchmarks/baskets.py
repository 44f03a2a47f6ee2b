"""Real baskets for the trend benchmarks: monthly changes in percent, weights and the headline."""

import warnings
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from scipy.io import loadmat

from underlying.basket.chain import monthly_weights
from underlying.basket.levels import percent_change, wide
from underlying.warehouse.store import Store
from underlying.warehouse.vintage import usable_changes


class Basket(NamedTuple):
    changes: pd.DataFrame
    weights: pd.DataFrame
    headline: pd.Series


def stored_vintage(store: Store, vintage: str) -> tuple[Basket, pd.Series]:
    """A home's subgroups as one vintage had them, and its unadjusted headline."""
    changes = usable_changes(store.read("mart.subindices", vintage=vintage))
    yearly = store.read("mart.weights", vintage=vintage)
    yearly = yearly.pivot(index="year", columns="code", values="weight_pct")
    weights = monthly_weights(yearly.reindex(columns=changes.columns), changes.index)
    rows = store.read("mart.aggregates", vintage=vintage, code="CPI")
    adjusted, level = (wide(rows, column)["CPI"] for column in ("sa_monthly_pct", "index_level"))
    return Basket(changes.where(weights > 0), weights, adjusted[1:]), percent_change(level)[1:]


def us_sectors(data: Path, shares: str = "share") -> Basket:
    """The New York Fed's 17 sectors. `share_xfe` gives food and energy no weight."""
    with warnings.catch_warnings(action="ignore"):  # MATLAB's dates have no reader.
        file = loadmat(data / "us" / "nyfed_sectors.mat")
    months = pd.date_range("1959-01", periods=len(file["p_agg"]), freq="MS")
    names = [str(name[0][0]) for name in file["labels_short"]]
    changes = percent_change(pd.DataFrame(file["p_disagg"], months, names))
    headline = percent_change(pd.Series(file["p_agg"][:, 0], months))
    weights = pd.DataFrame(file[shares], months, names)
    return Basket(changes["1960":], weights["1960":], headline["1960":])


def published_mct(data: Path) -> pd.DataFrame:
    """In annualised percent."""
    sheet = pd.read_excel(data / "us" / "nyfed_mct.xlsx", header=None, engine="calamine")[6:]
    columns = ["lower", "median", "upper"]
    return pd.DataFrame(sheet[[3, 4, 5]].to_numpy(float), pd.to_datetime(sheet[0]), columns)


def _bea_table(path: Path, first_year: str) -> pd.DataFrame:
    rows = pd.read_csv(path, skiprows=5, header=None, dtype=str)
    rows = rows[rows[0].str.fullmatch(r"\d+", na=False)]
    values = rows.iloc[:, 2:].apply(pd.to_numeric, errors="coerce").set_axis(rows[0].astype(int)).T
    return values.set_axis(pd.date_range(first_year, periods=len(values), freq="MS"))


def us_components(data: Path) -> Basket:
    """The Dallas Fed's 177 components. Spending starts in 2007, whose shares serve before."""
    lines = pd.read_csv(data / "us" / "dallas_components.csv")["line_no"]
    prices = _bea_table(data / "us" / "bea_244u_prices.csv", "1959")
    spending = prices * _bea_table(data / "us" / "bea_246u_real_spending.csv", "2007")
    weights = spending[lines].shift().bfill().clip(lower=0).fillna(0.0)
    changes = percent_change(prices)["1960":]
    return Basket(changes[lines], weights["1960":], changes[1])


def without_seasons(changes: pd.DataFrame, years: int = 7) -> pd.DataFrame:
    """A plain adjustment that sees only the past: less the calendar month's recent excess.

    The first three years, which teach it, are dropped.
    """
    by_year = changes.rolling(12, min_periods=6).mean()
    excess = (changes - by_year).groupby(changes.index.month)
    factors = excess.transform(lambda month: month.shift().rolling(years, min_periods=1).mean())
    factors -= factors.rolling(12, min_periods=1).mean()
    return (changes - factors.fillna(0.0)).iloc[36:]


def _by_tramo_seats(levels: pd.DataFrame) -> pd.DataFrame:
    from underlying.seasonal import adjust_panel

    return pd.DataFrame({code: fit.adjusted for code, fit in adjust_panel(levels).items()})


def euro_area(data: Path, hindsight: bool = False) -> Basket:
    """The HICP's classes, with bundles in place of their members.

    With `hindsight` TRAMO/SEATS adjusts the whole sample at once.
    """
    folder = data / "euro-area"
    rows = pd.read_csv(folder / "hicp_ecoicop1_indices.csv.gz", parse_dates=["time"])
    levels = rows.pivot(index="time", columns="coicop", values="index").asfreq("MS")
    yearly = pd.read_csv(folder / "hicp_ecoicop1_weights.csv.gz")
    yearly = yearly.pivot(index="year", columns="coicop", values="weight")
    # Finer codes were added in 2017, and have no weights before.
    older = yearly.loc[2016].dropna().index
    codes = _classes([code for code in older if code in levels and code.startswith("CP")])
    levels = levels[[*codes, "CP00"]].dropna(subset="CP00")
    if hindsight:
        changes = percent_change(_by_tramo_seats(levels))[1:]
    else:
        changes = without_seasons(percent_change(levels)[1:])
    weights = yearly[codes].reindex(changes.index.year).set_axis(changes.index).fillna(0.0)
    return Basket(changes[codes], weights, changes["CP00"])


def _classes(codes: list[str]) -> list[str]:
    bundles = [code for code in codes if "_" in code or "-" in code]
    inside = [code[:6] for code in bundles] + [f"CP{code[-4:]}" for code in bundles]
    inside += ["CP0713", "CP082", "CP083", "CP0820", "CP0830"]
    plain = [code for code in codes if code not in bundles and 4 < len(code) <= 6]
    leaves = [c for c in plain if not any(o != c and o.startswith(c) for o in plain + bundles)]
    return [c for c in leaves if c not in inside and c[:4] != "CP10"] + ["CP10", *bundles]
