"""The factory of Dagster assets: it adds each table's schema, its checks and the gated write."""

import inspect
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Protocol, cast

import dagster as dg

from assets.pipeline import PUBLISHED, Pipeline, Rows, Step, declared_in, pipelines, table_of
from expectations import schema
from expectations.audit import suite_of
from underlying.versions import versions_of
from underlying.warehouse.catalogue import tables
from underlying.warehouse.run import Run

__all__ = ["Pipeline", "asset", "declared_in", "pipelines", "view"]

VINTAGES = dg.MonthlyPartitionsDefinition(
    start_date="2005-01", fmt="%Y-%m", timezone="Europe/Istanbul"
)
_STEPS: dict[dg.AssetsDefinition, Step] = {}


class Writer(Protocol):
    """What the assets ask of the resource `warehouse`."""

    def materialise(self, context: dg.AssetExecutionContext, step: Step) -> Iterator[Any]: ...

    def publish(self, context: dg.AssetExecutionContext) -> Iterator[Any]: ...


def asset_key(name: str) -> dg.AssetKey:
    return dg.AssetKey(name.split("."))


def names_of(definition: dg.AssetsDefinition) -> tuple[str, ...]:
    return step_of(definition).names


def step_of(definition: dg.AssetsDefinition) -> Step:
    return _STEPS[definition]


def asset(
    *names: str,
    reads: Sequence[str],
    group: str,
    part: Mapping[str, str] | None = None,
    description: str | None = None,
    by_vintage: bool | None = None,
) -> Callable[[Callable[[Run], Rows]], dg.AssetsDefinition]:
    """Make a function the asset that fills these tables from the assets that it `reads`.

    `part` marks its rows in a table that several assets fill. It is partitioned by vintage unless
    its table has a `spec`, and its docstring leads its description.
    """

    def define(build: Callable[[Run], Rows]) -> dg.AssetsDefinition:
        step = Step(names, tuple(reads), build, part or {})
        lead = description or (inspect.getdoc(build) if inspect.isfunction(build) else None)
        return _definition(step, group, lead, by_vintage)

    return define


def view(
    name: str, *, reads: Sequence[str], group: str, by_vintage: bool | None = None
) -> dg.AssetsDefinition:
    """Make a view an asset, so that it has lineage and a gate."""
    return _definition(Step((name,), tuple(reads)), group, None, by_vintage)


def _definition(
    step: Step, group: str, lead: str | None, by_vintage: bool | None
) -> dg.AssetsDefinition:
    for name in (*step.tables, *step.reads):
        if table_of(name) not in tables() and name.startswith(("raw.", "staging.", "mart.")):
            raise ValueError(f"An asset names {name}, which no file in sql/schema declares.")
    if by_vintage is None:
        by_vintage = "spec" not in tables()[step.tables[0]].column_names
    partitions = VINTAGES if by_vintage else None

    @dg.multi_asset(
        name=step.names[0].replace(".", "__").replace("-", "_"),
        specs=[_spec(step, table, group, lead, partitions) for table in step.tables],
        check_specs=[c for table in step.tables for c in _check_specs(step, table, partitions)],
        can_subset=True,
    )
    def definition(
        context: dg.AssetExecutionContext, warehouse: dg.ResourceParam[Writer]
    ) -> Iterator[Any]:
        yield from warehouse.materialise(context, step)

    _STEPS[definition] = step
    return definition


def _spec(
    step: Step, name: str, group: str, lead: str | None, partitions: dg.PartitionsDefinition | None
) -> dg.AssetSpec:
    table = tables()[name]
    columns = [
        dg.TableColumn(c.name, c.type, c.comment, dg.TableColumnConstraints(not c.is_required))
        for c in table.columns
    ]
    return dg.AssetSpec(
        asset_key(step.name_of(name)),
        deps=[asset_key(read) for read in step.reads],
        description="\n\n".join(filter(None, [lead, table.description])),
        group_name=group,
        code_version=str(versions_of(group)[group]),
        kinds={"duckdb"},
        partitions_def=partitions,
        skippable=True,
        metadata={"dagster/table_name": name, "dagster/column_schema": dg.TableSchema(columns)},
    )


def _check_specs(
    step: Step, table: str, partitions: dg.PartitionsDefinition | None
) -> list[dg.AssetCheckSpec]:
    rules = [(r.name, r.description, r.severity == "error") for r in suite_of(table).rules]
    key = asset_key(step.name_of(table))
    # Dagster calls partitioned checks a preview, in a warning that our users cannot act on.
    with warnings.catch_warnings(action="ignore", category=dg.PreviewWarning):
        return [
            dg.AssetCheckSpec(
                name, asset=key, description=text, blocking=blocks, partitions_def=partitions
            )
            for name, text, blocks in [*rules, (schema.NAME, schema.DESCRIPTION, True)]
        ]


def publishing_asset(pipeline: Pipeline) -> dg.AssetsDefinition:
    """`published/<pipeline>`, which follows every table that no other asset reads."""
    read = {name for step in pipeline.steps.values() for name in step.reads}

    @dg.asset(
        dagster_type=cast(dg.DagsterType, dg.Nothing),
        key=[PUBLISHED, pipeline.name],
        deps=[asset_key(name) for name in pipeline.steps if name not in read],
        group_name=PUBLISHED,
        code_version="1",
        kinds={"duckdb"},
        partitions_def=VINTAGES if pipeline.by_vintage else None,
    )
    def published(
        context: dg.AssetExecutionContext, warehouse: dg.ResourceParam[Writer]
    ) -> Iterator[Any]:
        """The draft, once all of its tables come from the same inputs, in warehouse.duckdb."""
        yield from warehouse.publish(context)

    return published
