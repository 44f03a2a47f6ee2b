"""Score a replay against the outcomes: the paper's Tables 2, 3 and 5 to 8.

Annual growth is scored like a third model, `annual`, whose horizons are the year's months.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from underlying.nowcast.dataset import Dataset
from underlying.nowcast.layouts import ANNUAL, AVERAGE, COMPOUNDED, COMPOUNDED_DFM, DFM
from underlying.nowcast.predict import with_interval
from underlying.nowcast.replay import Replay, restricted_name
from underlying.nowcast.spec import NowcastSpec, Sample

FEWEST_PERIODS_TO_TEST = 5

_PREDICTION = ["model", "method", "period", "horizon", "as_of", "growth_pct", "standard_error_pp"]


def with_outcomes(
    replay: Replay, today: dict[str, Dataset], forecasts: pd.DataFrame
) -> pd.DataFrame:
    """Every prediction whose period has been published, beside today's figure for it."""
    outcomes = {model: dataset.growth for model, dataset in today.items()}
    source = "yoy" if "yoy" in today else "qoq"
    levels = today[source].target_levels
    totals = levels.resample("YS").sum(min_count=4)
    outcomes[ANNUAL] = 100 * (totals / totals.shift() - 1).dropna()
    actual = pd.concat(outcomes, names=["model", "period"]).rename("actual_pct").reset_index()
    predictions = [
        replay.predictions.rename(columns={"quarter": "period"}),
        *_annual(replay.annual[replay.annual["model"] == source], forecasts),
    ]
    if source == "yoy":
        by_quarters = _annual(replay.annual[replay.annual["model"] == "qoq"], forecasts[:0])
        predictions += [rows.assign(method=COMPOUNDED_DFM) for rows in by_quarters]
    return pd.concat(predictions).reindex(columns=_PREDICTION).merge(actual)


def accuracy(spec: NowcastSpec, predictions: pd.DataFrame) -> pd.DataFrame:
    """RMSFE by sample, model, horizon and method, beside the DFM's over the same periods."""
    table = with_interval(predictions, spec.interval_pct)
    table["error"] = table["growth_pct"] - table["actual_pct"]
    is_inside = table["actual_pct"].between(table["lower_pct"], table["upper_pct"])
    table["covered"] = (100.0 * is_inside).where(table["lower_pct"].notna())
    own = table.loc[table["method"] == DFM, ["model", "period", "horizon", "error"]]
    table = _by_sample(spec, table.merge(own.rename(columns={"error": "dfm_error"})))
    by_horizon = (
        table.groupby(["sample", "model", "method", "horizon"], sort=False)
        .agg(
            first_period=("period", "min"),
            last_period=("period", "max"),
            n_obs=("error", "size"),
            rmsfe_pp=("error", _root_mean_square),
            dfm_rmsfe_pp=("dfm_error", _root_mean_square),
            bias_pp=("error", "mean"),
            coverage_pct=("covered", "mean"),
        )
        .reset_index()
    )
    return _with_average(by_horizon, ["sample", "model", "method"])


def reality_checks(spec: NowcastSpec, predictions: pd.DataFrame) -> pd.DataFrame:
    """Run White's (2000) test on squared errors, both for and against the DFM.

    `p_inferior` is small if some rival beats the DFM, `p_superior` if the DFM beats the best one.
    Under the model `compounded`, that estimate takes the DFM's place, against the `yoy` DFM.
    """
    roles = {COMPOUNDED_DFM: DFM, DFM: f"{DFM} yoy"}
    pair = predictions[(predictions["model"] == "yoy") & predictions["method"].isin(list(roles))]
    usual = predictions[~predictions["method"].isin([restricted_name(spec), COMPOUNDED_DFM])]
    pair = pair.assign(model=COMPOUNDED, method=pair["method"].map(roles))
    table = _by_sample(spec, pd.concat([usual, pair]))
    table["loss"] = (table["growth_pct"] - table["actual_pct"]) ** 2
    rows = []
    for keys, group in table.groupby(["sample", "model", "horizon"], sort=False):
        losses = group.pivot(index="period", columns="method", values="loss")
        losses = losses.dropna(axis=1, thresh=FEWEST_PERIODS_TO_TEST).dropna()
        if len(losses) < FEWEST_PERIODS_TO_TEST or DFM not in losses or losses.shape[1] < 2:
            continue
        rivals = losses.drop(columns=DFM)
        best = rivals.mean().idxmin()
        inferior = _p_value(spec, losses[DFM], rivals)
        rows.append(
            (*keys, len(losses), best, inferior, _p_value(spec, losses[best], losses[[DFM]]))
        )
    columns = ["sample", "model", "horizon", "n_obs", "best_rival", "p_inferior", "p_superior"]
    return pd.DataFrame(rows, columns=columns)


def average_impacts(spec: NowcastSpec, news: pd.DataFrame) -> pd.DataFrame:
    """Each cause's mean relative impact. A cause that a month lacks counts as zero in it."""
    table = _by_sample(spec, news.rename(columns={"quarter": "period"}))
    cell = ["sample", "model", "horizon"]
    sums = table.groupby([*cell, "cause"])["relative_impact_pct"].sum().unstack(fill_value=0.0)
    counts = table.groupby(cell)["period"].nunique().rename("n_obs")
    means = sums.div(counts, axis=0).stack().rename("relative_impact_pct").reset_index()
    return _with_average(means.merge(counts.reset_index()), ["sample", "model", "cause"])


def _annual(own: pd.DataFrame, forecasts: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """Pair each day's estimate of the year's growth with each institution's latest forecast."""
    if own.empty:
        return
    own = own.assign(
        model=ANNUAL,
        period=pd.to_datetime(own["year"].astype(str)),
        horizon=own["as_of"].dt.strftime("M%m"),
    )
    yield own.assign(method=DFM)
    if len(forecasts):
        pairs = own.drop(columns=["growth_pct", "standard_error_pp"]).merge(forecasts, on="year")
        known = pairs[pairs["published"] <= pairs["as_of"]].sort_values("published")
        latest = known.drop_duplicates(["institution", "as_of"], keep="last")
        yield latest.rename(columns={"institution": "method"})


def _by_sample(spec: NowcastSpec, table: pd.DataFrame) -> pd.DataFrame:
    parts = [table[_within(s, table)].assign(sample=s.name) for s in spec.evaluation.samples]
    return pd.concat(parts, ignore_index=True)


def _within(sample: Sample, table: pd.DataFrame) -> pd.Series:
    periods = pd.to_datetime(table["period"])
    inside = periods.between(sample.start or periods.min(), sample.end or periods.max())
    return inside & ~periods.dt.year.isin(sample.skip_years)


def _with_average(table: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Add the plain mean over horizons, as the paper does. Its `n_obs` is their total."""
    special = {"n_obs": "sum", "first_period": "min", "last_period": "max"}
    how = {c: special.get(c, "mean") for c in table.columns if c not in (*keys, "horizon")}
    average = table.groupby(keys, sort=False).agg(how).reset_index()
    return pd.concat([table, average.assign(horizon=AVERAGE)], ignore_index=True)


def _root_mean_square(errors: pd.Series) -> float:
    return float(np.sqrt((errors**2).mean()))


def _p_value(spec: NowcastSpec, benchmark: pd.Series, others: pd.DataFrame) -> float:
    from arch.bootstrap import RealityCheck

    settings = spec.evaluation
    test = RealityCheck(
        benchmark, others, reps=settings.replications, studentize=False, seed=settings.seed
    )
    test.compute()
    # The upper p-value recentres every rival, which is White's own test.
    return float(test.pvalues["upper"])
