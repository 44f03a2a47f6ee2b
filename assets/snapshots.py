"""The register of input files, where every pipeline starts."""

from dataclasses import asdict, fields

import dagster as dg
import pandas as pd

from assets.definition import asset
from underlying.warehouse.run import Run
from underlying.warehouse.snapshots import Snapshot


def snapshots_asset(
    subject: str, group: str, reads: tuple[str, ...] = (), by_vintage: bool = True
) -> dg.AssetsDefinition:
    """The asset `raw.snapshots.<subject>`."""

    def build(run: Run) -> pd.DataFrame:
        rows = [asdict(s) for s in run.plan.snapshots if s.subject == subject]
        frame = pd.DataFrame(rows, columns=[column.name for column in fields(Snapshot)])
        loaded_at = pd.to_datetime(frame["loaded_at"], utc=True).dt.tz_localize(None)
        return frame.assign(loaded_at=loaded_at)

    description = f"The {subject} files that were loaded, each kept byte for byte."
    part = {"subject": subject}
    return asset(
        "raw.snapshots",
        reads=reads,
        group=group,
        part=part,
        description=description,
        by_vintage=by_vintage,
    )(build)
