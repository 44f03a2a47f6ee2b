import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.stattools import adfuller

from benchmarks.persistence_plain import gls_residuals
from underlying.macro import build_panel, read_paths
from underlying.macro.spec_files import load_spec
from underlying.persistence import Settings, judge, level_shift_test, persistence_tests
from underlying.persistence.battery import ratio_readings, regression_readings
from underlying.persistence.ratio import summarise
from underlying.persistence.recursive import recursive_paths
from underlying.persistence.spec import PersistenceSpec


@pytest.fixture(scope="module")
def rates(real_data):
    store = read_paths([real_data / "long-prices"])
    specs = (load_spec("persistence", PersistenceSpec, name).spec for name in ("default", "paper"))
    return {name: s for spec in specs for name, s in build_panel(spec, store).values.items()}


def test_the_linked_index_keeps_each_bases_own_rates(rates, real_data):
    linked = rates["CPI"]
    assert linked.index[0] == pd.Timestamp("1982-02") and linked.notna().all()
    spans = {
        "1978-79": ("1982-02", "1987-01"),
        "1987": ("1987-02", "1994-01"),
        "1994": ("1994-02", "2004-12"),
        "2003": ("2005-01", "2026-01"),
    }
    for base, (first, last) in spans.items():
        (path,) = (real_data / "long-prices").glob(f"cpi_{base}base*")
        own = 100 * np.log(pd.read_csv(path, index_col=0, parse_dates=True).iloc[:, 0]).diff()
        assert list(linked[first:last]) == pytest.approx(list(own[first:last]))


@pytest.mark.parametrize(
    ("name", "length", "rise", "fall"),
    [
        ("CPIINF7879", 287, "2001-02", "1986-10"),
        ("CPIINF87", 215, "2001-02", "1994-05"),
        ("CPIINF94", 155, "2001-02", "1996-08"),
    ],
)
def test_break_dates_are_those_of_the_papers_table_2(rates, name, length, rise, fall):
    readings, _ = ratio_readings(rates[name], False, Settings())
    assert len(rates[name]) == length
    assert [f"{readings[k].break_month:%Y-%m}" for k in ("KL_1", "KL_1^-1")] == [rise, fall]


def test_the_longest_series_is_close_to_the_papers_tables(rates):
    # Not equal: our 2005 is linked from another base, and the paper does not state its lag rule.
    readings = ratio_readings(rates["CPIINF7879"], False, Settings())[0]
    readings |= regression_readings(rates["CPIINF7879"], False, Settings())[0]
    published = {"KS_1": 5.495, "KS_2": 1.846, "RS_1": 4.344, "RS_3": 0.989, "ADF^F": -4.735}
    assert {k: readings[k].value for k in published} == pytest.approx(published, rel=0.05)
    assert (readings["ADF^F"].break_month, readings["ADF^F"].lags) == (pd.Timestamp("1987-10"), 2)


def test_the_papers_cpiinf87_rows_with_a_constant_are_those_of_its_first_158_months(rates):
    """To the printed digit, which holds only if the last split is rounded up."""
    published = {
        "KS": [3.973, 1.769, 1.019, 1.834, 0.808, 0.431],
        "RS": [2.822, 1.571, 0.856, 1.607, 0.814, 0.426],
    }
    readings, _ = ratio_readings(rates["CPIINF87"][:158], False, Settings())
    for name, values in published.items():
        ours = [readings[f"{name}_{n}{side}"].value for side in ("", "^-1") for n in (1, 2, 3)]
        assert ours == pytest.approx(values, abs=0.001)


@pytest.mark.parametrize(
    ("trend", "month", "published"), [(False, "1987-10", -4.735), (True, "1995-04", -7.319)]
)
def test_the_papers_adf_holds_back_13_lags_where_it_uses_two(rates, trend, month, published):
    series = rates["CPIINF7879"][13 - 2 :]
    settings = Settings(lag_rule="fixed", max_lags=2)
    path = recursive_paths(series.to_numpy()[:, None], trend, settings)["ADF^F"]
    assert path.t_ratios[path.sizes == len(series[:month])] == pytest.approx(published, abs=0.001)


@pytest.mark.parametrize(
    ("name", "trend", "month", "lags", "published"),
    [
        ("CPIINF7879", False, "1987-10", 2, -4.575),
        ("CPIINF7879", True, "1995-04", 2, -7.360),
        ("CPIINF87", False, "1993-11", 7, -4.532),
        ("CPIINF87", True, "1996-05", 3, -6.593),
    ],
)
def test_the_papers_dfgls_holds_back_13_lags_too(rates, name, trend, month, lags, published):
    window = gls_residuals(rates[name][:month].to_numpy(), len(rates[name]), trend)
    statistic = adfuller(window[13 - lags :], lags, "n", autolag=None, result_object=False)[0]
    assert statistic == pytest.approx(published, abs=0.001)


def test_the_papers_repeated_kl_values_are_those_of_the_scale_factor_alone():
    first = np.asarray(Settings().splits(155))[:, None]
    bare = summarise(np.stack([(first / (155 - first)) ** 2] * 3))
    published = {"KL_1^-1": 16.188, "KL_2^-1": 2.708, "KL_3^-1": 4.433}
    assert {k: bare[k].item() for k in published} == pytest.approx(published, rel=0.05)


def test_the_shift_in_consumer_prices_is_dated_by_the_liras_fall_in_december_2021(rates):
    assert level_shift_test(rates["CPI_2005"]).shift_month == pd.Timestamp("2021-11")


def test_regression_the_verdict_on_consumer_prices_since_2005_is_the_manuals(rates):
    """Our own output, pinned so that the manual is rewritten if it moves. No outside truth."""
    verdict = judge(persistence_tests(rates["CPI_2005"]))
    assert (verdict.finding, verdict.break_month.year) == ("rose", 2021)
    assert "level_shift" in [note.kind for note in verdict.notes]
