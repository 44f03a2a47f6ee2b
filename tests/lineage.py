"""Holds every asset that any test builds to its lineage: it reads that, and nothing else."""

from contextlib import contextmanager
from functools import cache
from unittest.mock import patch

from assets.pipeline import table_of
from underlying.warehouse.catalogue import named_in, query_text, sources
from underlying.warehouse.run import Run
from underlying.warehouse.store import Store

# Their rows are the register of files, which an asset may follow without opening it.
REGISTERS = {"raw.snapshots", "raw.releases", "staging.macro_inputs", "turkstat.cpi_release"}
# Only a basket with listed weights has rows in these.
LISTED = {"raw.listed_weights", "mart.monthly_weights"}
# The publishing assets write this one.
RECORD = "mart.published_readings"


@contextmanager
def tables_read():
    """Those behind a kept value count each time that it is used."""
    seen, real = [], (Store.read, Store.query, Run.read, Run.once)

    def read(self, name, /, **equal):
        seen.append(name)
        return real[0](self, name, **equal)

    def query(self, name, /, **parameters):
        seen.extend(named_in(query_text(name)))
        return real[1](self, name, **parameters)

    def run_read(self, table):
        seen.append(table)
        return real[2](self, table)

    def once(self, name, compute):
        start, value = len(seen), real[3](self, name, compute)
        seen.extend(self._kept.setdefault(("tables", name), seen[start:]))
        return value

    with (
        patch.multiple(Store, read=read, query=query),
        patch.multiple(Run, read=run_read, once=once),
    ):
        yield seen


def faults(step, seen, uses_all=True):
    """A view in the lineage stands for the tables that it selects from."""
    declared = {table_of(name) for name in step.reads} - {"turkstat.cpi_release"}
    seen = set(seen)
    if not step.build:
        seen |= sources(step.tables[0]) - {step.tables[0], RECORD}
    covered = set(step.tables).union(*map(sources, declared))
    found = [f"reads {table}, which is not in its lineage" for table in sorted(seen - covered)]
    # With one vintage or no new file, these have nothing to look up.
    # Nor has the asset of the named measures, where none is named.
    if uses_all and not step.spans_vintages and step.tables != ("staging.named_measures",):
        unread = {table for table in declared - REGISTERS - LISTED if not sources(table) & seen}
        found += [f"never reads {table}, which is in its lineage" for table in sorted(unread)]
    return [f"{step.names[0]} {fault}" for fault in found]


@cache
def enforce():
    from dagster_project.runs import writer

    built_and_audited = writer.built_and_audited

    def checked(step, run):
        with tables_read() as seen:
            audited = built_and_audited(step, run)
        found = faults(step, seen, uses_all=run.settings.economy.has("tree"))
        assert not found, found
        return audited

    writer.built_and_audited = checked
