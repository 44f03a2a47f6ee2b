import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.tsa.stattools import adfuller, kpss

from benchmarks import persistence_plain as plain
from underlying.persistence import Settings, ratio
from underlying.persistence.recursive import minima, recursive_paths

both_models = pytest.mark.parametrize("trend", [False, True])


def sample(seed, length=90, root=1.0):
    """Serially correlated enough for the lag rules to choose differently across windows."""
    steps = np.convolve(np.random.default_rng(seed).standard_normal(length), [1, -0.6, 0, 0.4])
    values = np.zeros(length)
    for t in range(1, length):
        values[t] = root * values[t - 1] + steps[t]
    return values


@given(st.integers(0, 999), st.integers(75, 200), st.sampled_from([0, 0.7, 1]), st.booleans())
def test_ratio_statistics_equal_the_plain_loop(seed, length, root, trend):
    values, splits = sample(seed, length, root), Settings().splits(length)
    batch = np.column_stack([values[::-1], values])
    fast = ratio.summarise(ratio.ratio_paths(batch, splits, trend))
    expected = plain.ratio_statistics(values, splits, trend)
    assert {name: k[1] for name, k in fast.items()} == pytest.approx(expected, rel=1e-9, abs=1e-8)


@pytest.mark.filterwarnings("ignore:The test statistic is outside", "ignore::FutureWarning")
@both_models
def test_kl_is_a_ratio_of_kpss_numerators(trend):
    values = sample(1)

    def numerator(part):
        statistic = kpss(part, "ct" if trend else "c", nlags=0)[0]
        return statistic * plain.residuals(part, trend).var()

    kl = ratio.ratio_paths(values[:, None], range(30, 31), trend)[0].item()
    assert kl == pytest.approx(numerator(values[30:]) / numerator(values[:30]))


def test_break_criterion_is_the_papers():
    values = np.array([1.0, -1, 1, -1, 5, -1])[:, None]
    assert ratio.break_criterion(values, range(4, 5), False).item() == pytest.approx(
        (18 / 2**2) / (4 / 4**2)
    )


def test_the_exponential_form_does_not_overflow():
    path = np.array([[2e6], [2e6], [0.0], [1.0]])
    assert ratio.mean_exponential(path).item() == pytest.approx(1e6 + np.log(0.5), abs=1e-9)


@both_models
def test_j_is_the_wald_statistic_of_a_ninth_degree_polynomial(trend):
    values = sample(2)
    fit = sm.OLS(values, np.vander(np.linspace(-1, 1, 90), 10, increasing=True)).fit()
    wald = fit.wald_test(np.eye(10)[1 + trend :], use_f=False, scalar=True).statistic
    assert ratio.unit_root_evidence(values[:, None], trend).item() == pytest.approx(
        wald / fit.df_resid
    )


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("rule", ["fixed", "t-stat", "aic", "bic"])
@both_models
def test_every_recursive_statistic_and_lag_equals_statsmodels(rule, trend):
    values = sample(4)
    settings = Settings(lag_rule=rule, max_lags=4, gls_to_end=True)
    paths = recursive_paths(np.column_stack([sample(5), values]), trend, settings)
    windows = {
        "F": lambda n: values[:n],
        "R": lambda n: values[-n:],
        "B": lambda n: values[::-1][:n],
    }
    assert len(paths) == 5
    for name, path in paths.items():
        assert list(path.sizes) == list(range(18, 91))
        for size, t_ratio, lags in zip(path.sizes, path.t_ratios, path.lags, strict=True):
            window, terms = windows[name[-1]](size), "ct" if trend else "c"
            if name.startswith("DFGLS"):
                window, terms = plain.gls_residuals(window, 90, trend), "n"
            expected = adfuller(window, 4, terms, None if rule == "fixed" else rule)
            assert lags[1] == expected[2]
            assert t_ratio[1] == pytest.approx(expected[0], abs=1e-8)
    if rule != "fixed":
        assert len(np.unique(paths["ADF^R"].lags)) > 1


@given(st.integers(0, 999), st.floats(-1e4, 1e4), st.sampled_from([1e-3, -1, 1e6]), st.booleans())
def test_level_scale_and_modelled_trend_change_nothing(seed, level, scale, trend):
    values = sample(seed)
    pair = np.column_stack([values, level + scale * values + trend * 3.0 * np.arange(90)])
    statistics = ratio.summarise(ratio.ratio_paths(pair, Settings().splits(90), trend))
    statistics |= minima(recursive_paths(pair, trend, Settings()))
    for original, moved in statistics.values():
        assert moved == pytest.approx(original, rel=1e-5)


@pytest.mark.parametrize("length", [100, 103])
def test_reversing_time_swaps_the_directions(length):
    values = sample(6, length)
    pair = np.column_stack([values, values[::-1]])
    ratios = ratio.summarise(ratio.ratio_paths(pair, Settings().splits(length), False))
    lows = minima(recursive_paths(pair, False, Settings()))
    assert ratios["RS_3"][0] == pytest.approx(ratios["RS_3^-1"][1])
    assert lows["DFGLS^F"][0] == pytest.approx(lows["DFGLS^B"][1])
    assert lows["R_UT"][0] == pytest.approx(1 / lows["R_UT"][1])
    assert lows["R"][0] == pytest.approx(lows["R"][1])


def test_subsamples_follow_the_trim_exactly():
    assert Settings(trim=0.3).splits(90) == range(27, 64)
    assert Settings().gls_window_sizes(287) == range(57, 231)
    assert [Settings().lag_limit(length) for length in (155, 240, 500)] == [7, 12, 12]
