import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from assets.studies.favar import PIPELINE
from dagster_project.cli import build_app
from dagster_project.runs.writer import GateError
from tests import helpers
from tests.regression import assert_results_follow_versions
from underlying.bulletin import Language, Panels, Results, Tabs
from underlying.bulletin.studies.favar import STUDY
from underlying.errors import InputError
from underlying.favar import money
from underlying.favar.simulate import simulate, simulate_economy
from underlying.favar.spec import FavarSpec
from underlying.macro import build_panel, parse_spec, read_paths, simulated_csv
from underlying.macro.spec_files import load_spec
from underlying.warehouse.database import published
from underlying.warehouse.home import Home
from underlying.warehouse.run import Request
from underlying.warehouse.store import Store

PLAIN_VAR = """
series = ["slow_1", {name = "rate", role = "policy", transform = "diff"}, "cash"]
defaults = {role = "slow", transform = "log_diff"}
model = {instrument = "rate", observed = ["slow_1"], factors = 0, draws = 20}
"""


def build(folder, spec):
    (folder / "data.csv").write_bytes(simulated_csv(simulate()[1]))
    (folder / "mine.toml").write_text(spec)
    home, request = Home(folder / "home"), Request((folder,), spec=str(folder / "mine.toml"))
    helpers.build(home, PIPELINE, request)
    return home


def section(home, spec, language):
    with published(home) as connection:
        results = Results(Store(connection), "2025-09", spec)
        blocks = list(STUDY.blocks(results, Language(language)))
        return results.read("mart.favar_responses"), next(b for b in blocks if isinstance(b, Tabs))


def test_the_demo_from_command_to_bulletin(tmp_path):
    result = CliRunner().invoke(build_app(), ["favar", "--demo", "--home", str(tmp_path)])
    assert result.exit_code == 0, result.exception
    assert "SIMULATED" in result.output
    assert_results_follow_versions(tmp_path, "favar")
    responses, tabs = section(Home(tmp_path), "demo", "en")
    output = responses.query("model == 'baseline' and series == 'slow_1'").iloc[12]
    truth = simulate_economy().true_responses(12)["slow_1"].sum()
    assert output["lower"] < truth < output["upper"] < 0
    assert f"−{-output['response']:.2f}*" in result.output
    (grid,) = tabs.choices["(1) Policy rate"]
    assert isinstance(grid, Panels) and len(tabs.choices) == 3
    assert grid.charts[0].frame.iloc[12, 0] == output["response"]


def test_a_plain_var_with_no_factors_and_no_money(tmp_path):
    responses, tabs = section(build(tmp_path, PLAIN_VAR), "mine.toml", "tr")
    assert responses.set_index(["series", "horizon_months"]).at[("slow_1", 0), "response"] == 0
    assert len(tabs.choices["(1) rate"][0].charts) == 3


DOUBTFUL = """
show = ["slow_1"]
defaults = {role = "slow", transform = "log_diff"}
series = [
    {name = "slow_1", after_tightening = "rises", known_jumps = ["2020-01"]},
    {name = "slow_2", after_tightening = "falls"},
    {name = "rate", role = "policy", transform = "diff"},
]
model = {instrument = "rate", observed = ["slow_1", "slow_2"], factors = 0, draws = 50}
models.plain = {skip = [{start = "2015-03", end = "2015-04"}]}
models.signs = {identification = "signs", restrict = ["slow_2"], restrict_months = 3}
sensitivity = {Easing = {shock = -1}, Brief = {start = "2025-01"}}
"""


def test_the_summary_and_the_bulletin_give_every_reason_for_doubt(tmp_path):
    levels = simulate()[1]
    levels["slow_1"] = levels["slow_1"] * np.where(levels["slow_1"].index >= "2020", 2, 1)
    data, spec, home = tmp_path / "data.csv", tmp_path / "mine.toml", tmp_path / "home"
    data.write_bytes(simulated_csv(levels))
    spec.write_text(DOUBTFUL)
    options = ["--from", str(data), "--spec", str(spec), "--home", str(home)]
    printed = CliRunner().invoke(build_app(), ["favar", *options]).output
    with published(Home(home)) as connection:
        results = Results(Store(connection), "2025-09", "mine.toml")
        page, turkish = (str(list(STUDY.blocks(results, Language(c)))) for c in ("en", "tr"))
    for words in (
        "outliers in the first model: slow_1 (1).",
        "The first model skips 2015-03 – 2015-04.",
        "of slow_2 are imposed for 3 months",
        "Puzzles, by model: (1) slow_1 −",
        "turns on the sample or the settings for slow_1",
        "“Brief” could not be estimated. The sample is too short",
    ):
        assert words in page and words in " ".join(printed.split())
    assert "bulmacalar: (1) slow_1" in turkish


def test_a_gate_catches_a_negative_user_cost(tmp_path):
    divisia = """
    [divisia]
    benchmark = "rate"
    assets = {cash = {quantity = "cash", rate = 8.01}}
    aggregates = {m1 = {assets = ["cash"]}}
    """
    with pytest.raises(GateError, match=r"user_cost_not_negative.*cash pays 8\.01% against 8\.00%"):
        build(tmp_path, PLAIN_VAR + divisia)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('instrument = "rate"', 'instrument = "rte"', "models.baseline names 'rte'"),
        ('["slow_1"]', '["rate"]', "names 'rate' twice"),
        ("draws = 20", 'identification = "signs"', "needs series under `restrict`"),
        ("draws = 20}", "draws = 20}\nsensitivity = {a = {lag = 3}}", "a: lag: no such setting"),
        ("draws = 20", "shock = 0", "`shock` is zero"),
    ],
)
def test_a_faulty_spec_is_refused(old, new, message):
    with pytest.raises(InputError, match=message):
        parse_spec(PLAIN_VAR.replace(old, new), FavarSpec)


def test_one_setting_changes_every_shipped_model(tmp_path):
    mine = 'extends = "paper"\n[model]\nfactors = 7\n[models.divisia]\nenabled = false'
    (tmp_path / "mine.toml").write_text(mine)
    spec = load_spec("favar", FavarSpec, tmp_path / "mine.toml").spec
    assert [model.factors for model in spec.active_models.values()] == [7] * 6
    assert spec.end == pd.Timestamp("2018-04")
    assert sum(series.role != "input" for series in spec.series) >= 80


def test_the_shipped_spec_on_real_data(real_data):
    spec = load_spec("favar", FavarSpec).spec
    panel = build_panel(spec, read_paths([real_data / "macro"]), adjust=lambda levels, _: levels)
    indices = money.aggregates(spec.divisia, money.holdings(spec.divisia, panel))
    # The central bank's M2 covers nearly the same deposits, from other returns.
    np.testing.assert_allclose(indices["divisia_m2"].simple_sum, panel.levels["m2"], rtol=0.12)
    assert list(panel.levels["policy_rate"]["2013-12":"2014-01"]) == [4.5, 10]
