"""`underlying regional`."""

from typing import TYPE_CHECKING, Any

from dagster_project.cli.options import DemoOption, FromOption, HomeOption
from dagster_project.cli.study import Published, SpecOption, run_study
from dagster_project.cli.terminal import show, show_table

if TYPE_CHECKING:
    import pandas as pd


def command(
    paths: FromOption = None,
    demo: DemoOption = False,
    spec: SpecOption = None,
    home: HomeOption = None,
) -> None:
    """Model regional prices in space and time, and forecast them."""
    from assets.studies.regional import PIPELINE

    results = run_study(PIPELINE, paths, demo, spec, home)
    summary = results.read("mart.regional_summary").iloc[0]
    for part in (_show_panel, _show_model, _show_forecasts, _show_evaluation):
        show()
        part(results, summary)
    show()
    results.show_warnings()


def _show(table: "pd.DataFrame", headers: dict[str, str], digits: int = 2) -> None:
    show_table(list(headers.values()), table[list(headers)].astype(object).to_numpy(), digits)


def _show_panel(results: Published, summary: Any) -> None:
    from underlying.regional.wording import describe_panel

    show(describe_panel(summary, results.read("mart.regional_panel")))
    tests = results.read("mart.regional_unit_roots")
    tests = tests.sort_values(["null_hypothesis", "assumes_independence"], ascending=[True, False])
    headers = {"test": "Test", "null_hypothesis": "Null", "statistic": "Statistic", "p_value": "p"}
    _show(tests, headers, 3)
    if tests.set_index("test").loc["Pesaran CD", "p_value"] < 0.05:
        show("The regions are correlated, so of the unit-root tests rely on Breitung-Das alone.")


def _show_model(results: Published, summary: Any) -> None:
    from underlying.regional.wording import describe_model

    show(describe_model(summary, results.read("mart.regional_models")), "bold")
    terms = results.read("mart.regional_coefficients")
    terms = terms.sort_values(["part", "time_lag", "space_lag"])
    headers = {"estimate": "Estimate", "std_error": "Std. error", "p_value": "p"}
    _show(terms, {"term": "Term (time lag, space lag)"} | headers, 3)
    white = results.read("mart.regional_portmanteau").set_index("test").loc["robust", "p_value"]
    show(
        f"Largest roots: AR {summary.ar_radius:.3f}, MA {summary.ma_radius:.3f}. "
        f"White-noise residuals: p = {white:.3f}."
    )


def _show_forecasts(results: Published, summary: Any) -> None:
    from underlying.regional.wording import describe_shares, outlook_table

    table = outlook_table(
        summary,
        *(results.read(f"mart.regional_{name}") for name in ("regions", "fitted", "forecasts")),
    )
    show(f"Forecasts of {summary.subject}, with {summary.level_pct:g}% intervals", "bold")
    _show(table, {name: name for name in table.columns})
    show(describe_shares(results.read("mart.regional_shares")))


def _show_evaluation(results: Published, summary: Any) -> None:
    from underlying.regional.wording import error_table

    scores = results.read("mart.regional_evaluation")
    if scores.empty:
        show("There is no out-of-sample comparison.")
        return
    show(f"Out-of-sample RMSE for {summary.subject}, percentage points", "bold")
    table = error_table(summary, scores)
    _show(table, {name: name for name in table.columns})
