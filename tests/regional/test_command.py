"""The command from end to end, on simulated prices."""

import json

import numpy as np
import pandas as pd
import pytest

from tests.helpers import query, underlying
from tests.regional.panels import draw, neighbours, scattered
from tests.regression import assert_results_follow_versions
from tests.sources.servers import EVDS_KEY, Services
from underlying.demo import simulate_basket
from underlying.macro import simulated_csv
from underlying.macro.spec_files import load_spec
from underlying.regional import demo
from underlying.regional.model import Starma
from underlying.regional.spec import RegionalSpec

QUICK = """
[model]
ar = [1]
ma = [0]
space = [1]
covariance = "scalar"
[evaluation]
periods = 0
"""
PLACES = scattered(6)
RATES = draw(Starma.of_order(1, 0, 1), [0.5, 0.3, 0.4], neighbours(6, 1), 72)
PRICES = 100 * np.exp(RATES.cumsum() / 100).rename_axis("date")


def run_on(folder, prices=PRICES, places=PLACES, settings='[weights]\nmethod = "nearest"\n'):
    prices.to_csv(folder / "prices.csv")
    places.to_csv(folder / "places.csv", index_label="region")
    head = f'subject = "rents"\nseries = {json.dumps(list(PRICES))}\n'
    (folder / "mine.toml").write_text(f'{head}[locations]\nfile = "places.csv"\n{QUICK}{settings}')
    arguments = "--from", folder / "prices.csv", "--spec", folder / "mine.toml"
    return underlying("regional", *arguments, "--home", folder / "home")


def run_on_evds(folder, monkeypatch, shipped, series, adjusted):
    """A shipped spec, with only one region seasonally adjusted, to save time."""
    one = f'series = [{{name = "{adjusted}", seasonal = true}}]\n[defaults]\nseasonal = false'
    (folder / "quick.toml").write_text(f'extends = "{shipped}"\n{one}{QUICK}')
    basket = simulate_basket(0, 20, first_month="2025-01", last_month="2026-03", base_year=2025)
    with Services(basket) as services:
        services.evds_series = {code: (levels, None) for code, levels in series.items()}
        for variable, value in (services.environment | {"EVDS_API_KEY": EVDS_KEY}).items():
            monkeypatch.setenv(variable, value)
        result = underlying("regional", "--spec", folder / "quick.toml", "--home", folder / "home")
    assert result.status == 0, result.text
    return result


def test_the_demo_finds_its_own_process_and_reaches_the_bulletin(tmp_path):
    result = underlying("regional", "--demo", "--home", tmp_path)
    assert result.status == 0, result.text
    assert "SIMULATED" in result.out and "STARMA(1,1,1,1), chosen by BIC" in result.out
    assert_results_follow_versions(tmp_path, "regional", ["regional"])
    terms = query(tmp_path, "from mart.regional_coefficients order by part, space_lag")
    truth = demo.COEFFICIENTS[[1, 2, 0, 3, 4]]
    assert ((terms["estimate"] - truth).abs() < 3 * terms["std_error"]).all()
    shares = query(tmp_path, "select share_pct from mart.regional_shares order by region")
    assert shares["share_pct"].to_numpy() == pytest.approx(np.arange(1, 27) / 3.51, abs=0.01)
    scores = query(
        tmp_path, "from mart.regional_evaluation where scope = 'regions' and horizon = 1"
    )
    assert len(scores) == 5 and scores.loc[scores["rmse_pp"].idxmin(), "model"] == "STARMA"
    for language, words in (("en", "Simulated prices: forecast"), ("tr", "Simüle fiyatlar: ")):
        page = tmp_path / f"{language}.html"
        underlying("report", "--home", tmp_path, "--language", language, "--out", page)
        assert words in page.read_text("utf-8")


def test_regional_cpi_comes_from_evds_and_loses_its_season(tmp_path, monkeypatch):
    spec = load_spec("regional", RegionalSpec).spec
    months = pd.date_range("2003-01", "2022-04", freq="MS")
    truth, season = demo.simulate_indices(spec, months), np.exp(0.03 * np.sin(months.month / 2))
    served = {code: levels * season.to_numpy() for code, levels in truth.items()}
    result = run_on_evds(tmp_path, monkeypatch, "default", served, "TRB2")
    assert "consumer prices in 26 regions, 2003-02 to 2022-04" in result.out
    van = query(tmp_path / "home", "from mart.regional_panel where region = 'TRB2' order by period")
    expected = 100 * np.diff(np.log(truth["TP.FG.TS24"]))
    assert np.std(van["rate_pct"] - expected) < np.std(van["unadjusted_rate_pct"] - expected) / 4
    periods = query(tmp_path / "home", "select distinct period from mart.regional_forecasts")
    assert sorted(periods["period"]) == list(pd.date_range("2022-05", "2023-04", freq="MS"))


def test_the_papers_provinces_are_linked_across_bases_into_56_quarters(tmp_path, monkeypatch):
    spec = load_spec("regional", RegionalSpec, "tunay-2010").spec
    truth = demo.simulate_indices(spec, pd.date_range("1995-01", "2010-12", freq="MS"))
    served = {
        code: levels["2003":] / 40 if ".TS" in code else levels[:"2004"]
        for code, levels in truth.items()
    }
    result = run_on_evds(tmp_path, monkeypatch, "tunay-2010", served, "Konya")
    assert "19 regions, 1995-Q2 to 2009-Q1" in result.out
    assert "Adana and İçel have the same rate" in result.out
    rows = query(tmp_path / "home", "from mart.regional_panel order by period")
    assert len(rows) == 1064
    expected = 100 * np.diff(np.log(truth["TP.FG.KONYA"].resample("QS").mean()))[:56]
    konya = rows[rows["region"] == "Konya"]["unadjusted_rate_pct"]
    assert konya.to_numpy() == pytest.approx(expected, abs=1e-4)
    periods = query(tmp_path / "home", "select distinct period from mart.regional_forecasts")
    assert sorted(periods["period"]) == list(pd.date_range("2009-04", "2010-01", freq="QS"))


def test_a_users_panel_places_and_matrix_give_the_pooled_regression(tmp_path):
    matrix = pd.DataFrame(neighbours(6, 1).matrices[1], PLACES.index, PLACES.index)
    (7 * matrix[::-1]).to_csv(tmp_path / "trade.csv")
    result = run_on(tmp_path, settings='[weights]\nmethod = "matrices"\nfiles = ["trade.csv"]')
    assert result.status == 0, result.text
    assert "Rents: forecasts" in result.out and "weighs the regions equally" in result.out
    assert "weighs the regions equally" in (tmp_path / "home" / "bulletin.html").read_text("utf-8")
    z, w = RATES.to_numpy()[1:], matrix.to_numpy()
    design = np.c_[np.ones(z[1:].size), z[:-1].ravel(), (z[:-1] @ w.T).ravel()]
    constant, own, near = np.linalg.lstsq(design, z[1:].ravel())[0]
    expected = constant + own * z[-1] + near * w @ z[-1]
    sql = "select forecast_pct from mart.regional_forecasts where horizon = 1 order by region"
    found = query(tmp_path / "home", sql)["forecast_pct"]
    assert found.tolist() == pytest.approx([*expected, expected.mean()])


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        ({"prices": PRICES.drop(columns="R03")}, "R03"),
        ({"prices": PRICES.assign(R02=PRICES["R02"].drop("2002-05-01"))}, "R02 lacks 2 of its"),
        ({"prices": PRICES.assign(R05=PRICES["R05"][:-1])}, "from 2005-12 to 2005-12"),
        ({"places": PLACES.drop("R04")}, "R04 has no location"),
    ],
)
def test_a_gate_stops_an_incomplete_panel(tmp_path, damage, message):
    result = run_on(tmp_path, **damage)
    assert result.status == 1 and message in result.text
    assert not (tmp_path / "home" / "warehouse.duckdb").exists()


def test_a_short_panel_and_a_rival_that_it_cannot_bear_are_reported(tmp_path):
    (tmp_path / "short.toml").write_text(
        'extends = "default"\nstart = "2020-04"\n[defaults]\nseasonal = false\n'
        + QUICK.replace("periods = 0", "periods = 2")
    )
    spec = load_spec("regional", RegionalSpec).spec
    series = demo.simulate_indices(spec, pd.date_range("2020-03", "2022-04", freq="MS"))
    del series[spec.national.code]
    (tmp_path / "prices.csv").write_bytes(simulated_csv(series))
    arguments = "--from", tmp_path / "prices.csv", "--spec", tmp_path / "short.toml"
    result = underlying("regional", *arguments, "--home", tmp_path / "home")
    assert result.status == 0, result.text
    assert "too short for Levin-Lin-Chu" in result.out and "VAR is left out" in result.out
