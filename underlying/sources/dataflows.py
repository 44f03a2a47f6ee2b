"""What the dimensions of TurkStat's CPI dataflows mean."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from underlying.errors import InputError, UnrecognisedFile
from underlying.sources import titles
from underlying.sources.codes import HEADLINE_CODE, code_digits, restore_code_column
from underlying.sources.cpi_file import CpiFile, level_frame, name_frame, weight_frame
from underlying.sources.cube import TIME, VALUE, Cube
from underlying.sources.dates import parse_months, parse_year
from underlying.sources.numbers import parse_numbers
from underlying.sources.specials import special_code
from underlying.sources.text import fold

_CLASSIFICATIONS = ("COICOP_2018", "COICOP_1999")
_SPECIAL, _LEVEL, _REVISION = "OZEL_KAPSAM_TUFE", "SINIFLAMA_DUZEYI", "YAYIM_DONEMI"
_NOT_APPLICABLE = ("_Z", "")
_ADJUSTED_INDICATOR = "F_MEATG"
_OTHER_FLOWS = re.compile(r"DF_TUFE_SDMX_TT0[2357]|DF_(?!TUFE)")


def read_cube(cube: Cube, name: str) -> CpiFile:
    """The unadjusted national index levels, or the weights, that a dataflow holds."""
    return replace(_read(cube, name), is_simulated=titles.says_simulated(describe(cube)))


def _read(cube: Cube, name: str) -> CpiFile:
    rows, notes = _national_cpi(cube, name)
    base_year = parse_year(rows["BASE_PER"].iloc[0]) if "BASE_PER" in rows else None
    is_yearly = all(map(parse_year, rows[TIME].unique()))
    if not is_yearly:
        rows = _index_levels(rows, cube, name)
    dimension = _subject(rows, name)
    rows = rows[~rows[dimension].isin(_NOT_APPLICABLE)]
    labels = cube.labels.get(dimension, {})
    if dimension == _SPECIAL:
        rows, unknown = _with_special_codes(rows, labels, name)
        notes += unknown
    else:
        rows = _with_coicop_codes(rows, dimension, name)
    rows = _with_values(rows, is_yearly, cube.delimiter, name)
    pairs = rows[[dimension, "code"]].drop_duplicates().to_numpy()
    named = {code: labels[key] for key, code in pairs if key in labels}
    names = name_frame(list(named), list(named.values()), list(named.values()))
    if is_yearly:
        weights = weight_frame(rows["period"], rows["code"], rows["value"])
        _require_weights(weights, cube, name)
        return CpiFile(base_year, notes=notes, weights=weights[weights["code"] != "0"], names=names)
    if dimension == _SPECIAL:
        return CpiFile(base_year, notes=notes, specials=_every_month(rows))
    return CpiFile(base_year, notes=notes, indices=_every_month(rows), names=names)


def describe(cube: Cube) -> str:
    """Everything that the dataflow says in words."""
    labels = (label for dimension in cube.labels.values() for label in dimension.values())
    return "\n".join([cube.title, *labels])


def _flow(cube: Cube) -> str:
    named = cube.observations.filter(["DATAFLOW", "STRUCTURE_ID"]).head(1).to_numpy().ravel()
    return " ".join([cube.title, *named])


def _national_cpi(cube: Cube, name: str) -> tuple[pd.DataFrame, tuple[str, ...]]:
    rows = cube.observations
    if TIME not in rows or not {*_CLASSIFICATIONS, _SPECIAL} & set(rows):
        found = ", ".join(map(str, rows.columns.drop(VALUE, errors="ignore")))
        raise UnrecognisedFile(f"{name} lacks the CPI's dimensions. It has: {found or 'none'}.")
    if cube.fault:
        raise InputError(f"{name}{cube.fault}")
    if rows.empty:
        raise InputError(f"{name} is a CPI dataflow with no figures in it. Download it again.")
    if "INDICATOR" in rows:
        labels = cube.labels.get("INDICATOR", {})
        adjusted = [code for code, label in labels.items() if titles.says_adjusted(label)]
        rows = rows[~rows["INDICATOR"].isin([_ADJUSTED_INDICATOR, *adjusted])]
    if rows.empty or titles.says_adjusted(cube.title):
        raise UnrecognisedFile(f"{name} holds seasonally adjusted figures, not raw index levels.")
    notes = []
    if "REF_AREA" in rows:
        is_national = rows["REF_AREA"].map(fold) == "tr"
        if not is_national.all():
            notes.append(f"{name}: {(~is_national).sum()} rows are not for area TR; left out.")
        rows = rows[is_national]
    if rows.empty or _OTHER_FLOWS.search(_flow(cube)):
        raise UnrecognisedFile(f"{name} holds neither the national CPI's levels nor its weights.")
    bases = sorted(rows["BASE_PER"].unique()) if "BASE_PER" in rows else []
    if len(bases) > 1:
        newest = max(bases, key=lambda base: parse_year(base) or 0)
        notes.append(f"{name} has the bases {', '.join(bases)}; only {newest} is read.")
        rows = rows[rows["BASE_PER"] == newest]
    return rows, tuple(notes)


def _index_levels(rows: pd.DataFrame, cube: Cube, name: str) -> pd.DataFrame:
    if "DEGISIM" not in rows:
        titles.require_raw_cpi(cube.title, name)
        return rows
    rows = rows[rows["DEGISIM"] == "1"]
    if rows.empty or titles.says_rates(cube.labels.get("DEGISIM", {}).get("1", "")):
        raise UnrecognisedFile(f"{name} holds rates of change, not the CPI's index levels.")
    return rows


def _subject(rows: pd.DataFrame, name: str) -> str:
    """The dimension that tells the series apart."""
    counts = {
        dimension: len(set(rows[dimension].unique()) - set(_NOT_APPLICABLE))
        for dimension in (_SPECIAL, *_CLASSIFICATIONS)
        if dimension in rows
    }
    if not any(counts.values()):
        raise UnrecognisedFile(f"{name} gives its series no COICOP code or special aggregate.")
    return max(counts, key=counts.__getitem__)


def _with_special_codes(
    rows: pd.DataFrame, labels: dict[str, str], name: str
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """TurkStat's own codes for the aggregates are undocumented, so their labels decide."""
    labelled = {key: labels.get(key, key) for key in rows[_SPECIAL].unique()}
    codes = {key: special_code(label) for key, label in labelled.items()}
    unknown = [
        label
        for key, label in sorted(labelled.items())
        if codes[key] is None and code_digits(label) != HEADLINE_CODE
    ]
    if not any(codes.values()):
        raise InputError(
            f"{name}: nothing says which special aggregates {', '.join(unknown[:3])} are. "
            "Download the table with its labels, or as a workbook."
        )
    notes = [f"{name}: {label!r} is not a known special aggregate; left out." for label in unknown]
    return rows.assign(code=rows[_SPECIAL].map(codes)).dropna(subset="code"), tuple(notes)


def _with_coicop_codes(rows: pd.DataFrame, dimension: str, name: str) -> pd.DataFrame:
    keys = rows[dimension].astype("str")
    rows = rows[~keys.str.fullmatch(r"\d{6,}")]  # Items are listed, but carry no figures.
    if rows.empty:
        raise UnrecognisedFile(f"{name} lists items, not subgroups.")
    levels = rows[_LEVEL] if _LEVEL in rows else [""] * len(rows)
    pairs = list(zip(rows[dimension], levels, strict=True))
    padded = {pair: _padded(*pair) for pair in set(pairs)}
    codes = [padded[pair] for pair in pairs]
    if _LEVEL not in rows or not all(map(code_digits, padded.values())):
        codes = restore_code_column(codes, rows[TIME].tolist(), name)
    return rows.assign(code=codes)


def _padded(key: str, level: str) -> str:
    """The level says how long a code was before a spreadsheet took its zero."""
    digits = HEADLINE_CODE if level == "TUFE" and not key.isdigit() else code_digits(key)
    if digits and digits != HEADLINE_CODE and level in ("2", "3", "4", "5"):
        return digits.zfill(int(level))
    return digits or key


def _with_values(
    rows: pd.DataFrame, is_yearly: bool, delimiter: str | None, name: str
) -> pd.DataFrame:
    codes, times = rows["code"].tolist(), rows[TIME].tolist()

    def where(i: int) -> str:
        return f"{name}, code {codes[i]}, {times[i]}"

    rows = rows.assign(
        period=[parse_year(time) for time in times] if is_yearly else parse_months(times, where),
        value=parse_numbers(rows[VALUE].tolist(), where, delimiter),
    )
    keys = ["code", "period"]
    if _REVISION in rows and rows[_REVISION].nunique() > 1:
        revision = rows[_REVISION].astype("str")
        rows = rows[revision == revision.groupby([rows[key] for key in keys]).transform("max")]
    rows = rows.sort_values("value").drop_duplicates([*keys, "value"])
    rows = rows[~(rows.duplicated(keys) & rows["value"].isna())]
    for code, period in rows.loc[rows.duplicated(keys), keys].head(1).to_numpy():
        raise InputError(
            f"{name}, code {code}, {str(period)[:7]}: there are two different figures, and no "
            "known dimension chooses between them. Download one indicator at a time."
        )
    return rows


def _every_month(rows: pd.DataFrame) -> pd.DataFrame:
    """A dataflow may leave out what a workbook leaves blank."""
    wide = rows.pivot(index="code", columns="period", values="value")
    months = np.tile(wide.columns, len(wide))
    return level_frame(wide.index.repeat(wide.shape[1]), months, wide.to_numpy().ravel())


def _require_weights(weights: pd.DataFrame, cube: Cube, name: str) -> None:
    """Yearly figures are weights if they are called so, or if one level's add up to 100."""
    parts = weights[weights["code"] != HEADLINE_CODE]
    totals = parts.groupby(["year", parts["code"].str.len()])["weight_pct"].sum()
    is_called = re.search(r"weight|agirlik|tt0[48]", fold(_flow(cube)))
    if not is_called and not np.isclose(totals, 100, atol=0.01).any():
        raise UnrecognisedFile(f"{name} holds yearly figures that are not weights.")
