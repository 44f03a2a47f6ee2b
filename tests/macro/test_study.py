import numpy as np
import pandas as pd
import pytest

from assets.studies.macro import study_pipeline
from dagster_project.cli.launch import launch
from dagster_project.runs.writer import GateError
from tests import helpers
from tests.sources.servers import EVDS_KEY, Services
from underlying.demo import simulate_basket
from underlying.errors import InputError, SourceError
from underlying.macro import MacroSpec, SeriesSpec, parse_spec, spec_files
from underlying.macro.adjust import seasonally_adjust
from underlying.warehouse.database import published
from underlying.warehouse.home import Home
from underlying.warehouse.run import Request

MONTHS = pd.date_range("2020-01-01", periods=36, freq="MS", name="date")
SPEC = """
[defaults]
transform = "log_diff"
[[series]]
name = "prices"
code = "TP.P"
[[series]]
name = "output"
code = "TP.Y"
"""


class Spec(MacroSpec[SeriesSpec]):
    notes: str | None = None

    @property
    def attachments(self):
        return [self.notes] if self.notes else []


def data():
    steps = np.random.default_rng(0).normal(0.01, 0.005, (36, 2))
    return pd.DataFrame(100 * np.exp(steps.cumsum(axis=0)), MONTHS, ["TP_P", "TP_Y"])


PIPELINE = study_pipeline(
    "trial",
    "A study with no model.",
    spec_model=Spec,
    simulate=lambda: (parse_spec(SPEC, Spec), dict(data().items())),
    assets=(),
)


@pytest.fixture
def home(tmp_path):
    return Home(tmp_path / "home")


def offer(folder, frame, spec=SPEC, name="data.csv"):
    frame.to_csv(folder / name)
    (folder / "mine.toml").write_text(spec)
    return Request((folder / name,), spec=str(folder / "mine.toml"))


def build(home, request):
    """The run without Dagster around it, which is several times quicker."""
    return helpers.build(home, PIPELINE, request)


def query(home, sql):
    with published(home) as connection:
        return connection.execute(sql).fetchall()


def test_a_folder_is_loaded_once_and_a_later_release_keeps_the_earlier(tmp_path, home):
    request = offer(tmp_path, data()[:-1], 'notes = "side.csv"\n' + SPEC)
    (tmp_path / "side.csv").write_text("date,x\n2020-01,oops1\n2020-02,1")
    (tmp_path / "readme.txt").write_text("Words only.")
    folder = Request((tmp_path,), spec=request.spec)
    first = launch(home, PIPELINE, folder)
    assert first.plan.scope == {"vintage": "2022-11", "spec": "mine.toml"}
    assert first.plan.notes == (
        "Skipped, as they hold no dated series: readme.txt.",
        "These data are not current: the newest value came out about 2022-11-30.",
    )
    assert first.plan.details.file.attachments["side.csv"].startswith(b"date")
    assert not launch(home, PIPELINE, folder).was_built
    assert not launch(home, PIPELINE, Request(spec=request.spec, fetch=False)).was_built

    build(home, offer(tmp_path, data(), name="december.csv"))
    by_vintage = "select vintage, count(*) from mart.macro_series where code = 'P' group by 1"
    assert sorted(query(home, by_vintage)) == [("2022-11", 35), ("2022-12", 36)]
    newest = "from staging.macro_panel where series = 'prices' and period = '2022-12-01'"
    expected = 100 * np.log(data()["TP_P"]).diff().iloc[-1]
    assert query(home, f"select value {newest}") == [(pytest.approx(expected),)]


@pytest.mark.parametrize(
    ("check", "damage"),
    [
        ("missing", lambda y: y * np.nan),
        ("stale", lambda y: y[:-6]),
        ("rebased", lambda y: y.where(y.index < "2022-01", y / 30)),
        ("not_positive", lambda y: y.where(y.index != "2021-01-01", 0)),
    ],
)
def test_a_gate_names_the_series_and_publishes_nothing(tmp_path, home, check, damage):
    frame = data().assign(TP_Y=damage(data()["TP_Y"]))
    with pytest.raises(GateError, match=f"check {check} on staging.macro_inputs.trial: output: "):
        build(home, offer(tmp_path, frame))
    assert not home.warehouse.exists()


def test_a_gap_only_warns(tmp_path, home):
    session = build(home, offer(tmp_path, data().drop(MONTHS[5])))
    assert "prices: 1 periods have no value, the first 2020-06" in session.warnings[0]


def test_a_series_with_no_seasonality_is_left_as_it_is(tmp_path, home):
    months = pd.date_range("2010-01-01", periods=144, freq="MS", name="date")
    walk = pd.DataFrame({"x": 100 + np.random.default_rng(0).normal(size=144).cumsum()}, months)
    session = build(home, offer(tmp_path, walk, 'series = [{name = "x", seasonal = true}]'))
    assert session.warnings[0].startswith("TRAMO/SEATS found no seasonality in x.")
    assert query(home, "select max(abs(level - adjusted_level)) from staging.macro_panel") == [(0,)]


def test_the_demo_is_marked_and_real_data_may_not_join_it(tmp_path, home):
    build(home, Request(demo=True))
    assert query(home, "select distinct spec, is_simulated from staging.macro_inputs") == [
        ("demo", True)
    ]
    with pytest.raises(InputError, match="--home"):
        build(home, offer(tmp_path, data()))


def test_no_data_and_the_wrong_data_say_what_to_do(tmp_path, home):
    request = offer(tmp_path, data().set_axis(["a", "b"], axis=1))
    with pytest.raises(InputError, match="no data for trial"):
        build(home, Request(spec=request.spec, fetch=False))
    with pytest.raises(InputError, match=r"asks for TP\.P, TP\.Y; the files hold A, B"):
        build(home, request)


def test_without_files_the_series_come_from_evds(tmp_path, home, monkeypatch):
    extra = '[[series]]\nname = "extra"\ncode = "TP.UNKNOWN"\noptional = true'
    request = Request(spec=offer(tmp_path, data(), 'start = "2020-02"' + SPEC + extra).spec)
    basket = simulate_basket(0, 20, first_month="2025-01", last_month="2026-03", base_year=2025)
    with Services(basket) as services:
        services.evds_series = {f"TP.{code}": (data()[f"TP_{code}"], None) for code in "PY"}
        home.create()
        home.settings_file.write_text("[sources]\nattempts = 1")
        for variable, value in (services.environment | {"EVDS_API_KEY": EVDS_KEY}).items():
            monkeypatch.setenv(variable, value)
        session = build(home, request)
        assert "TP.UNKNOWN is optional" in session.plan.notes[0]
        sql = "select level from staging.macro_panel where series = 'output' order by period"
        levels = [level for (level,) in query(session.home, sql)]
        np.testing.assert_allclose(levels, data()["TP_Y"])
        assert query(home, "select count(*) from raw.snapshots where source = 'evds'") == [(2,)]
        del services.evds_series["TP.Y"]
        with pytest.raises(SourceError, match=r"TP\.Y.*--from"):
            build(home, request)
    monkeypatch.delenv("EVDS_API_KEY")
    assert "EVDS_API_KEY is not set" in build(home, request).plan.notes[0]


def test_a_spec_extends_a_shipped_one(tmp_path, monkeypatch):
    shipped = tmp_path / "trial" / "specs"
    shipped.mkdir(parents=True)
    (shipped / "default.toml").write_text(SPEC)
    monkeypatch.setattr(spec_files, "_LIBRARY", tmp_path)
    mine = 'extends = "default"\ndrop = ["output"]\nseries = [{name="prices", lag_days=3}, "ş"]'
    (tmp_path / "mine.toml").write_text(mine, encoding="utf-16")
    prices, added = spec_files.load_spec("trial", Spec, tmp_path / "mine.toml").spec.series
    assert (prices.code, prices.lag_days, added.transform) == ("TP.P", 3, "log_diff")
    with pytest.raises(InputError, match="ship with trial: default"):
        spec_files.load_spec("trial", Spec, "defualt")


def test_seasonal_adjustment_recovers_a_known_trend():
    months = pd.date_range("2010-01-01", periods=120, freq="MS")
    trend = pd.Series(np.exp(np.random.default_rng(1).normal(0.01, 0.003, 120).cumsum()), months)
    adjusted = seasonally_adjust(100 * trend * np.exp(0.1 * np.sin(np.pi * months.month / 6)))
    np.testing.assert_allclose(adjusted, 100 * trend, rtol=0.01)
