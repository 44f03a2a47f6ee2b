import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.api import VAR

from underlying.errors import EstimationError
from underlying.factors.var import fit_var, lag_criteria, largest_root


@pytest.mark.parametrize("trend", ["n", "c"])
def test_var_equals_statsmodels(simulate, trend):
    values = simulate(series=3)[0].to_numpy()
    ours, theirs = fit_var(values, 2, trend == "c"), VAR(values).fit(2, trend=trend)
    assert_allclose(ours.forecast(values, 5), theirs.forecast(values[-2:], 5))
    assert_allclose(ours.coefficients, np.hstack(theirs.coefs))
    assert_allclose(ours.shock_cov, theirs.sigma_u_mle)
    assert largest_root(ours.coefficients) == pytest.approx(1 / np.abs(theirs.roots).min())


@pytest.mark.parametrize("with_exogenous", [False, True])
def test_lag_criteria_equal_statsmodels(simulate, with_exogenous):
    panel, _ = simulate(series=4)
    data, exogenous = panel.iloc[:, :3], panel.iloc[:, 3:] if with_exogenous else None
    ours = lag_criteria(data, 5, exogenous=exogenous)
    theirs = VAR(data, exogenous).select_order(5).ics
    for name, their_name in {"AIC": "aic", "SC": "bic", "HQ": "hqic", "FPE": "fpe"}.items():
        assert_allclose(ours.values[name], theirs[their_name][1:])
    longer, shorter = VAR(data, exogenous).fit(5), VAR(data[1:], panel.iloc[1:, 3:]).fit(4)
    if with_exogenous:
        ratio = 2 * (longer.llf - shorter.llf) * longer.df_resid / longer.nobs
        assert ours.values.loc[5, "LR"] == pytest.approx(ratio)


def test_every_criterion_finds_a_strong_third_lag(simulate):
    panel, _ = simulate(months=600, series=2, persistence=0)
    values = panel.to_numpy(copy=True)
    for t in range(3, len(values)):
        values[t] += 0.6 * values[t - 3]
    panel[:] = values
    assert set(lag_criteria(panel, 5).choices.values()) == {3}


def test_short_and_collinear_samples_are_refused(simulate):
    panel, _ = simulate(months=30, series=3)
    for lags in (12, 40):
        with pytest.raises(EstimationError, match="too short"):
            lag_criteria(panel, lags)
    with pytest.raises(EstimationError, match="collinear"):
        lag_criteria(panel.assign(copy=panel.iloc[:, 0]), 2)
