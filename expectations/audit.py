"""Running a table's suite on rows that are not stored yet."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from pkgutil import walk_packages
from typing import Any

import great_expectations as gx
import numpy as np
import pandas as pd
from great_expectations.data_context.types.base import ProgressBarsConfig
from great_expectations.expectations.expectation import Expectation

import expectations
from expectations import schema
from expectations.rule import Rule, Severity, Suite
from underlying.economy.reasons import REASONS
from underlying.warehouse.catalogue import tables
from underlying.warehouse.run import Run

MOST_FINDINGS = 12


@dataclass(frozen=True)
class Check:
    name: str
    severity: Severity
    passed: bool
    detail: str
    # What was measured, for plotting from one vintage to the next.
    figures: dict[str, float] = field(default_factory=dict)
    # One that is left out is reported to Dagster, which expects every check, and is not stored.
    applies: bool = True

    @property
    def blocks(self) -> bool:
        return self.severity == "error" and not self.passed


@cache
def _suites() -> dict[str, Suite]:
    """Every `Suite` that a module of this package defines, singly or in a list."""
    names = [module.name for module in walk_packages(expectations.__path__, "expectations.")]
    values = [value for name in names for value in vars(import_module(name)).values()]
    flat = [v for value in values for v in (value if isinstance(value, list) else [value])]
    return combined({id(v): v for v in flat if isinstance(v, Suite)}.values())


def combined(suites: Iterable[Suite]) -> dict[str, Suite]:
    """One suite for each table, with the rules of all that name it."""
    found: dict[str, Suite] = {}
    for suite in suites:
        earlier = found.get(suite.table, Suite(suite.table))
        rules, may_be_empty = earlier.rules + suite.rules, earlier.may_be_empty | suite.may_be_empty
        found[suite.table] = Suite(suite.table, rules, may_be_empty, earlier.needs or suite.needs)
    return found


def suite_of(table: str) -> Suite:
    return _suites().get(table, Suite(table))


def audit(table: str, rows: pd.DataFrame, run: Run) -> list[Check]:
    """Run the suite. The table's own rules go first, since they explain a fault best."""
    declared, suite = tables()[table], suite_of(table)
    rows = rows.reset_index(drop=True)
    if set(rows.columns) != set(declared.column_names):
        return [_check(schema.column_rule(declared), rows, run)]
    checks, has = [], run.settings.economy_in_use.has
    for rule in (
        *suite.rules,
        schema.row_rule(declared, suite.may_be_empty or not has(suite.needs)),
    ):
        lacking = [need for need in (suite.needs, rule.needs) if need and not has(need)]
        if lacking and rule.name != schema.NAME:
            reason = f"Left out. {REASONS[lacking[0]][0]}"
            checks.append(Check(rule.name, rule.severity, True, reason, applies=False))
            continue
        checks.append(_check(rule, rows, run))
        # Later rules may take for granted what an earlier one has just found untrue.
        if checks[-1].blocks:
            break
    return checks


@cache
def _batch_definition() -> Any:
    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    frames = context.data_sources.add_pandas("run").add_dataframe_asset("incoming")
    return frames.add_batch_definition_whole_dataframe("rows")


def _check(rule: Rule, rows: pd.DataFrame, run: Run) -> Check:
    tested = rule.evidence(rows, run).reset_index(drop=True) if rule.evidence else rows
    expectation = rule.expect if isinstance(rule.expect, Expectation) else rule.expect(run)
    frame = tested[needed] if (needed := _columns_of(expectation)) else tested
    batch = _batch_definition().get_batch({"dataframe": frame})
    # Asking which rows fail costs a third more, so that waits until some do.
    brief = "BOOLEAN_ONLY" if getattr(expectation, "mostly", 1) == 1 else "BASIC"
    if (result := batch.validate(expectation, result_format=brief)).success:
        figures = _figures(frame, result.result.get("unexpected_count") or 0)
        return Check(rule.name, rule.severity, True, rule.description, figures)
    result = batch.validate(expectation, result_format="COMPLETE")
    if not result.result:
        raise RuntimeError(f"The check {rule.name} could not run: {result.exception_info}")
    failing = tested
    if expectation is not schema.NO_ROWS:
        failing = tested.loc[result.result.get("unexpected_index_list") or []]
    detail = f"{_findings(rule, failing, result.result)}. {rule.remedy}"
    return Check(rule.name, rule.severity, False, detail, _figures(frame, len(failing)))


def _figures(tested: pd.DataFrame, failing: int) -> dict[str, float]:
    figures = {"rows_failing": float(failing)}
    numeric = [name for name, kind in tested.dtypes.items() if kind.kind in "iuf"]
    for name in numeric[:2]:
        values = tested[name].to_numpy(float, na_value=np.nan)
        if len(finite := values[np.isfinite(values)]):
            figures |= {f"lowest_{name}": float(finite.min())}
            figures |= {f"highest_{name}": float(finite.max())}
    return figures


def _columns_of(expectation: Expectation) -> list[str]:
    """Great Expectations hashes the whole batch, so it is given only what it tests."""
    single = [getattr(expectation, key, None) for key in ("column", "column_A", "column_B")]
    return [name for name in single if name] or list(getattr(expectation, "column_list", []))


def _findings(rule: Rule, offending: pd.DataFrame, result: dict[str, Any]) -> str:
    if offending.empty:
        return rule.finding.format(observed=result.get("observed_value"))
    lines = list(dict.fromkeys(rule.finding.format(**r) for r in offending.to_dict("records")))
    more = len(lines) - MOST_FINDINGS
    return "; ".join(lines[:MOST_FINDINGS]) + (f"; and {more} more" if more > 0 else "")
