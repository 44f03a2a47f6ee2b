"""Every table is described, and every SQL recipe runs."""

import io
import re
from pathlib import Path

import pandas as pd
import pytest

from tests.helpers import query, underlying
from underlying.warehouse.catalogue import tables
from underlying.warehouse.dictionary import data_dictionary

HOW_TO = Path(__file__).resolve().parents[2] / "docs" / "how-to"
RECIPES = re.findall(r"```sql\n(.*?)```", (HOW_TO / "sql-recipes.md").read_text("utf-8"), re.DOTALL)


def test_the_command_prints_the_manuals_data_dictionary():
    assert underlying("dictionary").out == data_dictionary()


def test_every_table_and_column_has_a_comment():
    bare = [t.name for t in tables().values() if not t.description]
    bare += [f"{t.name}.{c.name}" for t in tables().values() for c in t.columns if not c.comment]
    assert bare == []


@pytest.mark.parametrize("number", range(1, max(10, len(RECIPES)) + 1))
def test_each_recipe_answers_through_the_command(awkward_home, number):
    result = underlying("sql", "--home", awkward_home, "--format", "csv", RECIPES[number - 1])
    assert result.status == 0, result.text
    rows = pd.read_csv(io.StringIO(result.out))
    assert len(rows) > 1
    assert rows.notna().any().all()


def test_the_recipe_for_an_index_of_ones_own_can_give_a_published_one(thesis_home):
    without_alcohol_and_tobacco = RECIPES[6].replace("01%", "02%").replace("041%", "02%")
    own = query(thesis_home, without_alcohol_and_tobacco).set_index("month")["monthly_pct"]
    published = query(thesis_home, "from staging.aggregates where code = 'E' order by month")
    changes = 100 * published.set_index("month")["index_level"].pct_change()
    assert own.to_numpy() == pytest.approx(changes[own.index], abs=0.01)
