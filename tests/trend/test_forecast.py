import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from underlying.errors import InputError
from underlying.trend.forecast import forecast_annual

SEASONS = np.array([1.5, 0.2, -0.4, 0.1, -0.6, -0.3, 0.4, -0.2, 0.3, 0.5, -0.5, -1.0])


def rates(noise):
    """The published headline, the adjusted one and their trend of 2 log points a month."""
    months = pd.date_range("1900-01", periods=len(noise), freq="MS")
    logs = 2 + noise + SEASONS[months.month - 1], 2 + noise, 2 + 0 * noise
    return [pd.Series(100 * np.expm1(one / 100), months) for one in logs]


def test_with_no_surprise_ahead_the_forecast_is_the_outcome():
    noise = np.zeros(77)
    noise[57] = 9
    published, adjusted, trend = rates(noise)
    index = (1 + published / 100).cumprod()
    outcome = 100 * (index / index.shift(12) - 1)[65:]
    rows = forecast_annual(published[:65], adjusted[:65], trend[:65])
    assert rows["annual_pct"].to_numpy() == pytest.approx(outcome.to_numpy())
    assert rows["annual_pct"].diff().idxmin() == 5, "the leap leaves the annual rate"
    assert rows.filter(like="_pp").sum(axis=1).to_numpy() == pytest.approx(outcome.to_numpy())


def test_under_white_noise_the_intervals_are_the_normal_ones():
    noise = np.random.default_rng(0).normal(0, 0.3, 3000)
    noise[-150:] = 0.3 * np.sqrt(2 / np.pi) * (-1) ** np.arange(150)
    logs = 100 * np.log1p(forecast_annual(*rates(noise)) / 100)
    for infix, coverage in (("", 0.9), ("_70", 0.7), ("_50", 0.5)):
        margin = norm.ppf(0.5 + coverage / 2) * 0.3 * np.sqrt(np.arange(1, 13))
        found = logs[f"upper{infix}_pct"] - logs["annual_pct"]
        assert found.to_numpy() == pytest.approx(margin, rel=0.12)


def test_turmoil_widens_the_intervals():
    noise = np.random.default_rng(1).normal(0, 0.3, 200)
    calm = forecast_annual(*rates(noise))
    stormy = forecast_annual(*rates(noise * np.repeat([1, 6], [190, 10])))
    widths = [rows["upper_pct"] - rows["lower_pct"] for rows in (calm, stormy)]
    assert (widths[1] > 2 * widths[0]).all()


def test_a_short_record_gives_no_interval_and_a_shorter_no_forecast():
    noise = np.random.default_rng(2).normal(0, 0.3, 30)
    rows = forecast_annual(*rates(noise))
    assert rows["annual_pct"].notna().all()
    assert rows["lower_pct"].isna().all()
    with pytest.raises(InputError, match="last twelve months"):
        forecast_annual(*rates(noise[:11]))
