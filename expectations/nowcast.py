"""The gates on the nowcast and its evaluation."""

from dataclasses import replace

import great_expectations.expectations as gxe
import pandas as pd

from expectations.rule import Rule, Severity, Suite
from expectations.shorthand import between, one_of
from underlying.nowcast.spec import NowcastSpec
from underlying.warehouse.run import Run
from underlying.warehouse.study import spec_of

# Beyond any quarter that Türkiye has had, the pandemic's included.
LARGEST_GROWTH_PCT = 40
# Türkiye's factors have explained over half since 2008; a US factor taken by prices, 20 to 30%.
LEAST_EXPLAINED_PCT = 35


def _converged(severity: Severity) -> Rule:
    return Rule(
        "converged",
        "EM converged in every fit.",
        one_of("converged", True),
        finding="the {model} model of {as_of:%Y-%m-%d} had not converged after {iterations} passes",
        remedy="Under [estimation] in the spec, raise max_iterations or set fewer factors.",
        severity=severity,
    )


def _unexplained(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    """Each change's parts against the estimates that the path stored."""
    keys = ["model", "as_of", "quarter"]
    path = run.read("mart.nowcast_path").set_index(keys)["growth_pct"]
    changes = rows.groupby([*keys, "since", "after_pct"], as_index=False)["impact_pp"].sum()
    before = path.reindex(pd.MultiIndex.from_frame(changes[["model", "since", "quarter"]]))
    after = path.reindex(pd.MultiIndex.from_frame(changes[keys])).set_axis(changes.index)
    # A quarter leaves the path when it is published.
    move = after.fillna(changes["after_pct"]) - before.to_numpy()
    return changes.assign(gap=(changes["impact_pp"] - move).abs().fillna(float("inf")))


def _continuing(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    spec = spec_of(run, NowcastSpec)
    ended = [s.name for s in spec.series if s.discontinued or s.end or spec.end]
    return rows.assign(is_overdue=rows["is_overdue"] & ~rows["series"].isin(ended))


def _used(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    """A series without data has been reported with the inputs."""
    return rows[rows["left_out_because"] != "no data"]


_PLAUSIBLE = Rule(
    "plausible_growth",
    f"Estimated growth is within {LARGEST_GROWTH_PCT}% either way.",
    between("growth_pct", -LARGEST_GROWTH_PCT, LARGEST_GROWTH_PCT),
    finding="the {model} model of {as_of:%Y-%m-%d} puts growth at {growth_pct:.1f}%",
    remedy="Look for a wrong value or unit among the newest rows of staging.macro_panel.",
)

SUITES = [
    Suite(
        "mart.nowcast_models",
        (
            _converged("error"),
            Rule(
                "stable_factors",
                "The factors' VAR is stable.",
                between("largest_root", high=1),
                finding="the {model} model of {as_of:%Y-%m-%d} has a root of {largest_root:.3f}",
                remedy="Its forecasts drift without bound. Difference any series that trends.",
                severity="warn",
            ),
        ),
    ),
    Suite(
        "mart.nowcast_series",
        (
            Rule(
                "none_overdue",
                "Every release that is due is at hand.",
                one_of("is_overdue", False),
                finding="{series} ends with the period from {last_period:%Y-%m}, and its next "
                "value was due on {next_release:%Y-%m-%d}",
                remedy="The model estimates what is missing. Load a newer file to use the figure.",
                severity="warn",
                evidence=_continuing,
            ),
            Rule(
                "none_left_out",
                "Every series with data is in its model.",
                gxe.ExpectColumnValuesToBeNull(column="left_out_because"),
                finding="{series} is left out ({left_out_because})",
                remedy="Give it a longer history, or drop it from the spec.",
                severity="warn",
                evidence=_used,
            ),
        ),
    ),
    Suite(
        "mart.nowcast_diagnostics",
        (
            Rule(
                "factors_explain_gdp",
                f"The factors explain at least {LEAST_EXPLAINED_PCT}% of GDP growth's variance.",
                between("explained_pct", low=LEAST_EXPLAINED_PCT),
                finding="the {model} model's factors explain only {explained_pct:.0f}% of the "
                "variance of GDP growth, and the first follows {leading_series}",
                remedy="If those series say little of activity, give them a `group` and list it "
                "in `blocks` under [estimation], set more `factors`, or drop them.",
                severity="warn",
            ),
        ),
    ),
    # A spec may have no qoq model.
    Suite(
        "mart.nowcast_compounded",
        (replace(_PLAUSIBLE, evidence=lambda rows, run: rows.assign(model="compounded")),),
        may_be_empty=True,
    ),
    Suite("mart.nowcast_path", (_PLAUSIBLE,)),
    Suite("mart.nowcast_annual", (_PLAUSIBLE,), may_be_empty=True),
    Suite(
        "mart.nowcast_news",
        (
            Rule(
                "parts_sum_to_change",
                "News, revisions and re-estimation sum to each change of the estimate.",
                between("gap", high=1e-8),
                finding="the {model} parts of {as_of:%Y-%m-%d} miss the change by {gap:.2g}",
                remedy="Drop any series that nearly repeats another; else report this as a fault.",
                evidence=_unexplained,
            ),
        ),
    ),
    Suite("mart.nowcast_releases", may_be_empty=True),
    Suite("mart.nowcast_eval_fits", (_converged("warn"),)),
    Suite(
        "mart.nowcast_eval_accuracy",
        (
            Rule(
                "has_scores",
                "Some sample holds a quarter that was replayed.",
                gxe.ExpectTableRowCountToBeBetween(min_value=1),
                finding="no sample holds a quarter that was replayed",
                remedy="Under [evaluation] in the spec, make `samples` overlap `start` and `end`.",
            ),
        ),
    ),
    # A sample of fewer than five periods is not tested.
    Suite("mart.nowcast_eval_tests", may_be_empty=True),
]
