import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.baskets import us_sectors
from underlying.errors import InputError
from underlying.measures import trend
from underlying.measures.trend_mix import weighted_rules
from underlying.measures.trend_rules import clipped_mean
from underlying.trend.simulate import simulate_economy

ECONOMY = simulate_economy(seed=1, months=90, items=12)
BASKET = ECONOMY.changes, ECONOMY.weights, ECONOMY.headline


def error_against_last_year(estimate, headline, since):
    last_year = headline.rolling(12).mean()
    errors = pd.concat([estimate, last_year], axis=1).sub(last_year.shift(-12), axis=0)
    ours, theirs = (errors[since:].dropna() ** 2).mean()
    return np.sqrt(ours / theirs)


@settings(max_examples=6)
@given(st.integers(1, 89), st.integers(0, 99))
def test_no_later_month_changes_a_value(months, seed):
    rng = np.random.default_rng(seed)
    changes = ECONOMY.changes.mask(rng.random(ECONOMY.changes.shape) < 0.1)
    changes.iloc[:40, 0] = np.nan
    whole = trend(changes, ECONOMY.weights, ECONOMY.headline)
    known = changes[:months].dropna(axis=1, how="all")
    cut = trend(known, ECONOMY.weights[:months], ECONOMY.headline[:months])
    assert cut.to_numpy() == pytest.approx(whole[:months].to_numpy(), abs=1e-12)


@pytest.mark.parametrize("rate", [-0.2, 0.0, 40.0])
def test_steady_inflation_is_its_own_trend(rate):
    changes = 0 * ECONOMY.changes + rate
    assert trend(changes, ECONOMY.weights, changes.iloc[:, 0]).to_numpy() == pytest.approx(rate)


@pytest.mark.parametrize("kind", [{"level": 0.2}, {"level": 1.2, "devaluations": 0.025}])
def test_it_is_nearer_the_true_trend_than_the_last_twelve_months(kind):
    ratios = []
    for seed in range(20, 24):
        economy = simulate_economy(seed, **kind)
        ours = trend(economy.changes, economy.weights, economy.headline)
        gaps = [(e - economy.trend)["2003":] for e in (ours, economy.headline.rolling(12).mean())]
        ratios.append(np.linalg.norm(gaps[0]) / np.linalg.norm(gaps[1]))
    assert np.mean(ratios) < 0.9


def test_it_learns_to_be_slow_in_noise_and_quick_in_a_surge():
    noise = np.random.default_rng(0).normal(0.3, 0.3, 200)
    rates = pd.Series(noise + np.r_[np.zeros(185), np.linspace(0.3, 4, 15)])
    _, mix = weighted_rules(rates.to_frame("all"), pd.Series({"all": 1.0}), rates)
    gain = mix @ mix.columns.get_level_values("gain").to_numpy()
    assert mix.sum(axis=1).to_numpy() == pytest.approx(1)
    assert gain[150:185].mean() < 0.15 < 0.3 < gain.iloc[-1]


def test_a_clipped_mean_is_the_exponential_one_until_a_leap():
    calm = pd.DataFrame({"rate": 1 + 0.1 * (-1) ** np.arange(60)})
    assert clipped_mean(calm, 0.2).to_numpy() == pytest.approx(calm.ewm(alpha=0.2).mean())
    leap, step = calm.copy(), calm.copy()
    leap.loc[30] += 10
    step.loc[30:] += 10
    assert clipped_mean(leap, 0.2).max().item() < 1.15
    assert clipped_mean(step, 0.2).iloc[-1].item() == pytest.approx(11, abs=0.3)


def test_order_labels_and_the_weights_scale_do_not_matter():
    expected = trend(*BASKET)
    changes, weights, headline = (part.to_period("M")[::-1] for part in BASKET)
    found = trend(changes.iloc[:, ::-1], 1000 * weights.iloc[0], headline)
    assert found[::-1].to_numpy() == pytest.approx(expected.to_numpy())


def test_a_month_left_out_is_a_gap():
    month = ECONOMY.headline.index[50]
    blank = [part.copy() for part in BASKET]
    blank[0].loc[month] = blank[2].loc[month] = np.nan
    with_gap = trend(*blank)
    assert list(with_gap.index[with_gap.isna()]) == [month]
    assert trend(*(part.drop(month) for part in BASKET)).equals(with_gap.dropna())


def test_one_price_that_vanishes_or_explodes_hardly_moves_it():
    changes = ECONOMY.changes.copy()
    lightest = ECONOMY.weights.iloc[0].idxmin()
    changes.loc[changes.index[60:62], lightest] = [-100, 1e6]
    assert (trend(changes, *BASKET[1:]) - trend(*BASKET)).abs().max() < 0.02


def test_a_headline_of_other_months_is_refused():
    with pytest.raises(InputError, match="no rate in any month"):
        trend(*BASKET[:2], ECONOMY.headline.shift(400, freq="MS"))


def test_in_the_united_states_it_beats_the_last_twelve_months(real_data):
    basket = us_sectors(real_data)
    assert error_against_last_year(trend(*basket), basket.headline, "1990") < 0.9
