"""One economy's indices or weights, from any of Eurostat's downloads."""

import re
from dataclasses import replace

import pandas as pd

from underlying.economy import Economy
from underlying.errors import InputError, UnrecognisedFile
from underlying.sources.cpi_file import CpiFile, level_frame, listed_weight_frame, name_frame
from underlying.sources.cube import TIME, VALUE
from underlying.sources.dates import parse_dates
from underlying.sources.eurostat.formats import FLAG, Download, read_download
from underlying.sources.numbers import parse_numbers
from underlying.sources.table import listed

# The dimension of each classification, and its base. A code means different things in the two.
BASES = {"COICOP": 2015, "COICOP18": 2025}
_OLD_HEADLINE = "CP00"
_CLASS = r"CP\d{4}"


def unit_of(base_year: int) -> str:
    return f"I{base_year % 100:02}"


def read_hicp(content: bytes, name: str, economy: Economy) -> CpiFile:
    download = read_download(content, name)
    dimension = next(one for one in BASES if one in download.rows)
    rows = _own_rows(download, dimension, name, economy)
    codes = rows[dimension].replace(_OLD_HEADLINE, economy.headline).to_numpy()

    def where(row: int) -> str:
        return f"{name}, {codes[row]} in {rows[TIME].iloc[row]}"

    stamps, periods = pd.factorize(rows[TIME])
    dates, kind = parse_dates(list(periods), lambda i: name)
    cells = ["" if cell is None else cell for cell in rows[VALUE]]
    months, values = dates[stamps], parse_numbers(cells, where, download.delimiter)
    labels = {c: text for c, text in download.labels.get(dimension, {}).items() if c in set(codes)}
    names = name_frame(list(labels), [""] * len(labels), list(labels.values()))
    file = CpiFile(BASES[dimension], download.is_simulated, names=names, is_listed=True)
    if kind == "annual":
        return replace(file, listed_weights=listed_weight_frame(codes, months, values, True))
    is_estimate = rows[FLAG].str.contains("e").to_numpy()
    indices = level_frame(codes, months, values).assign(is_estimate=is_estimate).dropna()
    return _without_flash(file, indices, name, economy.headline)


def _own_rows(download: Download, dimension: str, name: str, economy: Economy) -> pd.DataFrame:
    rows = download.rows
    if not any(
        re.match(r"CP\d\d", code) and code != _OLD_HEADLINE for code in set(rows[dimension])
    ):
        raise UnrecognisedFile(
            f"{name} has no components with codes such as CP0111. Download all items, with their "
            "codes and not their labels alone."
        )
    for column, wanted in (("GEO", economy.geo), ("UNIT", unit_of(BASES[dimension]))):
        if column in rows and wanted not in (held := set(rows[column])):
            raise UnrecognisedFile(
                f"{name} has the {column.lower()} {listed(sorted(held))}, and this home needs "
                f"{wanted}. Download that one."
            )
        rows = rows[rows[column] == wanted] if column in rows else rows
    return rows


def _without_flash(file: CpiFile, rows: pd.DataFrame, name: str, headline: str) -> CpiFile:
    """A flash estimate has the headline and a few aggregates, two weeks before the components."""
    if rows.empty:
        raise InputError(f"{name} has no figures. Download it again.")
    last = rows[rows["month"] == rows["month"].max()]
    has_classes = last["code"].str.fullmatch(_CLASS).any()
    lost_classes = rows["code"].str.fullmatch(_CLASS).any() and not has_classes
    if lost_classes or last["is_estimate"][last["code"] == headline].any():
        note = (
            f"{name}: {last['month'].iloc[0]:%Y-%m} is a flash estimate, and is left out until "
            "its components are published."
        )
        file, rows = replace(file, notes=(note,)), rows.drop(last.index)
    return replace(file, indices=rows.drop(columns="is_estimate"))
