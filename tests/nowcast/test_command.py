import re

import numpy as np
import pandas as pd
import pytest

from assets.studies.nowcast import PIPELINE
from dagster_project.runs.writer import GateError
from tests import helpers
from tests.helpers import query, underlying
from tests.regression import assert_results_follow_versions
from underlying.errors import InputError
from underlying.macro import build_panel, parse_spec, read_paths, simulated_csv
from underlying.macro.panel import assemble
from underlying.macro.spec_files import load_spec
from underlying.nowcast import current
from underlying.nowcast.history import datasets, datasets_on
from underlying.nowcast.replay import replay_days
from underlying.nowcast.spec import NowcastSpec
from underlying.warehouse.home import Home
from underlying.warehouse.run import Request

SPEC = """
path_months = 1
[evaluation]
start = "2025-Q1"
forecasts = "institutions.csv"
[[series]]
name = "SIM.GDP.SA"
role = "target"
frequency = "quarterly"
transform = "pct"
lag_days = 62
[[series]]
name = "SIM.INDUSTRY.SA"
label = "Industry [all]"
transform = "log_diff"
lag_days = 42
[estimation]
tolerance = 1e-4
"""
QUARTERLY_INDICATOR = """
[[series]]
name = "Cars"
code = "SIM.CARS.SA"
frequency = "quarterly"
transform = "log_diff"
lag_days = 12
"""


def offer(folder, series, spec=SPEC):
    (folder / "data.csv").write_bytes(simulated_csv(series))
    (folder / "mine.toml").write_text(spec)
    (folder / "institutions.csv").write_text(
        "institution,published,year,growth_pct\nIMF,2025-04-22,2025,2.7"
    )
    return Request((folder / "data.csv",), spec=str(folder / "mine.toml"))


def build(folder, request):
    return helpers.build(Home(folder / "home"), PIPELINE, request)


def run(folder, *arguments):
    result = underlying(*arguments, "--home", folder / "home")
    assert result.status == 0, result.text
    return result.out


def test_a_users_own_spec_is_nowcast_evaluated_and_reported(tmp_path, economy):
    request = offer(tmp_path, economy[1], SPEC + QUARTERLY_INDICATOR)
    given = ("nowcast", "--from", str(request.paths[0]), "--spec", request.spec)
    printed = run(tmp_path, *given)
    backcast = "select growth_pct from mart.nowcast_quarters where kind = 'backcast'"
    growth = query(tmp_path / "home", backcast).squeeze()
    assert f"quarter, 2025 Q3 Backcast {growth:.2f}" in " ".join(printed.split())
    assert "Cars 2025 Q3" in " ".join(printed.split())
    assert "SIMULATED" in printed
    assert "Industry [all]" in printed
    assert "2025 Q1 – 2025 Q2" in run(tmp_path, *given, "--evaluate")
    assert_results_follow_versions(tmp_path / "home", "nowcast", ["nowcast"])
    assert_results_follow_versions(tmp_path / "home", "nowcast_evaluation", ["nowcast_evaluation"])
    run(tmp_path, "report", "--language", "tr", "--out", str(tmp_path / "page.html"))
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "2025 Ç3 tahmininin seyri" in page
    assert re.search(r"Cars(<[^>]*>|\s)*2025 Ç3", page)
    assert "Köprü denklemleri" in page


def test_a_fit_that_has_not_converged_is_not_published(tmp_path, economy):
    with pytest.raises(GateError, match=r"had not converged after \d+ passes.*max_iterations"):
        build(tmp_path, offer(tmp_path, economy[1], SPEC + "max_iterations = 3"))
    assert not (tmp_path / "home" / "warehouse.duckdb").exists()


def test_parts_that_miss_the_change_are_not_published(tmp_path, economy, monkeypatch):
    whole = current.news_tables
    monkeypatch.setattr(
        current, "news_tables", lambda readings: {n: t[1:] for n, t in whole(readings).items()}
    )
    with pytest.raises(GateError, match="miss the change"):
        build(tmp_path, offer(tmp_path, economy[1]))


def test_an_absurd_estimate_is_not_published(tmp_path, economy):
    gdp = economy[1]["SIM.GDP.SA"]
    series = economy[1] | {"SIM.GDP.SA": gdp * 1.5 ** np.arange(len(gdp))}
    with pytest.raises(GateError, match="puts growth at 5"):
        build(tmp_path, offer(tmp_path, series))


def test_a_late_release_and_a_short_series_warn(tmp_path, economy):
    series = economy[1] | {"SIM.GDP.SA": economy[1]["SIM.GDP.SA"][:-1]}
    spec = SPEC + '[[series]]\nname = "SIM.SHARES"\ntransform = "diff"\nstart = "2025-01"'
    warnings = " ".join(build(tmp_path, offer(tmp_path, series, spec)).warnings)
    assert "next value was due on 2025-08-31" in warnings
    assert "SIM.SHARES is left out (too short: 8 values" in warnings


def test_a_factor_that_misses_gdp_warns_with_the_remedy(tmp_path, economy):
    rng, months = np.random.default_rng(7), economy[1]["SIM.SHARES"].index
    inflation = rng.normal(0, 1, len(months))
    prices = {
        f"P{i}": pd.Series(100 + (inflation + rng.normal(0, 0.3, len(months))).cumsum(), months)
        for i in range(4)
    }
    spec = SPEC + "".join(f'[[series]]\nname = "{name}"\ntransform = "diff"\n' for name in prices)
    warnings = " ".join(build(tmp_path, offer(tmp_path, economy[1] | prices, spec)).warnings)
    assert re.search(
        r"explain only \S+ of the variance .* follows P\d, P\d, P\d.*`blocks`", warnings
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("tolerance = 1e-4", 'blocks = ["real"]', "block 'real' needs 2 monthly series"),
        ("lag_days = 42", 'blocks = ["soft"]', "add it to estimation.blocks"),
        ('role = "target"', "", 'needs one series with role = "target", and has 0'),
        ('"pct"', '"log_diff"', 'transform = "pct"'),
        ('transform = "log_diff"', 'frequency = "quarterly"', "needs a monthly series"),
        ("lag_days = 42", 'role = "forecast"', "monthly series of rates"),
        ("lag_days = 42", 'group = "revision"', "rename the group"),
        ("tolerance = 1e-4", "factors = 0", "estimation: factors"),
    ],
)
def test_a_faulty_spec_is_refused(old, new, message):
    with pytest.raises(InputError, match=message):
        parse_spec(SPEC.replace(old, new), NowcastSpec)


def test_the_paper_spec_runs_with_a_stand_in_for_the_old_accounts(real_data):
    """The accounts on the 1998 base are not at hand, so the present ones take their code."""
    spec, store = load_spec("nowcast", NowcastSpec, "paper").spec, read_paths([real_data / "macro"])
    assert [f.series for f in assemble(spec, store).refusals] == ["gdp_sa", "gdp"]
    series = [
        s.model_copy(update={"code": "TUIK.GDP.NSA"}) if s.role == "target" else s
        for s in spec.series
    ]
    spec = spec.model_copy(update={"series": series})
    today = datasets(spec, build_panel(spec, store, adjust=lambda levels, _: levels))
    days = replay_days(spec, today)
    assert (len(today), f"{days[0]:%Y-%m}", f"{days[-1]:%Y-%m}") == (2, "2008-01", "2014-02")


def test_the_default_spec_reads_the_real_data_and_its_releases(real_data):
    spec, store = load_spec("nowcast", NowcastSpec).spec, read_paths([real_data / "macro"])

    def unadjusted(levels, frequency):
        return levels

    today = datasets(spec, build_panel(spec, store, adjust=unadjusted))
    assert [dataset.table.shape[1] for dataset in today.values()] == [13, 13]
    # As TurkStat published them: 4.8% on the year in 2025-Q2, and 1.0% on the quarter in 2025-Q1.
    assert today["yoy"].growth["2025-04-01"] == pytest.approx(4.8, abs=0.05)
    assert today["qoq"].growth["2025-01-01"] == pytest.approx(1.0, abs=0.05)
    # 2024-Q2 was first put at 0.1%, and then revised to -0.2%.
    first, second = (
        datasets_on(spec, store, pd.Timestamp(day), unadjusted)["qoq"].growth["2024-04-01"]
        for day in ("2024-09-15", "2024-12-15")
    )
    assert (round(first, 1), round(second, 1)) == (0.1, -0.2)
