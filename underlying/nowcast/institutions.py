"""Others' forecasts of annual growth: from a file of the user's, and from the spec's series."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from underlying.errors import InputError
from underlying.macro import Panel
from underlying.macro.dates import parse_dates
from underlying.macro.frequency import release_dates
from underlying.nowcast.layouts import COMPOUNDED_DFM, DFM
from underlying.nowcast.spec import NowcastSpec
from underlying.sources.grids import Grid, read_grids
from underlying.sources.numbers import parse_numbers
from underlying.sources.text import fold

COLUMNS = ["institution", "published", "year", "growth_pct"]


def all_forecasts(
    spec: NowcastSpec, panel: Panel, attachments: Mapping[str, bytes]
) -> pd.DataFrame:
    """A row for each forecast, with `COLUMNS`."""
    rows: list[tuple] = []
    for series in spec.series:
        if series.role == "forecast" and series.name in panel.values:
            values = panel.values[series.name].dropna()
            days = release_dates(values.index, series.frequency, series.lag_days)
            rows += zip([series.title] * len(days), days, values.index.year, values, strict=True)
    for name, content in attachments.items():
        rows += read_forecasts(content, name).itertuples(index=False)
    forecasts = pd.DataFrame(rows, columns=COLUMNS).drop_duplicates()
    clashes = forecasts[forecasts.duplicated(COLUMNS[:3])]
    if len(clashes):
        who, day, year, _ = clashes.iloc[0]
        raise InputError(f"{who} has two forecasts for {year} dated {day:%Y-%m-%d}. Keep one.")
    return forecasts


def read_forecasts(content: bytes, name: str) -> pd.DataFrame:
    """A text file or workbook whose header has `COLUMNS`, in any order."""
    grid, header, places = _find_header(read_grids(content, name), name)
    numbered = [
        (number, [row[place] for place in places])
        for number, row in enumerate(grid.rows[header + 1 :], start=header + 2)
        if any(row[place] not in ("", None) for place in places)
    ]
    if not numbered:
        raise InputError(f"{name} has a header but no forecasts.")
    who, days, years, rates = zip(*(cells for _, cells in numbered), strict=True)

    def where(position: int) -> str:
        return f"{name}, row {numbered[position][0]}"

    table = pd.DataFrame(
        {
            "institution": [str(cell or "").strip() for cell in who],
            "published": parse_dates(days, where)[0],
            "year": parse_numbers(years, where, grid.delimiter),
            "growth_pct": parse_numbers(rates, where, grid.delimiter),
        }
    )
    _check(table, where)
    return table.astype({"year": int})


def _find_header(grids: list[Grid], name: str) -> tuple[Grid, int, list[int]]:
    wanted = [fold(column) for column in COLUMNS]
    for grid in grids:
        for number, row in enumerate(grid.rows):
            labels = [fold(cell) for cell in row]
            if set(wanted) <= set(labels):
                return grid, number, [labels.index(label) for label in wanted]
    raise InputError(f"{name} needs a header with the columns {', '.join(COLUMNS)}.")


def _check(table: pd.DataFrame, where: Callable[[int], str]) -> None:
    faults = {
        "the institution is blank": table["institution"] == "",
        "DFM is the model's name, not an institution's": table["institution"].isin(
            [DFM, COMPOUNDED_DFM]
        ),
        "the year must be written like 2025": ~table["year"].isin(range(1900, 2200)),
        "growth_pct is blank": table["growth_pct"].isna(),
    }
    for fault, rows in faults.items():
        if rows.any():
            raise InputError(f"{where(int(np.argmax(rows)))}: {fault}.")
