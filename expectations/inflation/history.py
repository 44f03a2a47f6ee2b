"""Gates on the evaluation and real-time tables."""

import pandas as pd

from expectations.rule import Rule, Suite
from expectations.shorthand import between
from underlying.warehouse.run import Run

_FAULT = "Report this as a fault."
_HAIR = 1e-9


def _in_range(column: str, low: float, high: float) -> Rule:
    return Rule(
        f"{column}_in_range",
        f"{column} lies between {low:g} and {high:g}.",
        between(column, low - _HAIR, high + _HAIR),
        f"{column} is {{{column}}} for {{measure}}",
        _FAULT,
    )


def _unexplained_change(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    change = run.store.query("dfm_by_vintage").set_index("vintage")["monthly_pct"].diff()
    parts = rows.groupby("vintage")["contribution_pp"].sum()
    return (parts - change[parts.index]).astype(float).rename("gap").reset_index()


# The real-time tables are empty until there are enough vintages.
SUITES = [
    Suite("mart.eval_correlation", (_in_range("correlation", -1, 1),)),
    Suite("mart.eval_spectral_correlation", (_in_range("correlation", -1, 1),)),
    Suite("mart.eval_predictive", (_in_range("r2", 0, 1),)),
    *(
        Suite(table, (_in_range("dm_p_value", 0, 1),), may_be_empty=True)
        for table in ("mart.scoreboard", "mart.scoreboard_comparisons")
    ),
    Suite("mart.learned_weights", (_in_range("weight_pct", 0, 100),), may_be_empty=True),
    Suite(
        "mart.dfm_news",
        (
            Rule(
                "parts_sum_to_the_change",
                "The parts sum to the change in the DFM's reading.",
                between("gap", -1e-8, 1e-8),
                "in vintage {vintage} they are {gap:g} points off",
                _FAULT,
                evidence=_unexplained_change,
            ),
        ),
        may_be_empty=True,
    ),
    *(
        Suite(table, may_be_empty=True)
        for table in ("mart.revisions", "mart.rebase_effects", "mart.learned_composite")
    ),
]
