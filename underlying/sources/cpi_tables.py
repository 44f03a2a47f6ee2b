"""Which of a table's series are the CPI's indices, special aggregates or weights."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from underlying.errors import InputError, UnrecognisedFile
from underlying.sources import titles
from underlying.sources.codes import HEADLINE_CODE, code_digits, item_parent, restore_code_column
from underlying.sources.cpi_file import CpiFile, level_frame, name_frame, weight_frame
from underlying.sources.dates import parse_year
from underlying.sources.evds_codes import CpiSeries, cpi_series, division_weight, series_name
from underlying.sources.grids import Cell, as_text
from underlying.sources.numbers import is_missing
from underlying.sources.specials import special_code
from underlying.sources.table import Table
from underlying.sources.text import fold

_WEIGHTS = re.compile(r"agirlik|weight")
_TOTAL = re.compile(r"(genel )?(toplam|total)( toplam| total)?")
_VALUES = ("index level", "weight pct", "index", "endeks", "value", "deger", "weight", "agirlik")
_HEADLINE_TITLE = re.compile(r"(tuketici fiyat endeksi|consumer price index|tufe|cpi|\d+| )+")


def read_cpi_table(table: Table) -> CpiFile | None:
    """None for a table of something else."""
    _require_columns(table)
    is_yearly = any(map(parse_year, table.stamps[:3])) or bool(table.find("weight pct"))
    coded = [c for c in table.keys if table.find("code", "kod") in ([], [c])][:1]
    values = table.find(*_VALUES)[:1] or [c for c in table.figures if c not in table.keys]
    if coded and len(values) == 1:
        labels, used = list(table.columns[coded[0]]), [*coded, *values]
    elif table.keys:
        return None
    else:
        labels, values = _column_labels(table)
        used = values
    if not _is_cpi(table, set(labels), values, is_yearly):
        return None
    rows = _observations(table, labels, values, bool(coded), is_yearly)
    names, named = _names(table, rows, bool(coded))
    base = table.find("base year")
    notes = table.left_out([*used, *named, *base], "as no part of the CPI's table")
    notes += _unknown_note(table, rows)
    return _cpi_file(table, rows.dropna(subset="code"), names, notes, is_yearly)


def stated_base(table: Table) -> int | None:
    cells = {c for at in table.find("base year") for c in table.columns[at] if not is_missing(c)}
    bases = set(map(parse_year, cells))
    if len(bases) > 1 or None in bases:
        raise InputError(
            f"{table.name}: base_year must be one year, not {', '.join(sorted(map(str, cells)))}. "
            "Keep each base in a file of its own."
        )
    return bases.pop() if bases else titles.stated_base(table.title)


def _require_columns(table: Table) -> None:
    if table.find("index level", "weight pct"):
        for heading in ("code", "index level", "weight pct"):
            if len(found := table.find(heading)) > 1 or (heading == "code" and not found):
                what = "two columns" if found else "no column"
                raise InputError(f"{table.name} has {what} named {heading}. Give it one.")


def _column_labels(table: Table) -> tuple[list[Cell], list[int]]:
    """The cell that says what each column of a wide table is, and those columns."""
    if table.is_one_series:
        lines = [line for line in table.title.split("\n") if fold(line)]
        is_headline = any(_HEADLINE_TITLE.fullmatch(titles.subject(line)) for line in lines)
        return ([*filter(cpi_series, lines), *["0"] * is_headline][:1], [0])
    coded = [row for row in table.header if _is_code_row([row[c] for c in table.data])][:1]
    found = {}
    for c in table.data:
        cells = [row[c] for row in coded or table.header]
        label = next(filter(_is_evds, table.labels(c)), None) or next(filter(_is_known, cells), "")
        words = " ".join(table.labels(c)) if _is_evds(label) else table.headings[c]
        if label != "" and not (titles.says_rates(words) or titles.says_adjusted(words)):
            found[c] = label
        elif coded and not any(map(str.isalpha, as_text(cells[0]))) and table.has_figures(c):
            totals = [text for text in table.labels(c) if _TOTAL.fullmatch(fold(text))]
            found[c] = totals[0] if totals else cells[0]
    return list(found.values()), list(found)


def _is_code_row(cells: Sequence[Cell]) -> bool:
    filled = [cell for cell in cells if cell != ""]
    digits = list(filter(_is_digits, filled))
    return len(digits) > len(filled) / 2 and not all(map(parse_year, digits))


def _is_digits(label: Cell) -> bool:
    return bool(code_digits(label) or item_parent(label)) and fold(label)[-1].isdigit()


def _is_evds(label: Cell) -> bool:
    return bool(cpi_series(label) or division_weight(label))


def _is_known(label: Cell) -> bool:
    return bool(_is_evds(label) or special_code(label) or code_digits(label) or item_parent(label))


def _is_cpi(table: Table, labels: set[Cell], values: list[int], is_yearly: bool) -> bool:
    """Anyone may head a column A or 01, so bare labels need more to go by."""
    words = fold(" ".join([table.title, *(table.headings[c] for c in values[:1])]))
    if is_yearly:
        is_coded = any(code_digits(label) or item_parent(label) for label in labels)
        return any(map(division_weight, labels)) or (is_coded and bool(_WEIGHTS.search(words)))
    known = set(filter(_is_known, labels))
    if any(cpi_series(label) and (len(known) > 1 or fold(label)[:2] == "tp") for label in known):
        return True
    is_declared = table.find("index level") or (known and stated_base(table))
    codes = {code_digits(label) or "" for label in known if _is_digits(label)}
    specials = set(filter(None, map(special_code, known)))
    is_tree = any(code == HEADLINE_CODE or re.fullmatch(r"0\d\d+|\d{4,}", code) for code in codes)
    is_named = specials and (len(known) > len(specials) or any(len(s) > 1 for s in specials))
    if not (is_declared or (2 * len(known) > len(labels) and (is_tree or is_named))):
        return False
    titles.require_raw_cpi(table.title, table.name)
    # Without its title, the adjusted table differs only in having no row for A.
    if specials and "A" not in specials and not (is_declared or len(codes) > 1):
        raise UnrecognisedFile(
            f"{table.name} has no title and no A, so it may be adjusted figures."
        )
    return True


def _observations(
    table: Table, labels: list[Cell], values: list[int], is_long: bool, is_yearly: bool
) -> pd.DataFrame:
    """A row for each cell. Its code is None where its label is not the CPI's."""
    periods, height = _periods(table, is_yearly), len(table.stamps)
    times = periods.tolist() if is_long else [""] * len(labels)
    if "" in labels:
        at = labels.index("")
        place = table.row_at(at) if is_long else table.column_at(values[at])
        raise InputError(f"{table.name}, {place} has figures and no code. Put it back.")
    series = identify(labels, times, table.name, is_strict=bool(table.find(*_VALUES[:2])))

    def where(column: int, row: int) -> str:
        one = series[row if is_long else values.index(column)]
        what = f"{'aggregate' if one.is_special else 'code'} {one.code}" if one else "a series"
        when = f"weight for {periods[row]}" if is_yearly else str(periods[row])
        return f"{table.place(row)}, {what}, {when}"

    figures = table.numbers(values, where)
    if not is_yearly and any(type(x) is str and "%" in x for c in values for x in table.columns[c]):
        raise UnrecognisedFile(f"{table.name} holds rates, not the CPI's index levels.")
    known = [one or (0, None, False) for one in series]
    rows = pd.DataFrame(known, columns=["base", "code", "is_special"]).assign(label=labels)
    if not is_long:
        rows = rows.assign(column=values).loc[rows.index.repeat(height)]
    return rows.assign(period=np.tile(periods, len(values)), value=figures.ravel())


def _periods(table: Table, is_yearly: bool) -> np.ndarray:
    if is_yearly and not table.fault:
        for row, stamp in enumerate(table.stamps):
            if not parse_year(stamp):
                raise InputError(f"{table.place(row)}: {stamp!r} is not a year. Use four digits.")
    dates, kind = table.periods
    if is_yearly:
        return dates.astype("datetime64[Y]").astype(int) + 1970
    months = dates.astype("datetime64[M]")
    if kind or len(np.unique(months)) < len(np.unique(dates)):
        error = InputError if table.find("index level") else UnrecognisedFile
        raise error(f"{table.name} does not have one date a month. Write dates as YYYY-MM.")
    return months


def identify(
    labels: Sequence[Cell], periods: Sequence[object], name: str, is_strict: bool = False
) -> list[CpiSeries | None]:
    """The series that each label stands for. Its base is 0 unless the label is a code of EVDS."""
    found: dict[Cell, CpiSeries | None] = {}
    for label in set(labels):
        if code := special_code(label):
            found[label] = CpiSeries(0, code, True)
        elif code := item_parent(label) or division_weight(label):
            found[label] = CpiSeries(0, code, False)
        elif cpi_series(label) or _TOTAL.fullmatch(fold(label)):
            found[label] = cpi_series(label)
        elif not (is_strict or code_digits(label)) and any(map(str.isalpha, str(label))):
            found[label] = None
    bare = [i for i, label in enumerate(labels) if label not in found]
    codes = iter(restore_code_column([labels[i] for i in bare], [periods[i] for i in bare], name))
    return [found[c] if c in found else CpiSeries(0, next(codes), False) for c in labels]


def _unknown_note(table: Table, rows: pd.DataFrame) -> list[str]:
    unknown = ", ".join(map(as_text, rows.loc[rows["code"].isna(), "label"].unique()[:12]))
    return [f"{table.name}: left out, as no part of the CPI: {unknown}."] * bool(unknown)


def _names(table: Table, rows: pd.DataFrame, is_long: bool) -> tuple[pd.DataFrame, list[int]]:
    """The names of the codes, and the columns that gave them."""
    is_named = (rows["code"].notna() & ~rows["is_special"]).to_numpy()
    is_named = is_named & ~rows["label"].isin(set(filter(item_parent, set(rows["label"]))))
    if is_long:
        columns = [table.find(heading)[:1] for heading in ("name tr", "name en")]
        texts = [list(map(as_text, table.columns[c[0]])) if c else "" for c in columns]
        named = rows.assign(tr=texts[0], en=texts[1])[is_named].groupby("code")[["tr", "en"]].max()
        named = named[(named != "").any(axis=1)]
        return name_frame(*named.reset_index().to_numpy().T), [c for at in columns for c in at]
    pairs = {}
    for code, label, column in (
        rows[is_named].drop_duplicates("column")[["code", "label", "column"]].to_numpy()
    ):
        words = [as_text(row[column]) for row in table.header if row[column] not in (label, "")]
        pairs[code] = [series_name(w) for w in words[:1] * 2] if _is_evds(label) else words
    turkish, english = ([[*words, "", ""][i] for words in pairs.values()] for i in (0, 1))
    return name_frame(list(pairs), turkish, english), []


def _cpi_file(
    table: Table, rows: pd.DataFrame, names: pd.DataFrame, notes: list[str], is_yearly: bool
) -> CpiFile:
    if len(bases := set(rows["base"]) - {0}) > 1:
        raise InputError(
            f"{table.name} mixes the 2003 and 2025 bases, on which the same code means different "
            "things. Export each base to a file of its own."
        )
    base_year = int(bases.pop()) if bases else stated_base(table)
    if is_yearly and "13" in set(rows["code"]) and any(map(division_weight, rows["label"])):
        is_new = rows["period"].isin(rows.dropna().query("code == '13'")["period"])
        notes += [f"{table.name}: left out, the years of twelve divisions."] * (not is_new.all())
        rows = rows[is_new]
    if is_yearly:
        return CpiFile(
            base_year, notes=tuple(notes), names=names, weights=_weights(rows, table.name)
        )
    levels = level_frame(rows["code"].array, rows["period"].array, rows["value"].array)
    if not (base_year or table.find("index level")):
        _require_levels(levels, table.name)
    is_special = rows["is_special"].to_numpy()
    return CpiFile(base_year, False, tuple(notes), levels[~is_special], names, levels[is_special])


def _weights(rows: pd.DataFrame, name: str) -> pd.DataFrame:
    """Seven-digit items add up to their subgroup, unless the table gives its weight too."""
    rows = rows[rows["code"] != HEADLINE_CODE].reset_index(drop=True)
    is_item = rows["label"].map(item_parent).notna()
    keys, own = ["period", "code"], rows[~is_item]
    items = rows[is_item].dropna(subset="value")
    for label, year in items.loc[items.duplicated(["period", "label"]), ["label", "period"]].values:
        raise InputError(f"{name} has two weights for item {as_text(label)} in {year}. Keep one.")
    # Where a year's weights are all there, an item without one was not in that year's basket.
    is_whole = (rows[is_item].groupby("period")["value"].transform("sum") - 100).abs() < 0.01
    items = rows[is_item][rows[is_item]["value"].notna() | ~is_whole]
    sums = items.groupby(keys, as_index=False)["value"].sum(skipna=False)
    sums = sums[~sums.set_index(keys).index.isin(own.dropna(subset="value").set_index(keys).index)]
    own = own[~own.set_index(keys).index.isin(sums.set_index(keys).index)]
    both = pd.concat([own, sums], ignore_index=True)
    return weight_frame(both["period"], both["code"], both["value"])


def _require_levels(levels: pd.DataFrame, name: str) -> None:
    """Where nothing says that the figures are an index, they must move like one."""
    levels = levels[levels["index_level"] > 0].sort_values("month")
    moves = np.log(levels["index_level"]).groupby(levels["code"]).diff().abs()
    recent = levels.loc[levels["month"] >= "2025", "index_level"]
    if moves.gt(0.1).sum() > moves.count() / 2 or recent.lt(50).sum() > len(recent) / 2:
        raise UnrecognisedFile(f"{name} seems to hold rates. If not, title it with its base.")
