"""The gates on the persistence study."""

import great_expectations.expectations as gxe
import numpy as np
import pandas as pd

from expectations.rule import Rule, Suite
from expectations.shorthand import between, one_of
from underlying.errors import InputError
from underlying.persistence.ratio import RATIOS
from underlying.persistence.series import checked_series
from underlying.persistence.spec import PersistenceSpec
from underlying.warehouse.run import Run
from underlying.warehouse.study import panel_of, spec_of

_HYPERINFLATION_PCT = 50
_REPORT = "The tests should never give this; please report it as a fault."
_TEST = "{series}, {model}, {name} ({variant})"


def _refusals(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    spec = spec_of(run, PersistenceSpec)
    # A series with no rate at all has no rows, and must not pass for that reason.
    assembled = [] if spec.measures else list(panel_of(run).levels)
    refusals: list[str | None] = []
    for name in dict.fromkeys([*assembled, *rows["series"]]) or ["The chosen sample"]:
        rates = rows[rows["series"] == name].set_index("month")["inflation_pct"]
        try:
            checked_series(rates.rename(name), spec.tests)
            refusals.append(None)
        except InputError as error:
            refusals.append(str(error).removesuffix("."))
    return pd.DataFrame({"refusal": refusals}, dtype=object)


def _consistency(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    sign = np.where(rows["rejects_large"], 1, -1)
    margin = sign * (rows["statistic"] - rows["critical_5"])
    steps = rows[["critical_10", "critical_5", "critical_1"]].diff(axis=1).iloc[:, 1:]
    ordered = (steps.mul(sign, axis=0) >= 0).all(axis=1)
    return rows.assign(agrees=ordered & (margin * (0.05 - rows["p_value"]) >= 0))


def _dated_inside(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    month = rows["break_month"]
    inside = (month >= rows["first_month"]) & (month < rows["last_month"])
    return rows.assign(is_dated=inside == rows["finding"].isin(["rose", "fell"]))


SUITES = [
    Suite("mart.persistence_notes", may_be_empty=True),
    Suite(
        "staging.persistence_series",
        (
            Rule(
                "testable",
                "Every series is long enough, has no gap, and varies.",
                gxe.ExpectColumnValuesToBeNull(column="refusal"),
                finding="{refusal}",
                remedy="A spec's `start` and `end` choose the months.",
                evidence=_refusals,
            ),
            Rule(
                "is_a_rate",
                "Every series looks like a monthly rate, not a price level.",
                between("inflation_pct", high=_HYPERINFLATION_PCT),
                finding="{series} is typically {inflation_pct:.0f}, too high for a monthly rate",
                remedy='If it is a price index, set transform = "log_diff" in the spec.',
                severity="warn",
                evidence=lambda rows, run: (
                    rows.groupby("series")["inflation_pct"].median().reset_index()
                ),
            ),
        ),
    ),
    Suite(
        "mart.persistence_tests",
        (
            Rule(
                "p_value_in_range",
                "P-values lie between 0 and 1.",
                between("p_value", 0, 1),
                finding=_TEST + " has the p-value {p_value}",
                remedy=_REPORT,
            ),
            Rule(
                "decisions_agree",
                "Critical values are in order, and give the same decision as the p-value.",
                one_of("agrees", True),
                finding=_TEST + " is {statistic:g} against {critical_5:g}, with p = {p_value:g}",
                remedy=_REPORT,
                evidence=_consistency,
            ),
        ),
    ),
    Suite(
        "mart.persistence_level_shifts",
        (
            Rule(
                "p_value_in_range",
                "P-values lie between 0 and 1.",
                between("p_value", 0, 1),
                finding="{series}, {model} has the p-value {p_value}",
                remedy=_REPORT,
            ),
        ),
        may_be_empty=True,
    ),
    Suite(
        "mart.persistence_paths",
        (
            Rule(
                "ratios_positive",
                "Ratios of fluctuations are positive.",
                gxe.ExpectColumnValuesToBeBetween(column="value", min_value=0, strict_min=True),
                finding="{series}, {model}, {statistic} is {value:g} in {month:%Y-%m}",
                remedy=_REPORT,
                evidence=lambda rows, run: rows[rows["statistic"].isin([*RATIOS, "Lambda"])],
            ),
        ),
    ),
    Suite(
        "mart.persistence_verdicts",
        (
            Rule(
                "break_in_sample",
                "A change, and only a change, has a date inside the sample.",
                one_of("is_dated", True),
                finding="{series}, {model}: {finding}, dated {break_month}",
                remedy=_REPORT,
                evidence=_dated_inside,
            ),
        ),
    ),
]
