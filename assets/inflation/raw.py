"""The CPI files as tables, exactly as published."""

from dataclasses import asdict

import pandas as pd

from assets.definition import asset, names_of
from assets.snapshots import snapshots_asset
from underlying.sources import CpiFile
from underlying.warehouse import vintage
from underlying.warehouse.cpi_intake import SUBJECT
from underlying.warehouse.run import Run

_FRAMES = {
    "raw.cpi_indices": "indices",
    "raw.special_aggregates": "specials",
    "raw.cpi_weights": "weights",
    "raw.cpi_names": "names",
    "raw.listed_weights": "listed_weights",
}

# The release itself, which is outside the warehouse and carries the freshness check.
SOURCE = "turkstat.cpi_release"

snapshots = snapshots_asset(SUBJECT, "raw", (SOURCE,))


@asset(*_FRAMES, "raw.releases", reads=names_of(snapshots), group="raw")
def files(run: Run) -> dict[str, pd.DataFrame]:
    """The rows of the files that are new to the warehouse, and the list of what all hold."""
    intake = vintage.intake(run)
    each = ["snapshot_id", "base_year", "kind", "digits", "first_month"]
    held = pd.DataFrame(map(asdict, intake.holdings()))
    held = held.groupby(each, as_index=False, sort=False)["last_month"].max()
    loaded = set(run.read("raw.releases").itertuples(index=False, name=None))
    unloaded = {row[0] for row in held.itertuples(index=False, name=None) if row not in loaded}
    new = {s.snapshot_id: intake.file(s) for s in run.plan.snapshots if s.snapshot_id in unloaded}
    tables = {
        table: pd.concat(
            getattr(file, frame).assign(snapshot_id=snapshot_id)
            for snapshot_id, file in (new or {"": CpiFile()}).items()
        )
        for table, frame in _FRAMES.items()
    }
    return tables | {"raw.releases": held}
