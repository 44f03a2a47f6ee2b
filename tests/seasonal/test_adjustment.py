"""All series here are simulated, with a known seasonal pattern."""

import numpy as np
import pandas as pd
import pytest

from underlying.errors import EstimationError, InputError
from underlying.seasonal import Options, adjust, adjust_panel, tramoseats
from underlying.seasonal.calendar import day_counts, turkish_regressors
from underlying.seasonal.indirect import adjust_indirectly

MONTHS = pd.date_range("2010-01", "2021-06", freq="MS")
DECEMBER = pd.Timestamp("2020-12")
PATTERN = np.exp(0.04 * np.sin(2 * np.pi * MONTHS.month / 12))


def trend(seed=0):
    steps = np.random.default_rng(seed).normal(0.008, 0.004, len(MONTHS))
    return pd.Series(100 * np.exp(steps.cumsum()), MONTHS)


def miss(adjusted, truth):
    return 100 * np.log(adjusted / truth).diff().std()


def test_a_known_pattern_is_removed_and_a_known_outlier_found(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    truth = trend() * np.where(MONTHS >= "2016-04", 1.1, 1)
    result = adjust(truth * PATTERN)
    fit = result.spans[0].fit
    assert miss(result.adjusted, truth) < 0.2 < 1 < miss(truth * PATTERN, truth)
    assert fit.has_seasonality
    assert min(fit.qs_p_value, fit.f_p_value) > 0.05
    assert ("LS", pd.Timestamp("2016-04")) in [(o.kind, o.period) for o in fit.outliers]
    assert list(tmp_path.iterdir()) == []
    assert capfd.readouterr() == ("", "")


def test_it_equals_pydemetras_own_interface():
    import pydemetra

    series = trend() * PATTERN
    ours = adjust(series).adjusted
    theirs = pydemetra.tramoseats_fast(series.to_period("M"), "rsafull")["final"]["sa"]["data"]
    np.testing.assert_allclose(ours, np.asarray(theirs)[: len(ours)], rtol=1e-12)


def test_quarters_are_adjusted():
    truth = trend().resample("QS").first()
    seasonal = truth * np.where(truth.index.quarter == 3, 1.08, 1)
    assert miss(adjust(seasonal).adjusted, truth) < 0.5


def test_short_and_constant_series_pass_through_with_the_reason():
    panel = pd.DataFrame({"short": trend()["2019-06":], "flat": pd.Series(5.0, MONTHS)})
    results = adjust_panel(panel)
    assert "under 3 years" in results["short"].spans[0].reason
    assert "unchanged in 99%" in results["flat"].spans[0].reason
    for name in panel:
        pd.testing.assert_series_equal(results[name].adjusted, panel[name])


def test_a_failed_search_falls_back_to_the_airline_model_and_says_so_all_year(monkeypatch):
    real = tramoseats.identify

    def broken(series, frequency, shifts, regressors, airline):
        if not airline:
            raise EstimationError("the search failed")
        return real(series, frequency, shifts, regressors, airline)

    monkeypatch.setattr(tramoseats, "identify", broken)
    options = Options(DECEMBER, models={})
    for _ in range(2):
        span = adjust(trend() * PATTERN, options=options).spans[0]
        assert (span.fit.arima, span.reason) == (
            "(0,1,1)(0,1,1)",
            "airline model, because the search failed",
        )


def test_a_long_gap_splits_the_series_and_a_short_one_does_not():
    series = trend() * PATTERN
    series["2012-03":"2012-04"] = series["2016-01":"2016-11"] = np.nan
    result = adjust(series)
    assert [f"{span.first:%Y-%m}" for span in result.spans] == ["2010-01", "2016-12"]
    assert result.adjusted.isna().equals(series.isna())


def test_excluded_changes_do_not_inform_the_model():
    excluded = pd.Series((MONTHS >= "2017-05") & (MONTHS <= "2018-05"), MONTHS)
    series = trend() * PATTERN
    free = series.copy()
    free["2017-05":"2018-04"] = 0.03
    outside = (MONTHS < "2017-05") | (MONTHS >= "2018-05")
    one, other = adjust(series, excluded).adjusted, adjust(free, excluded).adjusted
    np.testing.assert_array_equal(one[outside], other[outside])
    assert miss(other["2018-05":], trend()["2018-05":]) < 0.3


def test_the_annual_policy_keeps_decembers_model_and_finds_recent_outliers():
    series = trend(3) * PATTERN * np.where(MONTHS >= "2021-03", 1.15, 1)
    models = {}
    december = adjust(series[:DECEMBER], options=Options(DECEMBER, models=models))
    warm = adjust(series, options=Options(DECEMBER, models=models))
    cold = adjust(series, options=Options(DECEMBER))
    span = warm.spans[0]
    assert (span.fit.arima, span.identified_until) == (december.spans[0].fit.arima, DECEMBER)
    assert ("LS", pd.Timestamp("2021-03")) in [(o.kind, o.period) for o in span.fit.outliers]
    assert len(models) == 1
    pd.testing.assert_series_equal(warm.adjusted, cold.adjusted, check_exact=True)


@pytest.mark.parametrize("until", [None, DECEMBER])
def test_a_known_ramadan_effect_is_kept_and_removed(until):
    regressors = turkish_regressors()
    series = trend() * PATTERN * np.exp(0.001 * regressors["ramadan"][MONTHS])
    result = adjust(series, options=Options(until, regressors))
    effects = {effect.kind: effect.coefficient for effect in result.spans[0].fit.calendar}
    assert effects["ramadan"] == pytest.approx(0.001, rel=0.15)
    assert len(effects) < regressors.shape[1]
    assert miss(result.adjusted, trend()) < 0.25


def test_the_calendar_of_2024():
    counts = day_counts().loc["2024"]
    assert counts.loc["2024-04-01", "ramadan_feast"] == 3
    assert counts.loc["2024-06-01", "sacrifice_feast"] == 4
    assert counts["ramadan"]["2024-03":"2024-04"].tolist() == [21, 9]
    # 22 weekdays, less the feast's three and a half and 23 April.
    assert counts.loc["2024-04-01", "working_days"] == 17.5


def test_working_days_follow_turkstats_regressor(real_data):
    path = next(real_data.glob("cpi-reference/*calendar*"))
    theirs = pd.read_excel(path, sheet_name=1, index_col=0, engine="calamine").iloc[:, 3]
    assert turkish_regressors()["working_days"]["2005":"2027"].corr(theirs) > 0.99


def test_indirect_adjustment_removes_exactly_the_groups_seasonality():
    adjusted = pd.DataFrame({"a": trend(1), "b": trend(2)})["2020-12":]
    groups = adjusted.assign(a=adjusted["a"] * np.where(adjusted.index.month == 3, 1.2, 1))
    weights = pd.DataFrame({"a": 25.0, "b": 75.0}, [2020, 2021])
    total, truth = (frame / frame.iloc[0] @ weights.iloc[0] for frame in (groups, adjusted))
    np.testing.assert_allclose(adjust_indirectly(total, groups, adjusted, weights), truth)


def test_a_series_with_a_skipped_row_is_refused():
    with pytest.raises(InputError, match="a row for every month"):
        adjust(trend().drop(MONTHS[5]))


@pytest.mark.parametrize("kind", [object, "boolean", float])
def test_a_gap_in_the_mask_excludes_nothing(kind):
    levels, one_month = (trend() * PATTERN).to_frame("x"), pd.Series(True, MONTHS[[50]])
    sparse, full = one_month.reindex(MONTHS), one_month.reindex(MONTHS, fill_value=False)
    found = adjust_panel(levels, sparse.astype(kind).to_frame("x"))["x"]
    assert found.spans[0].fit
    assert found.adjusted.equals(adjust(levels["x"], full).adjusted)


def test_the_end_of_identification_may_be_finer_than_the_dates():
    series = (trend() * PATTERN).set_axis(MONTHS.as_unit("s"))
    ends = (DECEMBER, DECEMBER.to_period("M").end_time)
    plain, fine = (adjust(series, options=Options(end)).adjusted for end in ends)
    assert fine.equals(plain)
