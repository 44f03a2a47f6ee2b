import pytest

from underlying.basket.releases import Holding, choose_inputs, idle_pulls, newest_vintage
from underlying.errors import InputError


def release(name, last, base=2003, digits=(1, 5), kind="indices"):
    return [Holding(name, base, kind, n, "2005-01", last) for n in digits]


def weights(year, digits=5):
    return [Holding(f"w{year}", 2003, "weights", digits, f"{year}-01", f"{year}-12")]


STORED = [
    *release("sep", "2025-09"),
    *release("may", "2024-05"),
    *release("dec", "2024-12"),
    *release("new", "2026-01", base=2025),
]


@pytest.mark.parametrize(
    ("vintage", "expected"),
    [
        ("2023-12", "may"),
        ("2024-05", "may"),
        ("2024-06", "dec"),
        ("2025-09", "sep"),
        ("2025-10", "new"),
        ("2026-01", "new"),
    ],
)
def test_a_vintage_takes_its_own_release_or_the_earliest_later_one(vintage, expected):
    assert choose_inputs(STORED, vintage).release.snapshot_id == expected


def test_the_later_of_two_files_for_a_month_counts():
    inputs = choose_inputs([*STORED, *release("corrected", "2025-09")], "2025-09")
    assert {held.snapshot_id for held in inputs.indices} == {"corrected"}


def test_sheets_saved_as_separate_files_make_one_release():
    sheets = [*release("5", "2025-09"), *release("2", "2025-09", digits=(1, 2))]
    chosen = {held.digits: held.snapshot_id for held in choose_inputs(sheets, "2025-09").indices}
    assert chosen == {1: "5", 2: "2", 5: "5"}


def test_a_past_vintage_does_not_depend_on_files_that_it_has_no_need_of():
    before = choose_inputs([*release("may", "2024-05"), *weights(2024)], "2020-03")
    assert choose_inputs([*STORED, *weights(2024), *weights(2025)], "2020-03") == before


def test_only_the_recovery_of_weights_looks_past_the_vintage():
    inputs = choose_inputs([*STORED, *weights(2025)], "2024-05")
    assert inputs.release.snapshot_id == "may"
    assert {held.snapshot_id for held in inputs.weight_evidence} == {"dec"}


@pytest.mark.parametrize(
    ("vintage", "cause"), [("2026-02", "ends in 2026-01"), ("2006-01", "2008-12")]
)
def test_a_vintage_out_of_reach_is_refused(vintage, cause):
    with pytest.raises(InputError, match=cause):
        choose_inputs(STORED, vintage)


def aggregates(name, codes, first="2005-01", last="2025-09"):
    return Holding(name, 2003, "special_aggregates", 0, first, last, codes)


def chosen_aggregates(*held):
    found = choose_inputs([*STORED, *held], "2025-09").special_aggregates
    return [(one.snapshot_id, one.codes, one.first_month) for one in found]


def test_each_aggregate_comes_from_the_newest_file_that_has_it_whole():
    table, pull = aggregates("table", "A B C D F"), aggregates("pull", "B C", "2003-01")
    assert chosen_aggregates(table, pull, aggregates("short", "D", "2022-01")) == [
        ("table", "A D F", "2005-01"),
        ("pull", "B C", "2003-01"),
    ]


def test_a_short_update_of_an_aggregate_only_adds_its_later_months():
    table, update = aggregates("table", "A B", last="2025-07"), aggregates("new", "A", "2025-01")
    assert chosen_aggregates(table, update) == [
        ("table", "A B", "2005-01"),
        ("new", "A", "2025-08"),
    ]


@pytest.mark.parametrize(
    ("base", "last"), [(2003, "2025-09"), (2003, "2025-10"), (2025, "2026-03")]
)
def test_a_pull_of_a_few_subgroups_is_no_release(base, last):
    table = Holding("table", 2003, "indices", 5, "2005-01", "2025-09", "01111 01112 01113")
    stored = [table, Holding("pull", base, "indices", 5, "2005-01", last, "01111")]
    inputs = choose_inputs(stored, newest_vintage(stored))
    assert (inputs.indices, idle_pulls(stored, inputs)) == ((table,), {"pull"})
