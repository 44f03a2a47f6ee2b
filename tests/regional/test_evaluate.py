import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from statsmodels.tsa.stattools import kpss

from tests.regional.panels import draw, neighbours
from underlying.errors import EstimationError
from underlying.regional import evaluate
from underlying.regional.estimate import fit_starma
from underlying.regional.evaluate import Plan, compare, score
from underlying.regional.model import Starma
from underlying.regional.rivals import last_year
from underlying.regional.search import choose_differences
from underlying.regional.spec import Model

WEIGHTS = neighbours(5, 1)
MODEL = Starma.of_order(1, 0, 1)
PANEL = draw(MODEL, [0.2, 0.0, 0.85], WEIGHTS, 240, correlation=0)
SHARES = pd.Series([4.0, 3, 1, 1, 1], PANEL.columns)
SEASON = np.sin(np.arange(240) * np.pi / 6)


def choose(panel):
    return fit_starma(panel, WEIGHTS, MODEL)


@pytest.fixture(scope="module")
def forecasts():
    return compare(PANEL, SHARES, choose, Plan(120, [1, 3], 120, 12)).forecasts


def test_forecasts_and_outcomes_are_lined_up(forecasts):
    rows = forecasts[forecasts["origin"] == PANEL.index[129]].set_index(["model", "horizon"])
    intercept, own, near = choose(PANEL[:120]).coefficients
    latest = PANEL.iloc[129].to_numpy()
    expected = intercept + own * latest + near * WEIGHTS.matrices[1] @ latest
    rows = rows.sort_index(kind="stable")
    assert rows.loc[("STARMA", 1), "forecast"].tolist() == pytest.approx(
        [*expected, expected @ SHARES / 10]
    )
    assert rows.loc[("VAR", 3), "actual"].tolist()[:5] == pytest.approx(PANEL.iloc[132].tolist())
    naive = rows.loc[("Last year's mean", 3), "forecast"].tolist()[:5]
    assert naive == pytest.approx(PANEL[118:130].mean().tolist())
    design = np.c_[np.ones(119), PANEL[:119]]
    var = np.r_[1, latest] @ np.linalg.lstsq(design, PANEL[1:120])[0]
    assert rows.loc[("VAR", 1), "forecast"].tolist()[:5] == pytest.approx(var)


def test_the_true_model_wins_and_its_intervals_cover(forecasts):
    table = score(forecasts).set_index(["scope", "horizon", "model"]).sort_index()
    first = table.loc["regions", 1]
    assert first.loc["STARMA", "rmse"] == pytest.approx(1, abs=0.08)
    assert first.loc["STARMA", "coverage_pct"] == pytest.approx(90, abs=4)
    assert (first["rmse_ratio"].drop("STARMA") > 1).all()
    assert first.loc["ARMA by region", "p_value"] < 0.01
    assert set(table.loc["total", 3]["n_origins"]) == {118}


def test_no_forecast_sees_a_later_period_even_through_seasonal_adjustment():
    def run(rates):
        def adjusted_until(period):
            known = rates[:period]
            return known - known.groupby(known.index.month).transform("mean") + known.mean()

        return compare(rates, SHARES, choose, Plan(16, [1], 16, 12), adjusted_until).forecasts

    rates = PANEL.add(5 * SEASON, axis=0)
    before, after = run(rates), run(rates.add(np.where(np.arange(240) > 234, 9.0, 0), axis=0))
    unaffected = before["origin"] <= PANEL.index[234]
    assert before["forecast"][unaffected].equals(after["forecast"][unaffected])
    assert not np.allclose(before["forecast"][~unaffected], after["forecast"][~unaffected])
    outcomes = before.query("model == 'STARMA' and region == 'R00'")["actual"].to_numpy()
    assert outcomes == pytest.approx(PANEL["R00"].iloc[-16:].to_numpy(), abs=1)


def test_failed_refits_and_unfit_rivals_are_noted():
    def once(panel):
        if len(panel) > 40:
            raise EstimationError("Too explosive.")
        return choose(panel)

    twins = PANEL[:60].assign(R04=PANEL["R03"])
    result = compare(twins, SHARES, once, Plan(20, [1], 10, 12))
    assert any("earlier model was kept. Too explosive." in note for note in result.notes)
    assert any(note.startswith("VAR is left out") for note in result.notes)
    assert "VAR" not in set(result.forecasts["model"])
    assert result.forecasts["origin"].nunique() == 20


def test_intervals_follow_a_rise_in_volatility(monkeypatch):
    monkeypatch.setattr(evaluate, "RIVALS", {})
    wilder = PANEL - PANEL.mean()
    wilder.iloc[170:] *= 4

    def coverage(decay):
        table = score(compare(wilder, SHARES, choose, Plan(70, [1], 70, 12, 0.9, decay)).forecasts)
        return table.query("scope == 'regions' and model == 'STARMA'")["coverage_pct"].item()

    assert coverage(1.0) < 45 and 80 < coverage(0.9) < 95


@pytest.mark.filterwarnings("ignore:The test statistic is outside", "ignore::FutureWarning")
def test_differences_follow_the_kpss_test_of_statsmodels():
    rng = np.random.default_rng(0)
    panels = [pd.DataFrame(lfilter([1], [1, -0.8], rng.normal(size=(3, 99))).T) for _ in range(40)]
    expected = [kpss(panel.mean(axis=1), nlags=2)[1] < 0.05 for panel in panels]
    assert [choose_differences(panel) for panel in panels] == expected
    assert 5 < sum(expected) < 35


def test_each_window_chooses_its_differencing_for_the_rivals_too(monkeypatch):
    rates = draw(MODEL, [0.2, 0.0, 0.2], WEIGHTS, 160).add(np.arange(-80, 80).clip(0) / 5, axis=0)
    settings, given = Model(ar=[1], ma=[0], space=[1], differences="auto"), []

    def rival(panel, task):
        given.append(task.differences)
        return last_year(panel, task)

    monkeypatch.setattr(evaluate, "RIVALS", {"Spy": rival})
    compare(rates, SHARES, lambda z: settings.search(z, WEIGHTS).best, Plan(80, [1], 70, 12))
    assert given == [0, 1]
    assert settings.search(rates, WEIGHTS).best.model.intercept == "none"
