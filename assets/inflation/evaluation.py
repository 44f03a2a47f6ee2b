"""The thesis's evaluation tables, for every measure."""

import pandas as pd

from assets.definition import asset, view
from underlying.basket.levels import percent_change
from underlying.evaluation import comovement
from underlying.evaluation.statistics import describe_samples
from underlying.measures.names import HEADLINE
from underlying.warehouse import vintage
from underlying.warehouse.run import Run


def _rates(run: Run, column: str = "monthly_pct") -> pd.DataFrame:
    return vintage.frame(run, "mart.measures", column, "measure")


@asset("mart.eval_statistics", reads=["mart.measures"], group="evaluation")
def statistics(run: Run) -> pd.DataFrame:
    rates = {"monthly": _rates(run), "annual": _rates(run, "annual_pct")}
    return describe_samples(rates, "measure")


@asset("mart.eval_cross_section", reads=["mart.subindices"], group="evaluation")
def cross_section(run: Run) -> pd.DataFrame:
    levels = vintage.frame(run, "mart.subindices", "sa_index_level")
    means = {}
    for frequency, months in (("monthly", 1), ("annual", 12)):
        # Across a gap the two levels may stand on different links.
        unbroken = levels.rolling(months + 1).count() == months + 1
        changes = percent_change(levels, months).where(unbroken)
        means[frequency] = pd.DataFrame({"all": changes.mean(axis=1)})
        if gas := vintage.economy(run).natural_gas:
            others = changes.drop(columns=gas, errors="ignore")
            means[frequency]["without_natural_gas"] = others.mean(axis=1)
    return describe_samples(means, "coverage")


@asset(
    "mart.eval_correlation",
    "mart.eval_spectral_correlation",
    "mart.eval_tracking",
    reads=["mart.measures"],
    group="evaluation",
)
def comovement_with_headline(run: Run) -> dict[str, pd.DataFrame]:
    rates, headline = _rates(run), _rates(run)[HEADLINE]
    return {
        "mart.eval_correlation": comovement.mean_rolling_correlations(rates, headline),
        "mart.eval_spectral_correlation": comovement.dynamic_correlations(rates, headline),
        "mart.eval_tracking": comovement.tracking_errors(rates, headline),
    }


@asset("mart.eval_predictive", reads=["mart.measures"], group="evaluation")
def predictive(run: Run) -> pd.DataFrame:
    from underlying.evaluation.predictive import predictive_table

    return predictive_table(_rates(run), _rates(run)[HEADLINE], vintage.shock_months(run))


averages = [
    view("mart.eval_correlation_terms", reads=["mart.eval_correlation"], group="evaluation"),
    view("mart.eval_predictive_averages", reads=["mart.eval_predictive"], group="evaluation"),
]
