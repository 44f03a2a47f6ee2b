"""`underlying favar`."""

from typing import TYPE_CHECKING, Any

from dagster_project.cli.options import DemoOption, FromOption, HomeOption
from dagster_project.cli.study import Published, SpecOption, run_study

if TYPE_CHECKING:
    import pandas as pd


def command(
    paths: FromOption = None,
    demo: DemoOption = False,
    spec: SpecOption = None,
    home: HomeOption = None,
) -> None:
    """Estimate how monetary policy moves the economy: a FAVAR, and Divisia money."""
    from assets.studies.favar import PIPELINE
    from dagster_project.cli.terminal import show

    result = run_study(PIPELINE, paths, demo, spec, home)
    models = result.read("mart.favar_models").sort_values("position")
    _show_models(models)
    _show_effects(result, models)
    _show_money(result.read("mart.favar_divisia"))
    show("\nEvery series and month is in mart.favar_*; `underlying report` draws the responses.")
    result.show_warnings()


def _show_models(models: "pd.DataFrame") -> None:
    from dagster_project.cli.terminal import show, show_table

    show()
    show_table(
        ["", "Model", "Sample", "Factors", "Lags", "Root", "Shock"],
        [
            [
                f"({m.position})",
                m.label,
                f"{m.first_month:%Y-%m} to {m.last_month:%Y-%m}",
                f"{m.n_factors}" + (f"+{m.n_policy_factors}" if m.n_policy_factors else ""),
                int(m.n_lags),
                m.largest_root,
                f"{m.shock:+.2f} {m.shock_unit}",
            ]
            for m in models.itertuples()
        ],
    )


def _show_effects(result: Published, models: "pd.DataFrame") -> None:
    from dagster_project.cli.terminal import show, show_table
    from underlying.favar.reading import at_horizon, screened, shown_series

    series = result.read("mart.favar_series")
    shown, numbers = shown_series(series), [f"({place})" for place in models["position"]]
    horizon, responses = at_horizon(result.read("mart.favar_responses"))
    cells = dict(zip(responses.index, map(_starred, responses.itertuples()), strict=True))
    bands = "/".join(f"{band:g}" for band in models["band_pct"].unique())
    show(f"\nResponse after {horizon} months (* the {bands}% band excludes zero)", "bold")
    show_table(
        ["Series", *(number.rjust(6) for number in numbers)],
        [
            [f"{row.label} ({row.unit})", *(cells.get((m, name)) for m in models["model"])]
            for name, row in shown.iterrows()
        ],
    )
    fits = series.set_index(["model", "series"])
    months = "/".join(map(str, models["variance_horizon_months"].unique()))
    show(f"\nThe shock's share of the {months}-month forecast-error variance, and R², in %", "bold")
    show_table(
        ["Series", *numbers, "R² (1)"],
        [
            [
                row.label,
                *(fits["share_pct"].get((m, name)) for m in models["model"]),
                fits["r2_pct"].get((models["model"].iloc[0], name)),
            ]
            for name, row in shown.iterrows()
        ],
        digits=1,
    )
    if names := screened(series, models["model"].iloc[0]):
        show(
            f"\nMonths replaced as outliers in (1): {', '.join(names)}. These series' results "
            "leave out their largest moves; outlier_iqr = 0 keeps them."
        )


def _starred(row: Any) -> str:
    digits = 0 if abs(row.response) >= 100 else 1 if abs(row.response) >= 10 else 2
    return f"{row.response:+z.{digits}f}{'*' if row.is_significant else ' '}".rjust(7)


def _show_money(divisia: "pd.DataFrame") -> None:
    from dagster_project.cli.terminal import show, show_table

    if divisia.empty:
        return
    newest = divisia[divisia["month"] == divisia["month"].max()]
    show(f"\nMoney growth in the year to {newest['month'].iloc[0]:%Y-%m}, in %", "bold")
    columns = ["aggregate", "divisia_annual_pct", "simple_sum_annual_pct"]
    show_table(["Aggregate", "Divisia", "Simple sum"], newest[columns].to_numpy(), digits=1)
