"""TurkStat's figures through the command, on the simulated basket."""

import shutil
from types import SimpleNamespace

import pandas as pd
import pytest

from expectations.audit import audit
from tests.bulletin.homes import change
from tests.bulletin.reading import report
from tests.helpers import query, underlying, write_release
from tests.official.files import AIRLINE, levels_of, model_rows, release_rows, workbook
from underlying.basket.levels import wide
from underlying.basket.releases import Holding
from underlying.official.inputs import ADJUSTED, MODELS, models_for, release_for
from underlying.settings import Settings

OURS = "from mart.official_reproduction where vintage = '2025-08' order by code, month"


def warnings(home, vintage):
    rows = query(home, "from mart.checks where vintage = ? and not passed", vintage)
    return dict(zip(rows["name"], rows["detail"], strict=True))


@pytest.fixture(scope="module")
def next_month(build_once, built_home, small_basket):
    """September's files come with August's adjusted release, whose B is 0.3 above ours."""

    def fill(folder):
        shutil.copytree(built_home, folder)
        rates = wide(query(folder, OURS), "monthly_pct")[["CPI", "B", "rent"]]
        rates.loc["2025-08", "B"] += 0.3
        write_release(small_basket, folder / "inbox", "2025-09")
        write_release(small_basket, folder / "inbox", "2025-06")
        (folder / "inbox" / "sa.xlsx").write_bytes(workbook(release_rows(levels_of(rates))))
        result = underlying("refresh", "--offline", "--home", folder)
        assert result.status == 0, result.text
        (folder / "printed.txt").write_text(result.text, "utf-8")

    return build_once("official-home", fill)


def test_a_release_shows_as_published_and_leaves_ours_alone(next_month, built_home):
    pd.testing.assert_frame_equal(query(next_month, OURS), query(built_home, OURS))
    rows = query(next_month, "from mart.official_adjusted where month = '2025-08-01'")
    rows = rows.set_index(["vintage", "code"])
    assert rows.at[("2025-08", "B"), "monthly_pct"] == pytest.approx(
        rows.at[("2025-08", "B"), "own_pct"] + 0.3
    )
    published = rows.index[rows["origin"] == "published"]
    assert set(published) == {("2025-08", code) for code in ("CPI", "B", "rent")}


def test_last_months_miss_is_a_warning(next_month):
    gaps = query(next_month, "from mart.official_gaps").set_index("code")["gap_pp"]
    assert gaps.to_dict() == pytest.approx({"CPI": 0, "B": -0.3, "rent": 0}, abs=0.01)
    assert warnings(next_month, "2025-09")["official_reproduced"].startswith("we put B at")


def test_what_the_command_prints(next_month):
    text = (next_month / "printed.txt").read_text("utf-8")
    sql = "from mart.official_adjusted where code = 'CPI' and month = '2025-09-01'"
    line = next(line for line in text.splitlines() if line.startswith("CPI")).split()
    assert (line[3], line[-1]) == (
        f"{query(next_month, sql)['monthly_pct'][0]:.2f}",
        "approximated",
    )
    assert "Loaded but not built: 2025-06." in text
    assert "Note: Past price events" in text
    assert "listed_events" not in warnings(next_month, "2025-09")
    assert "Other vintages built from older" not in text


def test_a_loaded_table_and_a_set_outlier_are_used(home):
    (home / "settings.toml").write_text(
        'seasonal.outliers = [{group = "rent", kind = "LS", month = "2025-03"}]\n'
        'events = [{base_year = 2003, code = "04521", first_month = "2024-09", '
        'last_month = "2024-09", reason = "a recent event"}]'
    )
    rows = model_rows({"rent": [*AIRLINE[:6], "AO (5-2021)"]}, "2016:12-2025:1")
    (home / "inbox" / "models.xlsx").write_bytes(workbook(rows))
    assert underlying("refresh", "--offline", "--home", home).status == 0
    models = query(
        home, "select code, outliers from mart.official_models where vintage = '2025-08'"
    )
    assert models.to_numpy().tolist() == [["rent", "AO 2021-05, LS 2025-03"]]
    found = warnings(home, "2025-08")
    assert found["listed_events"].startswith("subgroup 04521 from 2024-09: a recent event.")
    assert "by the thesis's" in found["direct_near_official"]


def test_results_of_an_earlier_release_still_have_a_bulletin(home, tmp_path):
    change(home, "delete from mart.official_reproduction")
    change(home, "update mart.weights set origin = 'recovered'")
    page = report(home, tmp_path)
    assert page.texts("dt")[0] == "Underlying inflation (DFM)"
    assert "weights of 2025 are not loaded, so they were recovered" in page.sections["checks"].text


def test_a_release_that_skips_a_month_is_stopped():
    months = pd.to_datetime(["2025-01", "2025-03"])
    rows = pd.DataFrame({"snapshot_id": "a", "code": "B", "month": months, "index_level": 1.0})
    run = SimpleNamespace(plan=SimpleNamespace(snapshots=()), settings=Settings())
    [check] = audit("raw.adjusted_indices", rows, run)
    assert check.blocks and "B lacks the month before 2025-03" in check.detail


def test_a_vintage_uses_no_later_table_or_release():
    tables = [Holding(f"{y}", 2025, MODELS, 0, f"{y}-01", f"{y}-12") for y in (2026, 2027, 2028)]
    assert models_for(tables, "2027-01") == tuple(tables[:2])
    assert models_for(tables, "2025-12") == ()
    out = [Holding(m, 2025, ADJUSTED, 0, "2005-01", m) for m in ("2026-03", "2026-04", "2026-07")]
    chosen = [release_for(out, f"2026-0{month}") for month in (4, 5, 6)]
    assert chosen == [(out[1],), (out[1],), ()]


def test_january_identifies_its_own_models_and_later_months_keep_decembers(home):
    assert underlying("refresh", "--offline", "--vintage", "2025-01", "--home", home).status == 0
    sql = "select vintage, mode(identified_until) from mart.seasonal_models group by all order by 1"
    identified = query(home, sql).iloc[:, 1].dt.strftime("%Y-%m")
    assert identified.tolist() == ["2025-01", "2024-12", "2024-12"]
