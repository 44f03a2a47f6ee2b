"""An estimated model as tidy tables."""

import pandas as pd

from underlying.favar.data import units
from underlying.favar.model import Favar


def summary(favar: Favar) -> pd.DataFrame:
    model, design, months = favar.model, favar.layout.design, favar.layout.panel.index
    instrument = favar.sample.series[model.instrument]
    row = {
        "label": model.label or instrument.title,
        "instrument": model.instrument,
        "first_month": months[0],
        "last_month": months[-1],
        "n_series": len({*design.common, *(design.policy if design.policy_factors else ())}),
        "n_factors": design.factors,
        "n_policy_factors": design.policy_factors,
        "exogenous": ", ".join(favar.layout.exogenous.columns),
        "n_lags": design.lags,
        "largest_root": favar.roots[0],
        "shock": favar.responses().at[0, model.instrument],
        "shock_unit": units(instrument)[2],
        "variance_horizon_months": model.variance_horizon,
        "band_pct": 100 * model.band,
        "draws": model.draws,
        "seed": model.seed,
    }
    return pd.DataFrame([row])


def identification(favar: Favar) -> pd.DataFrame:
    model, months = favar.model, favar.layout.panel.index
    spans = [span for span in model.skip if months[0] < span.start < months[-1]]
    row: dict[str, object] = {
        "scheme": model.identification,
        "skipped": ", ".join(f"{span.start:%Y-%m} – {span.end:%Y-%m}" for span in spans) or None,
    }
    if favar.admitted is not None:
        row["restricted"] = ", ".join(favar.sample.series[name].title for name in model.restrict)
        row |= {"restricted_months": model.restrict_months, "admitted_pct": 100 * favar.admitted}
    columns = ["scheme", "restricted", "restricted_months", "admitted_pct", "skipped"]
    types = {"restricted": "string", "restricted_months": "Int64", "skipped": "string"}
    return pd.DataFrame([row], columns=columns).astype(types)


def series_table(favar: Favar) -> pd.DataFrame:
    sample = favar.sample
    described = pd.DataFrame(
        {
            "series": name,
            "label": entry.title,
            "role": entry.role,
            "is_complete": name in sample.complete,
            "n_months": sample.values[name].count(),
            "n_outliers": sample.outliers[name],
            "unit": units(entry)[2],
            "is_cumulated": units(entry)[0],
        }
        for name, entry in sample.series.items()
    )
    return described.join(favar.decomposition(), on="series")


def left_out(favar: Favar) -> pd.DataFrame:
    return pd.DataFrame(list(favar.sample.left_out.items()), columns=["series", "reason"])


def responses(favar: Favar, lower: pd.DataFrame, upper: pd.DataFrame) -> pd.DataFrame:
    frames = {"response": favar.responses(), "lower": lower, "upper": upper}
    return pd.DataFrame({name: frame.stack() for name, frame in frames.items()}).reset_index()


def factors(favar: Favar) -> pd.DataFrame:
    variables = pd.concat([favar.layout.state, favar.layout.exogenous], axis=1)
    return variables.stack().rename_axis(["month", "variable"]).reset_index(name="value")


def factor_criteria(favar: Favar) -> pd.DataFrame:
    choices = favar.layout.factor_choices.rename_axis(columns="criterion")
    return choices.stack().reset_index(name="n_factors")


def lag_criteria(favar: Favar) -> pd.DataFrame:
    criteria = favar.layout.lag_criteria
    values = criteria.values[["LR", "AIC", "SC", "HQ"]]
    rows = values.stack().rename_axis(["n_lags", "criterion"]).reset_index(name="value")
    return rows.assign(is_chosen=rows["n_lags"] == rows["criterion"].map(criteria.choices))
