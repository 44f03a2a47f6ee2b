"""The table that a refresh ends with."""

import pandas as pd

from dagster_project.cli.terminal import show, show_table, show_warnings
from underlying.bulletin.notes import notes
from underlying.bulletin.sections.changes import against_band
from underlying.bulletin.study import Results
from underlying.economy import wording
from underlying.language import Language
from underlying.measures.names import Measure
from underlying.official.wording import leading_rates, newest_readings, origin_sentences
from underlying.warehouse.database import published
from underlying.warehouse.home import Home
from underlying.warehouse.store import Store

_RATES = ["three_month_annualised_pct", "annual_pct", "published_annual_pct"]
_THREE_MONTHS = "3 months\nannualised"
_ENGLISH = Language("en")


def show_readings(home: Home, vintage: str) -> None:
    with published(home) as connection:
        results = Results(Store(connection), vintage)
        _show_title(results)
        months = pd.date_range(end=vintage, periods=3, freq="MS")
        _show_official(results.read("mart.official_adjusted"), months)
        _show_measures(results, months)
        if not (rebase := results.read("mart.rebase_effects", new_vintage=vintage)).empty:
            _show_rebase(rebase, list(results.measures))
        show_warnings(results.read("mart.checks", pipeline="inflation", passed=False)["detail"])
        for note in notes(results, _ENGLISH):
            show(f"Note: {note}")
    show(f"Warehouse: {home.warehouse}")
    if home.bulletin.exists():
        show(f"Bulletin: {home.bulletin}")


def _show_title(results: Results) -> None:
    about, economy = results.read("mart.vintages").iloc[0], results.economy
    label = wording.vintage_label(results.vintage, about["base_year"])
    show(f"\n{wording.title(economy, _ENGLISH)}, vintage {label}", "bold")
    if about["is_simulated"]:
        show(f"SIMULATED data: {wording.not_real(economy, _ENGLISH)}", "bold red")
    if about["is_pseudo"]:
        show(f"Pseudo vintage: the release of {about['release_month']}, cut back.", "yellow")


def _show_official(rows: pd.DataFrame, months: pd.DatetimeIndex) -> None:
    if rows.empty:
        return
    rates, newest = leading_rates(rows).reindex(months), newest_readings(rows)
    show("\nBy TurkStat's method: percent, seasonally adjusted\n", "bold")
    show_table(
        ["", *months.strftime("%Y-%m"), _THREE_MONTHS, "Origin"],
        ([code, *rates[code], row[_RATES[0]], row["origin"]] for code, row in newest.iterrows()),
    )
    show("\n" + " ".join(origin_sentences(newest, _ENGLISH)))


def _show_measures(results: Results, months: pd.DatetimeIndex) -> None:
    rows, bands = results.read("mart.measures"), results.read("mart.revision_bands")
    bands = bands.set_index("measure")
    economy = results.economy
    how = "with the CPI and A to F adjusted as in the thesis"
    show(
        f"\nThe measures: percent, {how if economy.has('official') else 'seasonally adjusted'}\n",
        "bold",
    )
    longer = [
        _THREE_MONTHS,
        "Annual",
        "Annual,\npublished" if economy.adjusted else "Annual,\nunadjusted",
    ]
    measures = [measure for measure in results.measures.values() if measure.kind != "later"]
    show_table(
        ["Measure", *months.strftime("%Y-%m"), *["Band"] * (not bands.empty), *longer],
        (_line(measure, rows, months, bands) for measure in measures),
    )
    if not bands.empty:
        dfm, band = rows.loc[rows["measure"] == "DFM", "monthly_pct"], bands.loc["DFM"]
        show(
            f"\nTwo years on, the rate should be in its band {band['coverage_pct']:g}% of the time."
        )
        show(against_band(dfm, band, _ENGLISH))
    show()


def _line(
    measure: Measure, rows: pd.DataFrame, months: pd.DatetimeIndex, bands: pd.DataFrame
) -> list[object]:
    name = measure.name
    own = rows[rows["measure"] == name].set_index("month").reindex(months)
    width = (bands["upper_pct"] - bands["lower_pct"]).get(name)
    band = [None if width is None else f"±{width / 2:.2f}"] * (not bands.empty)
    origin = own["origin"].iloc[-1]
    if pd.isna(origin):
        name = f"{name} (unavailable)"
    elif origin == "computed" and measure.kind == "aggregate":
        name = f"{name} (computed)"
    elif origin == "annual":
        own = own.assign(monthly_pct=float("nan"), annual_pct=float("nan"))
    return [name, *own["monthly_pct"], *band, *own[_RATES].iloc[-1]]


def _show_rebase(rows: pd.DataFrame, measures: list[str]) -> None:
    rows = rows.set_index("measure").reindex(measures).dropna(subset="n_obs")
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
