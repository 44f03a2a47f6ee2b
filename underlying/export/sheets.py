"""What the sheets of the workbook hold."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pandas as pd

from underlying import __version__
from underlying.economy import Economy, wording
from underlying.export.selection import Selection
from underlying.language import Language
from underlying.measures.names import measures_of
from underlying.official.wording import leading_rates
from underlying.warehouse.catalogue import Table, tables

LONGEST_NAME = 31
# Sheets of months by measures, which is how a spreadsheet's user charts them.
_WIDE = {
    "Monthly": ("monthly_pct", "Seasonally adjusted monthly rates, in percent."),
    "Three-month annualised": (
        "three_month_annualised_pct",
        "The last three adjusted rates, compounded to a year, in percent.",
    ),
    "Annual": ("annual_pct", "The last twelve adjusted rates, compounded, in percent."),
    "Annual unadjusted": (
        "published_annual_pct",
        "Annual rates of the unadjusted indices, in percent.",
    ),
}
_RATES = [column for column, _ in _WIDE.values()]


@dataclass(frozen=True)
class Sheet:
    name: str
    description: str
    rows: pd.DataFrame
    # Columns that stay in sight while the rest scroll.
    frozen: int = 0


def caveats(selection: Selection) -> dict[str, str]:
    said, about = {}, selection.about()
    if selection.is_simulated:
        said["SIMULATED data"] = f"These are not {selection.economy.name}'s figures."
    if about is not None and about["is_pseudo"]:
        said["Pseudo vintage"] = f"The release of {about['release_month']}, cut back."
    return said


def facts(selection: Selection) -> dict[str, str]:
    """What the first sheet says about the data."""
    said = caveats(selection)
    if (about := selection.about()) is not None:
        said["Vintage"] = wording.vintage_label(about["vintage"], about["base_year"])
        checks = selection.store.read("mart.checks", pipeline="inflation", vintage=about["vintage"])
        passed = int(checks["passed"].sum())
        said["Checks"] = f"{passed} passed, and {len(checks) - passed} warned."
        if not selection.is_simulated:
            credit = wording.credit(selection.economy, Language())
            said["Source"] = f"{credit} These measures are not official statistics.".lstrip()
        said |= _unofficial(
            selection.store.read("mart.measures", vintage=about["vintage"]), selection.economy
        )
    return said | {"Made by": f"underlying {__version__}"}


def _unofficial(rows: pd.DataFrame, economy: Economy) -> dict[str, str]:
    """A column headed B would otherwise be taken for the publisher's own."""
    origins = dict(zip(rows["measure"], rows["origin"], strict=True))
    said = {}
    if computed := [m for m in economy.exclusions if origins.get(m) == "computed"]:
        said["Computed here"] = f"{', '.join(computed)}: from the subgroups, not as published."
    if absent := [m for m in measures_of(economy) if m not in origins]:
        said["Unavailable"] = ", ".join(absent)
    return said


def summary_sheets(selection: Selection) -> Iterator[Sheet]:
    if (about := selection.about()) is None:
        return
    rows = selection.store.read("mart.measures", vintage=about["vintage"])
    described = {n: m.description for n, m in measures_of(selection.economy, later=True).items()}
    mark = {"is_simulated": True} if selection.is_simulated else {}
    now = rows[rows["month"] == pd.Timestamp(about["vintage"])].set_index("measure")
    now = now.loc[[measure for measure in described if measure in now.index]]
    readings = now[["month", *_RATES, "origin"]].assign(description=now.index.map(described))
    description = "Every measure in the vintage's last month, adjusted as in the thesis."
    yield Sheet("Readings", description, readings.assign(**mark).reset_index(), frozen=1)
    for name, (column, description) in _WIDE.items():
        wide = rows.dropna(subset=column).pivot(index="month", columns="measure", values=column)
        wide = wide[[measure for measure in described if measure in wide]]
        yield Sheet(name, description, wide.assign(**mark).reset_index(), frozen=1)
    official = selection.store.read("mart.official_adjusted", vintage=about["vintage"])
    if not official.empty:
        origins = official[official["code"] == "CPI"].set_index("month")["origin"]
        rates = leading_rates(official).assign(origin_of_cpi=origins, **mark)
        description = "The monthly CPI, B and C by TurkStat's method, in percent."
        yield Sheet("Official", description, rates.reset_index(), frozen=1)
    month = selection.store.query("subgroups_in_month", vintage=about["vintage"])
    description = "Each subgroup's weight, change and contribution in the vintage's last month."
    yield Sheet("Subgroups", description, month.assign(**mark), frozen=1)
    changes = selection.store.read("mart.subindices", vintage=about["vintage"])
    wide = changes.pivot(index="month", columns="code", values="sa_monthly_pct").iloc[1:]
    description = "Seasonally adjusted monthly changes by code, in percent, with listed events in."
    yield Sheet("Subgroup changes", description, wide.assign(**mark).reset_index(), frozen=1)


def table_sheets(selection: Selection, chosen: Sequence[Table]) -> Iterator[Sheet]:
    """A sheet for each table, then one that explains their columns."""
    explained = []
    for table in chosen:
        # A model's matrices do not fit in a cell.
        matrices = [column.name for column in table.columns if column.type == "JSON"]
        name = sheet_name(table)
        yield Sheet(name, table.description, selection.read(table).drop(columns=matrices))
        explained += [(name, c.name, c.comment) for c in table.columns if c.name not in matrices]
    columns = pd.DataFrame(explained, columns=["sheet", "column", "meaning"])
    yield Sheet("Columns", "What each column holds.", columns)


def sheet_name(table: Table) -> str:
    """The table's name, numbered if Excel's limit cuts it short."""
    name = table.name.removeprefix("mart.")
    if len(name) <= LONGEST_NAME:
        return name
    number = f"~{list(tables()).index(table.name)}"
    return name[: LONGEST_NAME - len(number)] + number
