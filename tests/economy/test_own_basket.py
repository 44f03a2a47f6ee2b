import shutil
import zipfile
from datetime import UTC, datetime

import numpy as np
import pytest

from assets.inflation import PIPELINE
from tests.economy import baskets
from tests.helpers import build, query, underlying
from underlying.basket.levels import percent_change, wide
from underlying.basket.listed import every_period, listed_basket
from underlying.errors import InputError, UnderlyingError
from underlying.notebook import open_home, overview
from underlying.settings import Settings
from underlying.sources.plain_basket import read_basket
from underlying.warehouse.home import Home
from underlying.warehouse.run import Request

# Some are prefixes of others, and none is a parent.
CODES = [
    "7",
    "77",
    "007",
    "food & drink",
    "o'clock, sharp",
    "Çay",
    *(f"item {n}" for n in range(12)),
]
LEVELS, WEIGHTS = baskets.monthly_basket(CODES)
ECONOMY = '[economy]\nname = "Utopia"\nheadline = "all"\nadjusted = true\n'
MEASURES = """
[economy.exclusions]
core = ["7", "food & drink"]
[measures.trims]
skewed = { lower = 0.24, upper = 0.31 }
P60 = { percentile = 60 }
"""
UTOPIA = Settings.model_validate({"economy": {"name": "Utopia", "headline": "all"}}).economy


@pytest.fixture(scope="session")
def utopia(build_once):
    def fill(home):
        files = baskets.write_basket(home.with_name("utopia-files"), LEVELS, 3e6 * WEIGHTS)
        home.mkdir()
        (home / "settings.toml").write_text(ECONOMY + MEASURES, "utf-8")
        result = underlying("refresh", "--from", files, "--home", home)
        assert result.status == 0, result.text
        (home / "printed.txt").write_text(result.text, "utf-8")

    return build_once("utopia", fill)


def rates(home):
    return wide(query(home, "from mart.latest_measures"), "monthly_pct", "measure")


def test_the_measures_are_those_of_a_plain_calculation(utopia):
    found, changes = rates(utopia).iloc[-1], percent_change(LEVELS).iloc[-1]
    weights, kept = WEIGHTS.iloc[-1], [code for code in CODES if code not in ("7", "food & drink")]
    spread = np.sort(np.repeat(changes[CODES], (1e6 * weights).round().astype(int)))
    assert found["CPI"] == pytest.approx(changes["all"])
    assert found["core"] == pytest.approx(np.average(changes[kept], weights=weights[kept]))
    assert found["skewed"] == pytest.approx(spread[240_000:690_000].mean(), abs=1e-4)
    assert found["P60"] == pytest.approx(spread[600_000])
    total = "select sum(contribution_pp) from mart.contributions where month = '2024-12-01'"
    assert query(utopia, total).iloc[0, 0] == pytest.approx(changes["all"])
    assert {"skewed", "core"} < set(query(utopia, "from mart.published_readings")["measure"])
    assert "skewed" in set(query(utopia, "from mart.trim_ranking")["trim"])


def test_what_does_not_apply_is_left_out_with_its_reason(utopia):
    left_out = query(utopia, "from mart.left_out").set_index("name")["reason"]
    assert left_out["mart.seasonal_models"] == "The components come seasonally adjusted."
    assert f"PC1 is left out. {left_out['PC1']}" in (utopia / "printed.txt").read_text("utf-8")
    assert not {"PC1", "Composite", "A", "B"} & set(rates(utopia))
    checks = query(utopia, "from mart.checks")
    assert "subgroups_rebuild_classes" in left_out and not checks["name"].isin(left_out.index).any()
    assert checks["passed"].all()


def test_nothing_speaks_of_another_economy(utopia, tmp_path):
    texts = [(utopia / name).read_text("utf-8") for name in ("printed.txt", "bulletin.html")]
    texts += [
        *query(utopia, "from mart.checks")["detail"],
        underlying("status", "--home", utopia).text,
    ]
    for command in (
        ["report", "--lang", "tr", "--out", tmp_path / "tr.html"],
        ["export", "--out", tmp_path / "all.xlsx"],
    ):
        assert underlying(*command, "--home", utopia).status == 0
    texts.append((tmp_path / "tr.html").read_text("utf-8"))
    texts.append(zipfile.ZipFile(tmp_path / "all.xlsx").read("xl/sharedStrings.xml").decode())
    assert (
        "Underlying inflation in Utopia" in texts[1]
        and "Underlying inflation in Utopia" in texts[-1]
    )
    for word in ("TurkStat", "TÜİK", "Türkiye", "Istanbul", "0=100"):
        assert not any(word in text for text in texts), word


def test_a_measure_leaves_with_its_setting_and_the_home_keeps_its_economy(utopia, tmp_path):
    home = Home(shutil.copytree(utopia, tmp_path / "home"))
    home.settings_file.write_text(ECONOMY)
    build(home, PIPELINE, Request())
    assert set(rates(utopia)) - set(rates(home.root)) == {"core", "skewed", "P60"}
    home.settings_file.unlink()
    with pytest.raises(InputError, match="holds a basket of your own"):
        build(home, PIPELINE, Request(fetch=False))


def test_a_home_without_a_mark_is_the_default_economys(home):
    (home / "snapshots" / "economy.txt").unlink()
    result = underlying("refresh", "--economy", "euro-area", "--home", home)
    assert result.status == 1 and "holds turkiye" in result.text
    assert not (home / "settings.toml").exists()


def test_the_schedule_fetches_only_where_there_is_a_source(tmp_path, monkeypatch):
    import dagster as dg

    from dagster_project.automation import cpi_release

    def tick(settings, *moment):
        (tmp_path / "settings.toml").write_text(settings)
        time = datetime(*moment, tzinfo=UTC)
        with dg.instance_for_test() as instance:
            return cpi_release(dg.build_schedule_context(instance, time))

    monkeypatch.setenv("UNDERLYING_HOME", str(tmp_path))
    assert "no live source" in tick(ECONOMY, 2026, 3, 3, 7).skip_message
    assert tick('economy.code = "euro-area"', 2026, 3, 16, 10).partition_key == "2026-02"


def changed(frame, month, code, factor):
    frame = frame.copy()
    frame.loc[month, code] *= factor
    return frame


@pytest.mark.parametrize(
    ("levels", "weights", "words"),
    [
        (changed(LEVELS, "2024-12", "77", 1.1), WEIGHTS, "subgroups_rebuild_headline.*2024-12"),
        (changed(LEVELS, "2022-03", "77", 10), WEIGHTS, "no_price_distortion.*77"),
        (changed(LEVELS, "2024-12", "77", np.nan), WEIGHTS, "enough_of_the_basket.*77"),
        (changed(LEVELS, "2022-03", "77", np.nan), WEIGHTS, "components_keep_prices.*77"),
        (LEVELS, changed(WEIGHTS, "2024-12", "77", np.nan), "components_keep_weights.*77"),
        (LEVELS, changed(WEIGHTS, "2024-12", "77", -1), "no_negative_weight.*77"),
        (LEVELS, WEIGHTS.assign(all=1.1), "weights_sum_to_100"),
        (LEVELS.drop(columns="all"), WEIGHTS, r"no headline index \(code all\)"),
        (LEVELS, WEIGHTS["2024":], "Load the weights of earlier years"),
    ],
    ids=["level", "decimal", "last", "hole", "weight", "sign", "sum", "headline", "short"],
)
def test_a_damaged_file_is_stopped(tmp_path, levels, weights, words):
    (tmp_path / "settings.toml").write_text(ECONOMY)
    files = baskets.write_basket(tmp_path / "files", levels, weights)
    with pytest.raises(UnderlyingError, match=words) as refusal:
        build(Home(tmp_path), PIPELINE, Request(tuple(files.iterdir())))
    assert "TurkStat" not in str(refusal.value) and not Home(tmp_path).warehouse.exists()


def test_yearly_weights_rates_and_a_listed_event_need_only_settings(tmp_path):
    levels = LEVELS[CODES].copy()
    levels.loc["2022-03":, "77"] *= 6
    weights = baskets.random_weights(range(2019, 2025), CODES)
    levels["all"] = baskets.laspeyres(levels, weights)
    (tmp_path / "p.csv").write_text(baskets.as_csv(percent_change(levels), "monthly_pct"), "utf-8")
    (tmp_path / "w.csv").write_text(baskets.as_csv(weights, "weight_pct", "year"), "utf-8")
    event = 'code = "77"\nfirst_month = "2022-03"\nlast_month = "2022-03"\nreason = "a tax"'
    (tmp_path / "settings.toml").write_text(f"{ECONOMY}[[events]]\n{event}")
    build(Home(tmp_path), PIPELINE, Request((tmp_path / "p.csv", tmp_path / "w.csv")))
    assert query(tmp_path, "from staging.headline_check")["error_pct"].abs().max() < 1e-9
    assert query(tmp_path, "from mart.subindices where is_excluded")["code"].tolist() == ["77"]


def test_a_file_reads_alike_however_it_was_saved():
    rows = LEVELS.stack().rename_axis(["month", "code"]).reset_index(name="index_level")
    saved = (
        rows.iloc[::-1, ::-1].rename(columns=str.title).to_csv(index=False, sep=";", decimal=",")
    )
    found = wide(read_basket(saved.encode("utf-16"), "file").indices, "index_level")
    np.testing.assert_allclose(found[LEVELS.columns], LEVELS)


def test_rates_with_a_gap_are_refused():
    text = baskets.as_csv(changed(percent_change(LEVELS), "2022-03", "7", np.nan), "monthly_pct")
    with pytest.raises(InputError, match="rate of 7 in 2022-04 follows a gap"):
        read_basket(text.encode(), "file")


def basket_of(levels, weights):
    rows = read_basket(baskets.as_csv(weights, "weight_pct").encode(), "file").listed_weights
    return listed_basket(levels, rows, UTOPIA)


def test_a_parent_is_dropped_and_a_code_that_only_looks_like_one_is_kept():
    items = [f"item {n}" for n in range(12)]
    growth = (WEIGHTS[items] * (LEVELS / LEVELS.shift())[items]).sum(axis=1) / WEIGHTS[items].sum(
        axis=1
    )
    levels = LEVELS.assign(item=growth.fillna(1.0).cumprod())
    weights = WEIGHTS.assign(item=WEIGHTS[items].sum(axis=1), **{"7": WEIGHTS["77"]})
    assert basket_of(levels, weights).components == sorted(CODES)


def test_weights_that_come_late_are_carried_with_prices():
    weights, origins = every_period(basket_of(LEVELS, WEIGHTS.iloc[:-1]))
    moved = WEIGHTS.iloc[-2] * (LEVELS.iloc[-2] / LEVELS.iloc[-3])[CODES]
    np.testing.assert_allclose(weights.iloc[-1][CODES], 100 * moved / moved.sum())
    assert origins.tail(2).tolist() == ["published", "carried"]


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ('exclusions.core = ["fod"]', "lists fod, which is no code"),
        ("trims.DFM = { lower = 0.1 }", "The name DFM is taken"),
        ("trims.T = { lower = 24, upper = 31 }", "economy.trims.T.lower"),
        ('source = "eurostat"', "source cannot be set"),
        ('code = "XX"', "There is no economy 'XX'. Choose one of turkiye, euro-area"),
    ],
)
def test_a_faulty_description_is_named(tmp_path, more, words):
    (tmp_path / "settings.toml").write_text(ECONOMY + more)
    files = baskets.write_basket(tmp_path / "files", LEVELS, WEIGHTS)
    with pytest.raises(InputError, match=words):
        build(Home(tmp_path), PIPELINE, Request(tuple(files.iterdir())))


@pytest.mark.parametrize("day", ["01-01", "12-31"])
def test_a_year_may_be_written_as_a_date(day):
    rows = f",code,weight_pct\n2020-{day},a,1\n2021-{day},a,2\n"
    weights = read_basket(f"year{rows}".encode(), "file").listed_weights
    assert weights["is_yearly"].all()
    assert weights["month"].dt.strftime("%Y-%m").tolist() == ["2020-01", "2021-01"]
    assert not read_basket(f"month{rows}".encode(), "file").listed_weights["is_yearly"].any()


def test_an_adjusted_basket_is_not_called_unadjusted(utopia):
    page = (utopia / "bulletin.html").read_text("utf-8")
    assert "Headline, as published" in page and "seasonal factors" not in page
    assert "seasonally adjusted as they came" in str(open_home(utopia))


def test_a_trim_of_annual_rates_shows_no_monthly_rate(utopia, monkeypatch):
    monkeypatch.setattr(overview, "_annual_trims", lambda results: ["skewed"])
    home = open_home(utopia)
    assert home.summary().table.loc["skewed"].iloc[:3].isna().all()
    with pytest.raises(InputError, match="skewed has only annual rates"):
        home.plot("skewed")
