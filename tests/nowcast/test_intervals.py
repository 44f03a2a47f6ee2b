"""Current volatility, and growth on the year compounded from the quarters."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from underlying.macro import build_panel
from underlying.nowcast.compound import compounded
from underlying.nowcast.current import compounded_table, recent_readings
from underlying.nowcast.diagnostics import relative_variance
from underlying.nowcast.estimate import Estimation, estimate
from underlying.nowcast.predict import Prediction
from underlying.nowcast.reading import take_reading

QUICK = {"lags": 1, "tolerance": 1e-4}


@pytest.mark.parametrize("scale", [0.5, 1, 3])
def test_a_known_change_of_volatility_is_measured(draw, scale):
    dataset = draw(months=900)
    model = estimate(dataset, Estimation(**QUICK)).model
    later = draw(months=900, seed=1).table
    changed = replace(dataset, table=model.means + scale * (later - model.means))
    assert np.sqrt(relative_variance(model, changed, 0.999)) == pytest.approx(scale, rel=0.1)


def test_intervals_widen_in_a_storm_and_the_estimate_stays(draw):
    calm = draw(months=360)
    table = calm.table.copy()
    table["2023":] = table.mean() + 3 * (table["2023":] - table.mean())
    stormy = replace(calm, table=table)
    now, constant = (
        take_reading(stormy, Estimation(**QUICK, volatility_decay=decay)).prediction
        for decay in (0.9, 1)
    )
    assert now.growth.equals(constant.growth) and constant.volatility == 1
    assert (now.standard_errors > 1.5 * constant.standard_errors).all()


def test_compounded_growth_and_its_error_match_simulation(draw):
    levels = pd.Series(
        [100.0, 101, 103, 102, 104, 105], pd.date_range("2023", periods=6, freq="QS")
    )
    rates = pd.Series([1.0, 2, 0, -1, 1], pd.date_range("2024-07", periods=5, freq="QS"))
    prediction = Prediction(rates, 0.5 + 0.5 * np.eye(5), 0)
    dataset = replace(draw(), target_levels=levels)
    draws = np.random.default_rng(0).multivariate_normal(rates, prediction.cov, 50_000)
    paths = np.hstack([np.tile(levels[2:], (len(draws), 1)), 105 * np.cumprod(1 + draws / 100, 1)])
    growth = 100 * (paths[:, 4:] / paths[:, :-4] - 1)
    table = compounded(dataset, prediction)
    assert_allclose(table["growth_pct"], growth.mean(axis=0), atol=0.06)
    assert_allclose(table["standard_error_pp"], growth.std(axis=0), rtol=0.02)

    # Unadjusted growth was 2 points above the adjusted and then 2 below, and is out to 2024-Q3.
    published = {"2024-03": 4 + 2, "2024-06": 100 * (105 / 101 - 1) - 2, "2024-09": 3}
    rows = pd.DataFrame({"gdp": published.values()}, pd.DatetimeIndex(list(published)))
    against = compounded(dataset, prediction, replace(dataset, table=rows))
    assert list(against["quarter"]) == list(rates.index[1:])
    assert_allclose(against["standard_error_pp"] ** 2, table["standard_error_pp"][1:] ** 2 + 4)


@pytest.mark.parametrize(
    ("lead", "lacking", "leads"),
    [("compounded", 0, True), ("compounded", 1, False), ("yoy", 0, False)],
)
def test_the_compounded_estimate_leads_unless_it_lacks_a_published_quarter(
    economy, store_of, lead, lacking, leads
):
    spec, series = economy
    spec = spec.model_copy(update={"lead": lead, "path_months": 0})
    adjusted = series["SIM.GDP.SA"]
    store = store_of(series | {"SIM.GDP.SA": adjusted[: len(adjusted) - lacking]})
    table = compounded_table(spec, recent_readings(spec, build_panel(spec, store), store))
    assert table["quarter"].min() == pd.Timestamp("2025-07")
    assert set(table["is_lead"]) == {leads}
