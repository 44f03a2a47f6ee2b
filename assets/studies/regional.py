"""The regional study: a space-time ARMA of regional price changes."""

from dataclasses import asdict
from functools import partial

import numpy as np
import pandas as pd

from assets.definition import asset
from assets.studies.macro import study_pipeline
from underlying.macro.adjust import seasonally_adjust
from underlying.regional import inputs
from underlying.regional.correlation import correlogram, portmanteau
from underlying.regional.demo import simulate
from underlying.regional.evaluate import compare, score
from underlying.regional.forecast import TOTAL, forecast, shock_spread
from underlying.regional.search import Search
from underlying.regional.spec import RegionalSpec
from underlying.regional.unit_roots import panel_tests
from underlying.regional.weights import SpatialWeights
from underlying.warehouse.run import Run, per_run
from underlying.warehouse.study import attachments_of, panel_of, spec_of

GROUP = "regional"
PANEL, WEIGHTS, SHARES = "mart.regional_panel", "mart.regional_weights", "mart.regional_shares"
REGIONS, SERIES = "mart.regional_regions", "staging.macro_panel.regional"
STORED = "raw.macro_releases", "raw.macro_observations"
BANDS = ["lower", "upper", "cumulative", "cumulative_lower", "cumulative_upper"]


def _spec(run: Run) -> RegionalSpec:
    return spec_of(run, RegionalSpec)


def _rates(run: Run) -> pd.DataFrame:
    return run.read(PANEL).pivot(index="period", columns="region", values="rate_pct")


def _differenced(run: Run) -> pd.DataFrame:
    rates = _rates(run)
    for _ in range(_spec(run).model.differences_for(rates)):
        rates = rates.diff().iloc[1:]
    return rates


def _shares(run: Run) -> pd.Series:
    return run.read(SHARES).set_index("region")["share_pct"] / 100


def _neighbours(run: Run) -> SpatialWeights:
    spec, places = _spec(run), run.read(REGIONS).set_index("region")
    places = places.loc[[region.name for region in spec.regions]]
    return inputs.spatial_weights(spec, places, attachments_of(run))


def _weights(run: Run) -> SpatialWeights:
    return SpatialWeights.from_frame(run.read(WEIGHTS), [r.name for r in _spec(run).regions])


@per_run
def _search(run: Run) -> Search:
    return _spec(run).model.search(_rates(run), _weights(run))


def _with_unit(table: pd.DataFrame, columns: list[str], unit: str) -> pd.DataFrame:
    return table.rename(columns={name: f"{name}_{unit}" for name in columns})


def _long(**frames: pd.DataFrame) -> pd.DataFrame:
    stacked = pd.DataFrame({name: frame.stack() for name, frame in frames.items()})
    return stacked.rename_axis(["period", "region"]).reset_index()


@asset(REGIONS, reads=["staging.macro_inputs.regional", *STORED], group=GROUP)
def regions(run: Run) -> pd.DataFrame:
    """Places the spec's regions, and checks that none has a gap."""
    return inputs.locate(_spec(run), attachments_of(run)).reset_index()


@asset(PANEL, reads=[SERIES], group=GROUP)
def panel(run: Run) -> pd.DataFrame:
    """Turns the regions' indices into rates."""
    spec, prepared = _spec(run), panel_of(run)
    return _long(
        rate_pct=inputs.rates(spec, prepared.adjusted),
        unadjusted_rate_pct=inputs.rates(spec, prepared.levels),
    )


@asset(SHARES, reads=[SERIES], group=GROUP)
def shares(run: Run) -> pd.DataFrame:
    """Takes the spec's shares, or recovers them from the national series."""
    found = inputs.shares(_spec(run), panel_of(run).levels)
    table = (100 * found.values).rename_axis("region").reset_index(name="share_pct")
    return table.assign(origin=found.origin, tracking_rmse_pp=found.rmse)


@asset(WEIGHTS, reads=[REGIONS], group=GROUP)
def weights(run: Run) -> pd.DataFrame:
    """Finds each region's neighbours."""
    return _neighbours(run).to_frame()


@asset("mart.regional_unit_roots", reads=[PANEL], group=GROUP)
def unit_roots(run: Run) -> pd.DataFrame:
    """Tests the panel as it is modelled."""
    settings = _spec(run).diagnostics
    tests = panel_tests(_differenced(run), settings.unit_root_lags, settings.trend)
    return pd.DataFrame(map(asdict, tests)).rename(columns={"null": "null_hypothesis"})


@asset(
    *("mart.regional_summary", "mart.regional_models", "mart.regional_coefficients"),
    reads=[PANEL, WEIGHTS, REGIONS],
    group=GROUP,
)
def model(run: Run) -> dict[str, pd.DataFrame]:
    """Chooses and estimates the space-time model."""
    spec, search = _spec(run), _search(run)
    fit = search.best
    summary = {
        "title": spec.title,
        "subject": spec.subject,
        "subject_tr": spec.subject_tr or spec.subject,
        "frequency": spec.frequency,
        "weights": _neighbours(run).description,
        "model": fit.model.label,
        "criterion": spec.model.criterion,
        "covariance": fit.model.covariance,
        "likelihood": fit.model.likelihood,
        "log_likelihood": fit.log_likelihood,
        "ar_radius": fit.process.ar_radius,
        "ma_radius": fit.process.ma_radius,
        "residual_stdev_pp": np.sqrt(np.diag(fit.shock_covariance).mean()),
        "level_pct": 100 * spec.forecast.level,
        "is_simulated": any(snapshot.is_simulated for snapshot in run.plan.snapshots),
    }
    return {
        "mart.regional_summary": pd.DataFrame([summary]),
        "mart.regional_models": search.table,
        "mart.regional_coefficients": fit.to_frame(),
    }


@asset("mart.regional_fitted", reads=[PANEL, WEIGHTS, SHARES], group=GROUP)
def fitted(run: Run) -> pd.DataFrame:
    """Predicts each period from those before it."""
    predicted, mix = _search(run).best.fitted, _shares(run)
    actual = _rates(run).loc[predicted.index, predicted.columns]
    return _long(
        actual_pct=actual.assign(**{TOTAL: actual @ mix}),
        fitted_pct=predicted.assign(**{TOTAL: predicted @ mix}),
    )


@asset(
    "mart.regional_correlogram", "mart.regional_portmanteau", reads=[PANEL, WEIGHTS], group=GROUP
)
def diagnostics(run: Run) -> dict[str, pd.DataFrame]:
    """Looks for correlation that the model leaves."""
    spec, fit = _spec(run), _search(run).best
    lags = spec.diagnostics.lags or min(max(spec.year, 8), len(fit.residuals) // 3)
    series = {"panel": _differenced(run), "residuals": fit.residuals}
    tables = [correlogram(z, fit.weights, lags).assign(series=name) for name, z in series.items()]
    return {
        "mart.regional_correlogram": pd.concat(tables),
        "mart.regional_portmanteau": portmanteau(fit, lags),
    }


@asset(
    "mart.regional_forecasts", "mart.regional_spread", reads=[PANEL, WEIGHTS, SHARES], group=GROUP
)
def outlook(run: Run) -> dict[str, pd.DataFrame]:
    """Forecasts each region, and traces a shock in each."""
    spec, fit = _spec(run), _search(run).best
    arguments = fit, spec.forecast.horizon or spec.year, _shares(run), spec.forecast.level
    ahead = forecast(*arguments, decay=spec.forecast.volatility_decay)
    ahead = _with_unit(ahead, ["forecast", *BANDS], "pct")
    step = pd.DateOffset(months=12 // spec.year)
    periods = [fit.panel.index[-1] + horizon * step for horizon in ahead["horizon"]]
    return {
        "mart.regional_forecasts": ahead.assign(period=periods),
        "mart.regional_spread": _with_unit(shock_spread(*arguments), ["response", *BANDS], "pp"),
    }


@asset(
    *("mart.regional_backtest", "mart.regional_evaluation", "mart.regional_notes"),
    reads=[SERIES, WEIGHTS, SHARES],
    group=GROUP,
)
def evaluation(run: Run) -> dict[str, pd.DataFrame]:
    """Refits the model and its rivals on past data, and scores their forecasts."""
    spec, prepared, spatial = _spec(run), panel_of(run), _weights(run)
    raw = inputs.rates(spec, prepared.levels)
    comparison = compare(
        raw,
        _shares(run),
        lambda known: spec.model.search(known, spatial).best,
        spec.evaluation_plan(len(raw)),
        partial(inputs.adjusted_until, spec, prepared, seasonally_adjust),
        partial(run.progress, "Refitting out of sample"),
    )
    forecasts = comparison.forecasts
    return {
        "mart.regional_backtest": _with_unit(forecasts, ["forecast", "actual"], "pct"),
        "mart.regional_evaluation": _with_unit(score(forecasts), ["rmse", "mae"], "pp"),
        "mart.regional_notes": pd.DataFrame({"note": comparison.notes}, dtype=str),
    }


PIPELINE = study_pipeline(
    "regional",
    "A space-time ARMA of regional prices, with forecasts and the spread of shocks.",
    spec_model=RegionalSpec,
    simulate=simulate,
    assets=(
        *(regions, panel, shares, weights, unit_roots),
        *(model, fitted, diagnostics, outlook, evaluation),
    ),
)
