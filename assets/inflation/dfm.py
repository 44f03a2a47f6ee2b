"""The dynamic factor model of the subgroups' adjusted changes."""

from statistics import NormalDist

import pandas as pd

from assets.definition import asset
from underlying.warehouse import vintage
from underlying.warehouse.run import Run


@asset(
    "mart.dfm_fit",
    "mart.dfm_band",
    "mart.dfm_factors",
    "mart.dfm_loadings",
    "mart.dfm_scree",
    "mart.dfm_criteria",
    reads=["mart.subindices", "mart.aggregates"],
    group="factor_model",
)
def factor_model(run: Run) -> dict[str, pd.DataFrame]:
    """The dynamic factor model, with its first factor scaled to the headline."""
    from underlying.factors.dfm import fit_dfm
    from underlying.measures import dfm_tables, scale_to_headline

    settings = run.settings.dfm
    fit = fit_dfm(vintage.changes(run), settings.factors, settings.lags, settings.method)
    headline = vintage.frame(run, "mart.aggregates", "sa_monthly_pct")["CPI"]
    scaling = scale_to_headline(fit.factors[1], headline, vintage.shock_months(run))
    rate = scaling.constant + scaling.slope * fit.factors[1]
    margin = NormalDist().inv_cdf(0.5 + settings.band / 2) * scaling.slope * fit.standard_errors[1]
    band = {"monthly_pct": rate, "lower_pct": rate - margin.abs(), "upper_pct": rate + margin.abs()}
    summary = {
        "method": fit.method,
        "n_series": len(fit.loadings),
        "n_factors": fit.n_factors,
        "n_lags": fit.n_lags,
        "largest_root": fit.largest_root,
        "log_likelihood": fit.log_likelihood,
        "iterations": fit.iterations,
        "converged": fit.converged,
        "constant_pct": scaling.constant,
        "slope": scaling.slope,
        "headline_correlation": fit.factors[1].corr(headline),
        "left_out": "; ".join(f"{code}: {reason}" for code, reason in fit.left_out.items()),
        "parameters": dfm_tables.model_as_json(fit.model),
    }
    return {
        "mart.dfm_fit": pd.DataFrame([summary]),
        "mart.dfm_band": pd.DataFrame(band).assign(coverage_pct=100 * settings.band).reset_index(),
        "mart.dfm_factors": dfm_tables.factor_table(fit),
        "mart.dfm_loadings": dfm_tables.loading_table(fit),
        "mart.dfm_scree": fit.scree.rename_axis("component").reset_index(),
        "mart.dfm_criteria": dfm_tables.criteria_table(fit),
    }
