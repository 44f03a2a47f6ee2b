import numpy as np
import pytest
import statsmodels.api as sm
from scipy.signal import lfilter

from underlying.errors import EstimationError
from underlying.persistence import (
    Nulls,
    Settings,
    judge,
    level_shift,
    level_shift_test,
    persistence_tests,
)
from underlying.persistence.study import study

QUICK = Settings(bootstrap_draws=199)
LATE = np.arange(150) >= 100


def shifted(noise):
    """One persistence throughout, with a higher level and volatility after 2013-04."""
    return lfilter([1], [1, -0.5], noise * (1 + LATE)) + 6 * LATE


def regression(part, trend, lags):
    steps = np.diff(part)
    past = [steps[lags - 1 - lag : -lag] for lag in range(1, lags)]
    fixed = np.vander(np.arange(len(part) - lags), 1 + trend)
    return sm.OLS(part[lags:], np.column_stack([part[lags - 1 : -1], *past, fixed]))


@pytest.mark.parametrize("trend", [False, True])
def test_the_date_and_the_statistic_are_those_of_separate_regressions(noise, trend):
    values = np.r_[noise[:80], noise[80:].cumsum()]

    def likelihood(split):
        return sum(regression(part, trend, 1).fit().llf for part in np.split(values, [split]))

    split = level_shift._likeliest_split(values[:, None], trend, 15)
    assert split == max(range(15, 136), key=likelihood)
    fits = [regression(part, trend, 3).fit(cov_type="HC0") for part in np.split(values, split)]
    (before, after), statistic = level_shift._compare(values[:, None], split, trend, 3)
    assert [before.item(), after.item()] == pytest.approx([fit.params[0] for fit in fits])
    assert statistic == pytest.approx((after - before) / np.hypot(*(fit.bse[0] for fit in fits)))


def test_a_shift_is_dated_and_seldom_taken_for_a_change_in_persistence(monthly):
    draws = np.random.default_rng(0).standard_normal((100, 150))
    season = 2 * np.sin(np.arange(150) * np.pi / 6)
    tests = [level_shift_test(monthly(shifted(row) + season), False, QUICK) for row in draws]
    # Five are expected, and more than eleven would occur less than one time in a hundred.
    assert sum(test.p_value <= 0.05 for test in tests) <= 11
    assert np.median([test.p_value for test in tests]) == pytest.approx(0.5, abs=0.15)
    assert sum(f"{test.shift_month:%Y-%m}" == "2013-04" for test in tests) > 50


def test_a_unit_root_is_confirmed_in_its_own_direction(monthly, rising):
    rise, fall = (level_shift_test(s, False, QUICK) for s in (rising, monthly(rising.values[::-1])))
    assert rise.confirms("rise") and not rise.confirms("fall")
    assert fall.confirms("fall") and not fall.confirms("rise")
    assert rise.persistence_before < 0.3 and rise.persistence_after > 0.8


def test_only_the_shift_is_marked_as_one(monthly, noise, rising, quick_nulls):
    for series, is_shift in ((monthly(shifted(noise)), True), (rising, False)):
        verdict = judge(persistence_tests(series, False, quick_nulls))
        assert verdict.finding == "rose"
        assert ("level_shift" in [note.kind for note in verdict.notes]) == is_shift


def test_level_and_unit_change_nothing(rising):
    first, moved = (level_shift_test(s, False, QUICK) for s in (rising, 1e4 + rising / 100))
    assert (moved.shift_month, moved.p_value) == (first.shift_month, first.p_value)
    assert moved.statistic == pytest.approx(first.statistic, rel=1e-5)


def test_a_flat_stretch_is_refused(rising):
    with pytest.raises(EstimationError, match="of rents is flat or repeats"):
        level_shift_test(rising.mask(rising.index < "2006-10", 2.0).rename("rents"))


def test_a_flat_end_leaves_the_other_tests_and_says_so(rising):
    flat = rising.mask(rising.index < rising.index[len(rising) // 8], 2.0)
    tables = study({"rents": flat}, Nulls(QUICK))
    assert tables.level_shifts.empty and len(tables.verdicts) == 2
    assert "shift_untested" in set(tables.notes["kind"])
