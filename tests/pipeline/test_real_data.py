"""The real releases, and the thesis's tables, all read in place."""

import pandas as pd
import pytest

from assets.inflation import PIPELINE
from benchmarks import thesis
from dagster_project.runs.session import open_session
from dagster_project.runs.worker import stages
from tests.helpers import query
from underlying.warehouse.database import published
from underlying.warehouse.home import Home
from underlying.warehouse.run import Request
from underlying.warehouse.store import Store

# docs/methods/thesis.md explains these cells, which are not within the target.
MISSED = {5: {("WM", 3), ("WM", 6), ("V_1", 3), ("V_2.5", 3)}, 11: set(), 13: set()}


@pytest.fixture(scope="module")
def gaps(thesis_home, real_data):
    path = real_data.parent / "papers" / "capan-2024-underlying-inflation.txt"
    if not path.exists():
        pytest.skip("the thesis is not in ../shared/papers")
    found = {}
    with published(Home(thesis_home)) as connection:
        for number in thesis.COMPARISONS:
            theirs = thesis.theirs(path.read_text("utf-8"), number)
            ours = thesis.ours(Store(connection), number).loc[theirs.index, theirs.columns]
            found[number] = (ours - theirs).abs()
            assert len(theirs) >= 12 and found[number].notna().all().all()
    return found


def test_table_7(gaps):
    loose = ["SATRIM", "PC1"]
    assert gaps[7].drop(loose)["mean"].max() <= 0.02
    assert gaps[7].drop(loose)["stdev"].max() <= 0.03
    assert gaps[7].loc[loose, ["mean", "stdev"]].max().max() <= 0.06


@pytest.mark.parametrize("number", MISSED)
def test_regression_no_further_cell_of_tables_5_11_and_13_is_missed(gaps, number):
    """The thesis is the truth for every other cell. `MISSED` is only our own output, pinned."""
    cells = gaps[number].stack()
    assert set(cells.index[cells > 0.03]) == MISSED[number]


def test_table_9(gaps):
    assert gaps[9][[12, 24, 36]].max().max() <= 0.08


def test_both_annual_rates_of_b_peak_where_they_should(thesis_home):
    sql = "select max(annual_pct), max(published_annual_pct) from mart.measures where measure = 'B'"
    assert query(thesis_home, sql).iloc[0].tolist() == pytest.approx([72.60, 77.01], abs=0.005)


def test_the_flat_administered_prices_pass_through_with_their_reason(thesis_home):
    rows = query(thesis_home, "from mart.seasonal_models where not is_adjusted")
    assert set(rows["code"]) == {"07312", "09430"}
    assert rows["reason"].str.contains("unchanged in 8").all()


def load(folder, *batches):
    """Publish each batch's raw rows, then give the basket that the newest vintage rests on."""
    last = PIPELINE.steps["staging.aggregates"]
    for batch in batches:
        with open_session(Home(folder), PIPELINE, Request(tuple(batch))) as session:
            if batch is batches[-1]:
                built = [
                    a for s in (*PIPELINE.upstream(last), last) for a in session.materialise(s)
                ]
                frames = {a.table: a.rows for a in built if not a.table.startswith("raw.")}
                return session.plan.fingerprint, frames
            for step in stages().loading:
                session.materialise(step)
            session.writer.merge(stages().loading)
            session.replace_warehouse([])


def test_releases_loaded_one_by_one_out_of_order_give_the_same_newest_vintage(real_data, tmp_path):
    folder = real_data / "cpi-2003base"
    releases = sorted(folder.glob("*expenditure_group*"))
    others = sorted(set(folder.iterdir()) - set(releases))
    shuffled = [[releases[i]] for i in (2, 10, 4, 9)]
    fingerprint, frames = load(
        tmp_path / "together", [*others, *sorted(path for [path] in shuffled)]
    )
    again, one_by_one = load(tmp_path / "apart", *shuffled[:2], others, *shuffled[2:])
    assert again == fingerprint
    for table, rows in frames.items():
        pd.testing.assert_frame_equal(one_by_one[table], rows, check_exact=True)
