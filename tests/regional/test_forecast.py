from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.tsa.arima.model import ARIMA

from tests.regional.panels import MIXED, TRUTH, draw, neighbours
from underlying.errors import InputError
from underlying.regional.estimate import fit_starma
from underlying.regional.forecast import forecast, recent_covariance, shock_spread
from underlying.regional.model import Starma
from underlying.regional.weights import no_neighbours

WEIGHTS = neighbours(6)
SHARES = pd.Series([5.0, 1, 1, 1, 1, 1], WEIGHTS.regions)
Z90 = 1.6448536


def as_if_known(fit):
    return replace(fit, robust_covariance=0 * fit.robust_covariance)


@pytest.mark.parametrize("differences", [0, 1, 2])
def test_one_region_forecasts_as_statsmodels_does(differences):
    alone, model = no_neighbours(["z"]), Starma.of_order(2, 1, intercept="none")
    series = draw(model, [0.5, 0.2, 0.4], alone, 200)
    for _ in range(differences):
        series = series.cumsum()
    fit = as_if_known(fit_starma(series, alone, replace(model, differences=differences)))
    theirs = ARIMA(series["z"], order=(2, differences, 1), trend="n")
    theirs = theirs.filter(np.r_[fit.coefficients, fit.shock_covariance[0]])
    expected = theirs.get_forecast(8).summary_frame(alpha=0.1).drop(columns="mean_se")
    ours = forecast(fit, 8).query("region == 'z'")[["forecast", "lower", "upper"]]
    assert ours.to_numpy() == pytest.approx(expected.to_numpy(), abs=1e-5)
    assert fit.fitted["z"].iloc[-20:].to_numpy() == pytest.approx(theirs.fittedvalues[-20:])


def test_intervals_match_simulated_futures_for_the_total_and_its_running_sum():
    panel = draw(MIXED, TRUTH, WEIGHTS, 150)
    fit = as_if_known(fit_starma(panel, WEIGHTS, MIXED))
    shocks = np.random.default_rng(1).multivariate_normal(
        np.zeros(6), fit.shock_covariance, (4000, 5)
    )
    futures = np.array([fit.process.run(panel.values, fit.residuals.values, s) for s in shocks])
    totals = futures @ SHARES.to_numpy() / 10
    table = forecast(fit, 5, SHARES[::-1]).query("region == 'total'")
    for paths, centre, upper in (
        (totals, table["forecast"], table["upper"]),
        (totals.cumsum(axis=1), table["cumulative"], table["cumulative_upper"]),
    ):
        assert (np.abs(paths.mean(axis=0) - centre) < 3 * paths.std(axis=0) / 4000**0.5).all()
        assert (upper - centre).to_numpy() == pytest.approx(Z90 * paths.std(axis=0), rel=0.04)


def test_the_error_in_a_mean_widens_the_interval_by_the_textbook_amount():
    alone = no_neighbours(["z"])
    series = draw(Starma(), [2.0], alone, 25)
    row = forecast(fit_starma(series, alone, Starma()), 1).iloc[0]
    assert row["forecast"] == pytest.approx(series["z"].mean())
    assert row["upper"] - row["forecast"] == pytest.approx(Z90 * series["z"].std() * 1.04**0.5)


def test_a_shock_spreads_by_powers_of_the_transition_matrix():
    model = Starma.of_order(1, 0, 1)
    fit = fit_starma(draw(model, [0, 0.4, 0.3], WEIGHTS, 100), WEIGHTS, model)
    _, own, near = fit.coefficients
    transition = own * np.eye(6) + near * WEIGHTS.matrices[1]
    table = shock_spread(fit, 3, SHARES).query("origin == 'R02'").set_index(["horizon", "region"])
    third = np.linalg.matrix_power(transition, 3)[:, 2]
    assert table.loc[3, "response"].to_numpy() == pytest.approx([*third, third @ SHARES / 10])
    assert table.loc[(1, "R02"), "cumulative"] == pytest.approx(1 + own)
    margin = Z90 * fit.to_frame()["std_error"][1]
    assert table.loc[(1, "R02"), "upper"] == pytest.approx(own + margin)


def test_a_region_without_a_share_is_refused():
    fit = fit_starma(draw(MIXED, TRUTH, WEIGHTS, 60), WEIGHTS, Starma.of_order(1, 0))
    with pytest.raises(InputError, match="share"):
        forecast(fit, 3, SHARES[:-1])


def test_recent_volatility_is_the_exponential_average_of_pandas():
    alone = no_neighbours(["z"])
    series = draw(Starma(), [2.0], alone, 60)
    fit = as_if_known(fit_starma(series[:40], alone, Starma()))
    squares = pd.Series([fit.shock_covariance.item(), *(series["z"] - fit.coefficients[0]) ** 2])
    variance = squares.ewm(alpha=0.1, adjust=False).mean().iloc[-1]
    row = forecast(fit, 1, panel=series, decay=0.9).iloc[0]
    assert row["upper"] - row["forecast"] == pytest.approx(stats.t.ppf(0.95, 19) * variance**0.5)
    assert recent_covariance(fit, 1, series) == pytest.approx(fit.shock_covariance)
    with pytest.raises(InputError, match="decay"):
        forecast(fit, 1, decay=0)
