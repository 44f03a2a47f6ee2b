"""The gates of the FAVAR study."""

import great_expectations.expectations as gxe
import pandas as pd

from expectations.rule import Rule, Suite
from expectations.shorthand import at_most, between
from underlying.warehouse.run import Run

NEAR_UNIT_ROOT = 0.99
LM_LEVEL = 0.01
ROUNDING = 1e-6


def _share_totals(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    return rows.groupby(["aggregate", "month"], as_index=False)["share_pct"].sum()


def _first_lag(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    tests = rows[(rows["test"] == "autocorrelation") & (rows["subject"] == "lag 1")]
    return tests.assign(models=", ".join(tests["model"][tests["p_value"] < LM_LEVEL]))


def _percentage(column: str) -> Rule:
    return Rule(
        f"{column}_in_range",
        f"{column} lies between 0 and 100.",
        between(column, low=-ROUNDING, high=100 + ROUNDING),
        finding=f"{{series}} has {{{column}:.1f}} in the model {{model}}",
        remedy="Check the series for values of very different size.",
    )


SUITES = [
    Suite(
        "mart.favar_user_costs",
        (
            Rule(
                "no_gap",
                "Every monetary asset has a quantity and a rate in every month.",
                gxe.ExpectColumnValuesToNotBeNull(column="spending"),
                finding="{asset} has no quantity or rate in {month:%Y-%m}",
                remedy="Fill the gap, or start the spec after it.",
                evidence=lambda rows, run: rows.assign(spending=rows.quantity * rows.user_cost_pct),
            ),
            Rule(
                "user_cost_not_negative",
                "No monetary asset pays more than the benchmark.",
                between("user_cost_pct", low=0),
                finding="{asset} pays {rate_pct:.2f}% against {benchmark_pct:.2f}% "
                "in {month:%Y-%m}",
                remedy='Under [divisia], raise `premium` or set benchmark = "envelope".',
            ),
        ),
        may_be_empty=True,
    ),
    Suite(
        "mart.favar_divisia_shares",
        (
            Rule(
                "shares_sum_to_100",
                "An aggregate's expenditure shares sum to 100 in every month.",
                between("share_pct", low=100 - ROUNDING, high=100 + ROUNDING),
                finding="those of {aggregate} sum to {share_pct:.4f} in {month:%Y-%m}",
                remedy="Check that month's quantities and rates.",
                evidence=_share_totals,
            ),
        ),
        may_be_empty=True,
    ),
    Suite(
        "mart.favar_models",
        (
            Rule(
                "clear_of_unit_root",
                f"The VAR's largest root is below {NEAR_UNIT_ROOT}.",
                between("largest_root", high=NEAR_UNIT_ROOT),
                finding="the model {model} has a root of {largest_root:.4f}",
                remedy="Its bands at long horizons are unreliable.",
                severity="warn",
            ),
        ),
    ),
    Suite("mart.favar_series", (_percentage("r2_pct"), _percentage("share_pct"))),
    Suite(
        "mart.favar_left_out",
        (
            Rule(
                "every_series_used",
                "Every series varies, and has enough months in each model's sample.",
                gxe.ExpectColumnValuesToBeNull(column="reason"),
                finding="{series} {reason}",
                remedy="mart.favar_left_out lists the models that go without it.",
                severity="warn",
            ),
        ),
        may_be_empty=True,
    ),
    Suite(
        "mart.favar_diagnostics",
        (
            Rule(
                "residuals_uncorrelated",
                "The LM test finds no first-order autocorrelation at 1%.",
                between("p_value", low=LM_LEVEL),
                finding="Residuals are autocorrelated (p < 0.01) in: {models}",
                remedy="The bands may be too narrow. Try more `lags` or another sample.",
                severity="warn",
                evidence=_first_lag,
            ),
        ),
    ),
    Suite(
        "mart.favar_responses",
        (
            Rule(
                "band_in_order",
                "A band's upper edge is not below its lower edge.",
                at_most("lower", "upper"),
                finding="{series} in the model {model}, month {horizon_months}",
                remedy="Check the model's largest root.",
            ),
        ),
    ),
    # A spec may have no Divisia money or variants, and a model no factors or puzzles.
    *(
        Suite(f"mart.favar_{name}", may_be_empty=True)
        for name in (
            "divisia",
            "factor_criteria",
            "scree",
            "correlations",
            "puzzles",
            "sensitivity",
        )
    ),
]
