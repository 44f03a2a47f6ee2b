"""What Dagster is told of the tables that were built and of their checks."""

from collections.abc import Iterator, Sequence
from typing import Any

import dagster as dg
import pandas as pd

from assets.definition import asset_key
from dagster_project.instance import COMMAND_TAG, QUIET
from dagster_project.runs.writer import Audited
from expectations.audit import Check

PREVIEW_ROWS = 5
Report = dg.AssetMaterialization | dg.AssetCheckEvaluation
_SEVERITIES = {"error": dg.AssetCheckSeverity.ERROR, "warn": dg.AssetCheckSeverity.WARN}


def table_metadata(one: Audited) -> dict[str, Any]:
    metadata = {"dagster/row_count": len(one.rows), "preview": _preview(one.rows)}
    if one.part and "monthly_pct" in one.rows and len(one.rows):
        metadata["newest_monthly_pct"] = float(one.rows["monthly_pct"].iloc[-1])
    return metadata


def _verdict(one: Audited, check: Check) -> dict[str, Any]:
    return {
        "asset_key": asset_key(one.name),
        "check_name": check.name,
        "passed": bool(check.passed),
        "severity": _SEVERITIES[check.severity],
        # Plain text, since the UI would read a description as Markdown.
        "metadata": {"detail": dg.MetadataValue.text(check.detail), **check.figures},
    }


def check_results(one: Audited) -> list[dg.AssetCheckResult]:
    return [dg.AssetCheckResult(**_verdict(one, check)) for check in one.checks]


def reports(one: Audited, partition: str | None) -> Iterator[Report]:
    """The same for a table that was built outside its own step of a run."""
    yield dg.AssetMaterialization(asset_key(one.name), None, table_metadata(one), partition)
    yield from check_reports(one, partition)


def check_reports(one: Audited, partition: str | None) -> Iterator[dg.AssetCheckEvaluation]:
    for check in one.checks:
        blocking = check.severity == "error"
        yield dg.AssetCheckEvaluation(
            **_verdict(one, check), blocking=blocking, partition=partition
        )


def report_backfill(instance: dg.DagsterInstance, found: Sequence[Report]) -> None:
    """In a run of its own, since outside one Dagster takes a partition's check only once."""

    @dg.op(out={})
    def report() -> Iterator[Report]:
        yield from found

    @dg.job(resource_defs={"io_manager": dg.mem_io_manager})
    def backfill_report() -> None:
        report()

    backfill_report.execute_in_process(QUIET, instance, tags={COMMAND_TAG: "true"})


def _preview(rows: pd.DataFrame) -> dg.TableMetadataValue:
    """The last rows, as a table of text and not Markdown, so that names stay as they are."""
    names, last = list(map(str, rows.columns)), rows.iloc[-PREVIEW_ROWS:].to_numpy(object)
    records = [dg.TableRecord(dict(zip(names, map(_cell, row), strict=True))) for row in last]
    return dg.MetadataValue.table(records, dg.TableSchema(list(map(dg.TableColumn, names))))


def _cell(value: object) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, pd.Timestamp):
        return str(value).removesuffix(" 00:00:00")
    return f"{value:.6g}" if isinstance(value, float) else str(value)[:200]
