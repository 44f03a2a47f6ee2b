"""What `underlying nowcast` prints."""

import pandas as pd

from dagster_project.cli.study import Published
from dagster_project.cli.terminal import show, show_table
from underlying.nowcast import layouts
from underlying.nowcast.dataset import quarter_name
from underlying.nowcast.layouts import ANNUAL, AVERAGE, DFM, REESTIMATION, REVISION

TITLES = {
    "qoq": "Quarter on quarter, adjusted",
    "yoy": "Year on year, unadjusted",
    ANNUAL: "Annual growth",
}
CAUSES = {REVISION: "Revisions", REESTIMATION: "Re-estimation"}
RELEASES_SHOWN = 3


def show_nowcast(results: Published) -> None:
    names = ("quarters", "annual", "series", "models", "news", "releases")
    tables = {name: results.read(f"mart.nowcast_{name}") for name in names}
    quarterly = [s.name for s in results.plan.details.spec.series if s.frequency == "quarterly"]
    tables["series"] = tables["series"].assign(is_quarterly=lambda t: t["series"].isin(quarterly))
    today = tables["quarters"]["as_of"].max()
    show(f"Data as of {today:%Y-%m-%d}. Growth in percent; changes and errors in points.")
    for model in sorted(set(tables["quarters"]["model"])):
        own = {}
        for name, table in tables.items():
            rows = table[table["model"] == model]
            own[name] = rows[rows["as_of"] == today] if "as_of" in rows else rows
        fit = own["models"].iloc[0]
        show()
        show(
            f"{TITLES[model]} (series {fit.n_series}, factors {fit.n_factors}, lags {fit.n_lags})",
            "bold",
        )
        _show_estimates(own["series"], own["quarters"], own["annual"])
        _show_news(own["news"])
        _show_releases(own["releases"], own["series"], layouts.focus_quarter(own["quarters"]))


def _show_estimates(series: pd.DataFrame, quarters: pd.DataFrame, annual: pd.DataFrame) -> None:
    target = series[series["is_target"]].iloc[0]
    estimates = ["growth_pct", "standard_error_pp", "lower_pct", "upper_pct"]
    rows = [[quarter_name(target.last_period), "published", target.last_value, None, None, None]]
    rows += [
        [quarter_name(row["quarter"]), row["kind"], *row[estimates]]
        for _, row in quarters.sort_values("quarter").iterrows()
    ]
    rows += [
        [str(row["year"]), "whole year", *row[estimates]]
        for _, row in annual.sort_values("year").iterrows()
    ]
    interval = f"{quarters['interval_pct'].iloc[0]:g}% from"
    show_table(["Period", "", "Growth", "Std. error", interval, "to"], rows)


def _show_news(news: pd.DataFrame) -> None:
    if news.empty:
        return
    wide = layouts.changes_by_cause(news, ["quarter", "before_pct", "after_pct"])
    show()
    show_table(
        [f"Since {news['since'].iloc[0]:%Y-%m-%d}", "Was", *map(_cause, wide.columns), "Now"],
        [[quarter_name(q), was, *parts, now] for (q, was, now), parts in wide.iterrows()],
    )


def _show_releases(releases: pd.DataFrame, series: pd.DataFrame, quarter: pd.Timestamp) -> None:
    rows = releases[releases["quarter"] == quarter].merge(series, on="series")
    if rows.empty:
        return
    largest = rows.sort_values("impact_pp", key=abs, ascending=False).head(RELEASES_SHOWN)
    show()
    show_table(
        [f"Largest news for {quarter_name(quarter)}", "Period", "Actual", "Expected", "Impact"],
        [
            [r.label, _period(r.period, r.is_quarterly), r.actual, r.expected, r.impact_pp]
            for r in largest.itertuples()
        ],
    )


def show_evaluation(results: Published) -> None:
    accuracy, tests, impacts = (
        results.read(f"mart.nowcast_eval_{name}") for name in ("accuracy", "tests", "impacts")
    )
    show("Root mean squared errors, in points. BE: bridge equations. RW: no change.")
    show("P-Inf is small if a rival beats the DFM; P-Sup is small if the DFM beats the best rival.")
    for sample in results.plan.details.spec.evaluation.samples:
        for model, title in TITLES.items():
            errors, p_values, shares = (
                table[(table["sample"] == sample.name) & (table["model"] == model)]
                for table in (accuracy, tests, impacts)
            )
            if errors.empty:
                continue
            first, last = errors["first_period"].min(), errors["last_period"].max()
            name = (lambda year: f"{year:%Y}") if model == ANNUAL else quarter_name
            show()
            show(f"{title}, {name(first)} to {name(last)} (sample: {sample.name})", "bold")
            if model == ANNUAL:
                _show_annual(errors)
            else:
                _show_errors(errors, p_values, shares)


def _show_errors(errors: pd.DataFrame, p_values: pd.DataFrame, shares: pd.DataFrame) -> None:
    wide = layouts.errors_by_horizon(errors).join(
        p_values.set_index("horizon")[["p_inferior", "p_superior"]].set_axis(
            ["P-Inf", "P-Sup"], axis=1
        )
    )
    show_table(["Horizon", *wide.columns], wide.itertuples())
    own = errors[(errors["method"] == DFM) & (errors["horizon"] == AVERAGE)].iloc[0]
    show(f"The DFM's intervals held {own['coverage_pct']:.0f}% of the outcomes.")
    if len(shares):
        wide = layouts.in_cause_order(layouts.by_horizon(shares, "cause", "relative_impact_pct"))
        listed = ", ".join(f"{_cause(c)} {share:.0f}%" for c, share in wide.loc[AVERAGE].items())
        show(f"Relative impacts: {listed}.")


def _show_annual(errors: pd.DataFrame) -> None:
    rows = errors[errors["horizon"] == AVERAGE].sort_values("method", key=lambda m: m != DFM)
    show_table(
        ["Mean over the months", "Years", "Error", "DFM in the same months"],
        [
            [r.method, f"{r.first_period:%Y}-{r.last_period:%Y}", r.rmsfe_pp, r.dfm_rmsfe_pp]
            for r in rows.itertuples()
        ],
    )


def _period(start: pd.Timestamp, is_quarter: bool) -> str:
    return quarter_name(start) if is_quarter else f"{start:%Y-%m}"


def _cause(name: str) -> str:
    return CAUSES.get(name, name.capitalize())
