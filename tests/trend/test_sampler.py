"""The sampler's kernels, against dense algebra, statsmodels and closed forms."""

import numpy as np
import pytest
from scipy import stats
from scipy.linalg import block_diag, toeplitz
from scipy.special import digamma
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

from underlying.trend import volatility
from underlying.trend.banded import System, draw_paths, random_walk
from underlying.trend.draws import r_hat
from underlying.trend.gibbs import Parameters, Smoother, invertible
from underlying.trend.news import surprises_and_impacts

MONTHS = 14
STEPS = np.eye(MONTHS) - np.eye(MONTHS, k=-1)


def problem(sectors, seed=0):
    rng = np.random.default_rng(seed)
    loadings = rng.normal(0.5, 0.3, (2, sectors, MONTHS))
    variances = rng.uniform(0.1, 2, (2, sectors + 1, MONTHS))
    parameters = Parameters(*loadings, rng.uniform(-0.3, 0.3, (sectors, 3)), *variances)
    return parameters, rng.normal(2, 2, (sectors, MONTHS))


def kalman(parameters, data):
    """States: the common trend and shock, the own trends, and the own shocks at lags 0 to 3."""
    n = len(data)
    size = 2 + 5 * n
    model = KalmanSmoother(n, size, size)
    model.bind(np.ascontiguousarray(data.T))
    design = np.zeros((n, size, MONTHS))
    design[:, 0], design[:, 1] = parameters.trend_loadings, parameters.shock_loadings
    own = [np.eye(n), np.eye(n), *map(np.diag, parameters.theta.T)]
    design[:, 2:] = np.hstack(own)[..., None]
    steps, shocks = parameters.step_variances, parameters.shock_variances
    variances = np.vstack([steps[:1], shocks[:1], steps[1:], shocks[1:], np.zeros((3 * n, MONTHS))])
    model["design"], model["selection"] = design, np.eye(size)
    model["transition"] = block_diag(1, 0, np.eye(n), np.eye(4 * n, k=-n))
    model["state_cov"] = np.dstack([np.diag(month) for month in np.roll(variances, -1, 1).T])
    first = variances[:, 0].copy()
    first[0], first[2 : 2 + n] = 0, 11
    model.initialize_known(np.zeros(size), np.diag(first))
    return model.smooth()


# Fourteen sectors take the padded band.
@pytest.mark.parametrize("sectors", [1, 3, 14])
def test_the_smoothed_trends_are_those_of_the_kalman_smoother(sectors):
    parameters, data = problem(sectors)
    paths = Smoother(parameters, np.ones(data.shape, bool)).paths(data)
    ours = np.vstack([paths.common_trend, paths.common_shock, paths.own_trends, paths.own_shocks])
    assert ours == pytest.approx(kalman(parameters, data).smoothed_state[: len(ours)], abs=1e-6)


def test_draws_have_the_kalman_smoothers_variance():
    parameters, data = problem(3)
    smoother, rng = Smoother(parameters, np.ones(data.shape, bool)), np.random.default_rng(1)
    draws = np.array([smoother.paths(data, rng).own_trends[0] for _ in range(2000)])
    assert draws.var(0) == pytest.approx(
        kalman(parameters, data).smoothed_state_cov[2, 2], rel=0.12
    )


def test_the_news_is_the_kalman_filters_update():
    parameters, data = problem(3)
    data[1, -1] = np.nan
    shares = np.array([0.5, 0.3, 0.2])
    surprises, impacts = surprises_and_impacts(parameters, data, shares)
    theirs = kalman(parameters, data)
    update = (theirs.filtered_state[:, -1] - theirs.predicted_state[:, -2])[:5]
    moved = shares @ (parameters.trend_loadings[:, -1] * update[0] + update[2:])
    assert surprises[[0, 2]] == pytest.approx(theirs.forecasts_error[[0, 2], -1], abs=1e-5)
    assert impacts[1] == 0
    assert impacts.sum() == pytest.approx(moved, abs=1e-5)


def test_each_sectors_loadings_are_a_dense_regression():
    parameters, data = problem(3)
    rng = np.random.default_rng(2)
    common, steps = rng.normal(size=(2, MONTHS)), rng.uniform(1, 9, (2, 3, MONTHS))
    shock, step = 1 / parameters.shock_variances[1:], 1 / parameters.step_variances[1:]
    found = System(
        (common[0][None, None], common[1][None, None]),
        (random_walk(steps[0]), random_walk(steps[1], 0.7)),
        np.repeat(parameters.theta.T[:, :, None, None], MONTHS, -1),
        shock[:, None],
        step[:, None],
    ).solve(data[:, None])
    for i in range(3):
        average = np.tril(toeplitz(np.r_[1, parameters.theta[i], np.zeros(MONTHS - 4)]))
        walks = [np.linalg.inv(STEPS.T * w @ STEPS) for w in (steps[0, i], steps[1, i], step[i])]
        design, prior = np.hstack([*map(np.diag, common)]), block_diag(*walks[:2])
        total = design @ prior @ design.T + walks[2] + average / shock[i] @ average.T
        mean = np.repeat([0, 0.7], MONTHS)
        mean = mean + prior @ design.T @ np.linalg.solve(total, data[i] - design @ mean)
        assert np.r_[found[0][i], found[1][i]] == pytest.approx(mean)


def test_a_path_is_drawn_with_the_inverse_precision_as_its_covariance():
    rng = np.random.default_rng(3)
    steps, precision, values = rng.uniform(0.5, 2, (3, 1, MONTHS))
    covariance = np.linalg.inv(STEPS.T * steps @ STEPS + np.diag(precision[0]))
    mean, *shaken = (
        draw_paths(random_walk(steps), values, precision, noise)[0]
        for noise in (np.zeros(MONTHS), *np.eye(MONTHS))
    )
    assert mean == pytest.approx(covariance @ (precision * values)[0])
    assert (shaken - mean).T @ (shaken - mean) == pytest.approx(covariance)


def test_the_mixture_is_the_log_of_a_chi_square():
    weights, means = volatility.MIXTURE_WEIGHTS, volatility.MIXTURE_MEANS
    logs = np.linspace(-12, 3, 50)
    mixed = stats.norm.cdf(logs[:, None], means, volatility.MIXTURE_VARIANCES**0.5) @ weights
    assert mixed == pytest.approx(stats.chi2.cdf(np.exp(logs), 1), abs=5e-4)
    assert weights @ means == pytest.approx(digamma(0.5) + np.log(2), abs=1e-3)


@pytest.mark.parametrize("shock", [0.5, 3.0, 7.0, 400.0])
def test_outlier_scales_follow_bayes_rule(shock):
    scales = np.r_[1, volatility.OUTLIER_SCALES]
    logs = np.log(np.r_[0.95, np.full(39, 0.05 / 39)]) + stats.norm.logpdf(shock, 0, scales)
    posterior = np.exp(logs - logs.max()) / np.exp(logs - logs.max()).sum()
    rng = np.random.default_rng(4)
    drawn = volatility.draw_outlier_scales(np.full((1, 20_000), shock), np.array([0.95]), rng)
    assert (drawn == 1).mean() == pytest.approx(posterior[0], abs=0.01)
    assert drawn.mean() == pytest.approx(posterior @ scales, rel=0.02)


def test_reflection_keeps_a_moving_averages_autocorrelations():
    theta = np.array([[2.0, 0.3, -0.5], [0.2, 0.1, 0.0]])
    reflected = invertible(theta)
    before, after = (np.correlate(*[np.r_[1, row[0]]] * 2, "full") for row in (theta, reflected))
    assert after / after[3] == pytest.approx(before / before[3])
    assert np.abs(np.roots(np.r_[1, reflected[0]])).max() < 1
    assert (reflected[1] == theta[1]).all()


def test_r_hat_sees_a_stray_chain_and_a_drift():
    draws = np.random.default_rng(5).normal(size=(3, 400, 3))
    draws[0, :, 1] += 1
    draws[:, :, 2] += np.linspace(0, 2, 400)
    agreeing, stray, drifting = r_hat(draws)
    assert agreeing == pytest.approx(1, abs=0.01)
    assert min(stray, drifting) > 1.08
