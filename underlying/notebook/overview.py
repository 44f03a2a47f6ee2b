"""A home at a glance: its summary and its chart."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import pandas as pd

from underlying.basket.levels import wide
from underlying.bulletin.sections.checks import verdict
from underlying.bulletin.study import Results
from underlying.display import Summary, draw
from underlying.economy.wording import title
from underlying.errors import InputError
from underlying.language import Language
from underlying.measures.names import HEADLINE
from underlying.official.wording import newest_readings
from underlying.warehouse.store import Store

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_USUAL_LINES = ("SATRIM", "DFM", "Trend")
_LONGER_RATES = {"three_month_annualised_pct": "3 months, annualised", "annual_pct": "Annual"}
_MONTHLY = ("monthly_pct", "three_month_annualised_pct")
_UNITS = {
    "monthly_pct": "Percent a month, seasonally adjusted",
    "three_month_annualised_pct": "Percent, three months annualised",
    "annual_pct": "Percent on the year",
    "published_annual_pct": "Percent on the year, from the published indices",
    "index_level": "Index",
}


def in_order(results: Results, measures: Iterable[str]) -> list[str]:
    """As the bulletin lists them."""
    present = list(measures)
    return [name for name in dict.fromkeys([*results.measures, *present]) if name in present]


def is_simulated(store: Store) -> bool:
    return bool(store.connection.execute("from raw.snapshots where is_simulated").fetchall())


def summary(results: Results) -> Summary:
    vintages = results.store.read("mart.vintages").set_index("vintage")
    checks = results.read("mart.checks", pipeline="inflation")
    facts = {
        "Vintages built": f"{len(vintages)}, the newest {vintages.index[-1]}",
        "Checks": verdict(checks, Language()),
        **_official(results),
    }
    if (about := vintages.loc[results.vintage])["is_pseudo"]:
        facts["Pseudo vintage"] = f"the release of {about['release_month']}, cut back"
    notes = [f"Warning: {detail}" for detail in checks["detail"][~checks["passed"]]]
    return Summary(_title(results), facts, _readings(results), [_on_rates(results), *notes])


def _annual_trims(results: Results) -> list[str]:
    return [name for name, trim in results.economy.trims.items() if trim.rates == "annual"]


def _on_rates(results: Results) -> str:
    how = "as they came" if results.economy.adjusted else "series by series"
    note = f"Rates are in percent, and seasonally adjusted {how}."
    if names := _annual_trims(results):
        note += f" These use the published indices' annual rates instead: {', '.join(names)}."
    return note


def _official(results: Results) -> dict[str, str]:
    if (rows := results.read("mart.official_adjusted")).empty:
        return {}
    newest = newest_readings(rows).itertuples()
    rates = [f"{row.Index} {row.monthly_pct:.2f}% ({row.origin})" for row in newest]
    return {"By TurkStat's method": ", ".join(rates)}


def _readings(results: Results) -> pd.DataFrame:
    rows = results.read("mart.measures")
    monthly = wide(rows, "monthly_pct", "measure").tail(3)
    monthly.loc[:, monthly.columns.isin(_annual_trims(results))] = float("nan")
    newest = rows[rows["month"] == monthly.index[-1]].set_index("measure")
    table = monthly.set_axis(monthly.index.strftime("%Y-%m")).T.join(newest[list(_LONGER_RATES)])
    return table.loc[in_order(results, table.index)].rename(columns=_LONGER_RATES)


def of_studies(store: Store) -> Summary:
    """The summary of a home in which inflation has not been built."""
    builds = store.read("mart.builds").set_index("pipeline")[["spec", "vintage", "built_at"]]
    note = "No inflation vintage has been built. `table` and `sql` read the studies' results."
    return Summary("Studies" + _mark(store), {}, builds, [note])


def chart(
    results: Results, rates: pd.DataFrame, names: list[str], column: str, ax: "Axes | None"
) -> "Axes":
    names = names or [name for name in _USUAL_LINES if name in rates]
    if column in _MONTHLY and (annual := [n for n in names if n in _annual_trims(results)]):
        raise InputError(f'{annual[0]} has only annual rates. Draw it with column="annual_pct".')
    headline = None if HEADLINE in names else rates.get(HEADLINE)
    return draw(rates[names], _title(results), _UNITS.get(column, column), ax, behind=headline)


def _title(results: Results) -> str:
    return f"{title(results.economy, Language())}, vintage {results.vintage}{_mark(results.store)}"


def _mark(store: Store) -> str:
    return " (SIMULATED data)" if is_simulated(store) else ""
