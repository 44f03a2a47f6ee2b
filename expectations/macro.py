"""The gates on a study's series."""

from functools import partial

import great_expectations.expectations as gxe
import pandas as pd

from expectations.rule import Rule, Suite
from expectations.shorthand import one_of
from underlying.macro.audit import BLOCKING, REMEDIES, WARNING
from underlying.macro.spec import MacroSpec
from underlying.warehouse.run import Run
from underlying.warehouse.study import assembly_of, spec_of


def _faults(check: str, rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    """Every series, with what the audit found of this kind."""
    found = [(f.series, f.detail) for f in assembly_of(run).findings if f.check == check]
    faults = pd.DataFrame(found, columns=["series", "fault"], dtype=object)
    return rows[["series"]].astype(object).merge(faults, how="left")


MACRO_INPUTS = Suite(
    "staging.macro_inputs",
    tuple(
        Rule(
            check,
            description,
            gxe.ExpectColumnValuesToBeNull(column="fault"),
            finding="{series}: {fault}",
            remedy=REMEDIES[check],
            severity="error" if check in BLOCKING else "warn",
            evidence=partial(_faults, check),
        )
        for check, description in (BLOCKING | WARNING).items()
    ),
)


def _adjustments(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    asked = [s.name for s in spec_of(run, MacroSpec).series if s.seasonal or s.seasonal_from]
    moved = (rows["adjusted_level"] != rows["level"]) | ~rows["series"].isin(asked)
    series = moved.groupby(rows["series"]).any().reset_index(name="is_as_asked")
    return series.assign(names=", ".join(series["series"][~series["is_as_asked"]]))


MACRO_PANEL = Suite(
    "staging.macro_panel",
    (
        Rule(
            "seasonality_found",
            "Every series marked seasonal has a seasonal pattern.",
            one_of("is_as_asked", True),
            finding="TRAMO/SEATS found no seasonality in {names}",
            remedy="Such a series is used as it is.",
            severity="warn",
            evidence=_adjustments,
        ),
    ),
)

# Only files that are new to the warehouse bring rows.
MACRO_OBSERVATIONS = Suite("raw.macro_observations", may_be_empty=True)
