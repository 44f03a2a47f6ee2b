"""The table that a refresh ends with."""

from collections.abc import Iterator

import pandas as pd

from dagster_project.cli.terminal import show, show_table, show_warnings
from underlying.measures.names import AGGREGATE_MEASURES, MEASURES
from underlying.warehouse.database import published
from underlying.warehouse.home import Home
from underlying.warehouse.store import Store

_RATES = ["three_month_annualised_pct", "annual_pct", "published_annual_pct"]


def show_readings(home: Home, vintage: str) -> None:
    with published(home) as connection:
        store = Store(connection)
        about = store.read("mart.vintages", vintage=vintage).iloc[0]
        rows = store.read("mart.measures", vintage=vintage)
        failed = store.read("mart.checks", pipeline="inflation", vintage=vintage, passed=False)
        rebase = store.read("mart.rebase_effects")
    months = pd.date_range(end=vintage, periods=3, freq="MS")
    show(f"\nUnderlying inflation, vintage {vintage} ({about['base_year']}=100)", "bold")
    if about["is_simulated"]:
        show("SIMULATED data: these are not Türkiye's figures.", "bold red")
    if about["is_pseudo"]:
        show(f"Pseudo vintage: the release of {about['release_month']}, cut back.", "yellow")
    show("Percent. Seasonally adjusted, except the last column.\n")
    headers = [*months.strftime("%Y-%m"), "3 months\nannualised", "Annual", "Annual,\nunadjusted"]
    show_table(["Measure", *headers], _lines(rows, months))
    show()
    if vintage in set(rebase["new_vintage"]):
        _show_rebase(rebase[rebase["new_vintage"] == vintage])
    show_warnings(failed["detail"])
    show(f"Warehouse: {home.warehouse}")
    if home.bulletin.exists():
        show(f"Bulletin: {home.bulletin}")


def _lines(rows: pd.DataFrame, months: pd.DatetimeIndex) -> Iterator[list[object]]:
    for name in MEASURES:
        own = rows[rows["measure"] == name].set_index("month").reindex(months)
        origin = own["origin"].iloc[-1]
        if pd.isna(origin):
            name = f"{name} (unavailable)"
        elif origin == "computed" and name in AGGREGATE_MEASURES:
            name = f"{name} (computed)"
        yield [name, *own["monthly_pct"], *own[_RATES].iloc[-1]]


def _show_rebase(rows: pd.DataFrame) -> None:
    rows = rows.set_index("measure").reindex(MEASURES).dropna(subset="n_obs")
    month = f"{rows['last_common_month'].max():%Y-%m}"
    show(f"What the rebase did, against vintage {rows['old_vintage'].iloc[0]}\n", "bold")
    columns = {
        "mean_pp": "Monthly rate,\nmean shift",
        "mean_abs_pp": "Mean\nabsolute",
        "old_annual_pct": f"Annual in {month},\nold base",
        "new_annual_pct": "New\nbase",
    }
    show_table(["Measure", *columns.values()], rows[list(columns)].itertuples())
    show()
