"""The macroeconomic series of the full UIG, as they stood on a vintage's release day."""

import pandas as pd

from underlying.macro import MacroSpec, Release, Store
from underlying.macro.audit import REMEDIES
from underlying.macro.panel import Assembly, assemble, prepare

MOST_MONTHS_LATE = 3


def store_from(values: pd.DataFrame) -> Store:
    """Build a store from the rows of the query `macro_values`, which are in order of loading."""
    releases = values.groupby(["snapshot_id", "header", "frequency"], sort=False)
    return Store(
        Release(code, frequency, own.set_index("period")["value"].rename(code), file)
        for (file, code, frequency), own in releases
    )


def macro_series(
    spec: MacroSpec, store: Store, month: pd.Timestamp, day: pd.Timestamp
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Give the usable transformed series by month, and the status of every series."""
    assembly = assemble(spec, store, as_of=day)
    statuses = pd.DataFrame(
        [(s.name, s.title, *_status(s.name, assembly, month)) for s in spec.series],
        columns=["series", "label", "status", "detail"],
    )
    used = {n: assembly.levels[n] for n in statuses["series"][statuses["status"] == "used"]}
    if not used:
        return pd.DataFrame(), statuses
    panel = prepare(spec, Assembly(used, assembly.files, [], day, assembly.is_simulated))
    return pd.DataFrame(panel.values).asfreq("MS")[:month], statuses


def _status(name: str, assembly: Assembly, month: pd.Timestamp) -> tuple[str, str]:
    if name in assembly.levels:
        last = assembly.levels[name].index[-1]
        if last < month - pd.DateOffset(months=MOST_MONTHS_LATE):
            return "late", f"it ends in {last:%Y-%m}"
    for finding in assembly.refusals:
        if finding.series == name and finding.check != "missing":
            return "refused", f"{finding.detail}. {REMEDIES[finding.check]}"
    return ("used", "") if name in assembly.levels else ("absent", "the macro store lacks it")
