"""A simulated basket written out in TurkStat's layouts."""

import datetime as dt
import io
from collections.abc import Mapping

import pandas as pd
import xlsxwriter

from underlying.demo.basket import SimulatedBasket
from underlying.errors import InputError
from underlying.sources.grids import Cell
from underlying.sources.months import MONTHS_EN, MONTHS_TR
from underlying.sources.specials import SPECIAL_NAMES

Rows = list[list[Cell]]

_MAIN_GROUP_YEARS = 11
_HEADINGS = {"goods": "2. ", "services": "3. "}
_FOOTNOTES = {"B": "B(1)", "C": "C(2)"}


def demo_files(
    basket: SimulatedBasket, last_month: str | pd.Timestamp | None = None
) -> dict[str, bytes]:
    """Write a simulated basket as TurkStat's workbooks. Equal baskets give equal bytes.

    Parameters
    ----------
    basket : SimulatedBasket
        The basket. Its frames are written as they stand, so an edited one gives damaged files.
    last_month : str or pandas.Timestamp, optional
        The month of the release. The default is the basket's last.

    Returns
    -------
    dict of str to bytes
        Each file's content, by its name.

    Examples
    --------
    >>> small = underlying.demo.simulate_basket(subgroups=24, first_month="2019-01")
    >>> next(iter(underlying.demo.demo_files(small, "2025-06")))
    'simulated_indices_2003base_to_2025-06.xlsx'
    """
    last = pd.Timestamp(last_month or basket.indices["month"].max())
    if last < basket.indices["month"].min():
        raise InputError(f"The simulated basket starts after {last:%Y-%m}. Name a later month.")
    base = basket.base_year
    names = {code: pair for code, *pair in basket.names.itertuples(index=False)}
    weights = basket.weights[basket.weights["year"] <= last.year]
    yet_to_enter = set(basket.weights["code"]) - set(weights["code"])
    indices = _wide(basket.indices[~basket.indices["code"].isin(yet_to_enter)], last)
    release = f"{base}base_to_{last:%Y-%m}"
    sheets = {f"simulated_indices_{release}.xlsx": _index_sheets(indices, names, base)}
    if not basket.specials.empty:
        rows = _special_rows(_wide(basket.specials, last), base)
        sheets[f"simulated_special_aggregates_{release}.xlsx"] = {"Özel kapsam": rows}
    # The 2025 base's back-cast came without weights.
    first_year = last.year - 1 if base == 2003 else min(max(last.year - 1, 2026), last.year)
    for year, table in weights[weights["year"] >= first_year].groupby("year"):
        rows = _weight_rows(table, names, year, base)
        sheets[f"simulated_5digit_weights_{base}base_{year}.xlsx"] = {"Ağırlıklar": rows}
    if base == 2003 and not weights.empty:
        rows = _main_group_rows(weights[weights["year"] > last.year - _MAIN_GROUP_YEARS], names)
        sheets[f"simulated_main_group_weights_to_{last.year}.xlsx"] = {"Ana gruplar": rows}
    return {name: write_workbook(book) for name, book in sheets.items()}


def write_workbook(sheets: Mapping[str, Rows]) -> bytes:
    """An xlsx file with no trace of when it was written. NaN is left blank."""
    output = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(output, options) as book:
        book.set_properties({"created": dt.datetime(2000, 1, 1)})
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, [None if cell != cell else cell for cell in row])
    return output.getvalue()


def _wide(levels: pd.DataFrame, last: pd.Timestamp) -> pd.DataFrame:
    """Months by codes. A month that is repeated gets a second row."""
    levels = levels[levels["month"] <= last]
    levels = levels.assign(copy=levels.groupby(["code", "month"]).cumcount())
    wide = levels.pivot(index=["month", "copy"], columns="code", values="index_level")
    return wide.droplevel("copy")


def _title(turkish: str, english: str) -> Rows:
    return [[f"BENZETİM VERİSİ: {turkish}"], [f"SIMULATED DATA: {english}"]]


def _index_sheets(wide: pd.DataFrame, names: dict[str, list[str]], base: int) -> dict[str, Rows]:
    codes = sorted(wide.columns, key=lambda code: (len(code), code))
    if base == 2003:
        title = _title("Tüketici fiyat endeksi (2003=100)", "Consumer price index (2003=100)")
        return {"Endeks": title + _index_rows(wide[codes], names)}
    title = [*_title("Tüketici fiyat endeksi", "Consumer price index"), [f"[{base}=100]"]]
    return {
        f"Düzey {level}": [
            *title,
            ["", "", "", f"COICOP 2018 ({level} digit level)"],
            *_index_rows(wide[[code for code in codes if len(code) in (1, level)]], names),
            ["These figures are invented."],
        ]
        for level in (2, 3, 4, 5)
    }


def _index_rows(wide: pd.DataFrame, names: dict[str, list[str]]) -> Rows:
    labels = [names.get(code, ["", ""]) for code in wide.columns]
    return [
        ["", "", "", *wide.columns],
        ["Yıl", "Ay", "", *(turkish for turkish, _ in labels)],
        ["Year", "Months", "", *(english for _, english in labels)],
        *(
            [month.year, MONTHS_TR[month.month - 1], MONTHS_EN[month.month - 1], *levels]
            for month, levels in zip(wide.index, wide.to_numpy().tolist(), strict=True)
        ),
    ]


def _special_rows(wide: pd.DataFrame, base: int) -> Rows:
    levels = wide.apply(pd.to_numeric, errors="coerce")
    rates = (100 * levels / levels.where(levels > 0).shift() - 100).round(2)
    return [
        *_title(f"Özel kapsamlı göstergeler ({base}=100)", f"Special aggregates ({base}=100)"),
        *_special_block(wide, "Endeks sayıları", "Index numbers"),
        *_special_block(rates, "Aylık değişim oranı (%)", "Monthly rate of change (%)"),
        ["(1) (2) These figures are invented."],
    ]


def _special_block(wide: pd.DataFrame, turkish: str, english: str) -> Rows:
    months = wide.index
    rows: Rows = [
        [],
        [turkish],
        [english],
        ["", "", "", *months.year.tolist()],
        ["Çekirdek grup", "Kapsamı", "Coverage", *(MONTHS_TR[m - 1] for m in months.month)],
        ["Group of core", "", "", *(MONTHS_EN[m - 1] for m in months.month)],
    ]
    for code, (name_tr, name_en) in SPECIAL_NAMES.items():
        if code in _HEADINGS:
            labels = [_HEADINGS[code] + name_tr, "", _HEADINGS[code] + name_en]
        else:
            labels = [_FOOTNOTES.get(code, code) if len(code) == 1 else "", name_tr, name_en]
        if code in wide:
            rows.append([*labels, *wide[code].tolist()])
    return rows


def _weight_rows(weights: pd.DataFrame, names: dict[str, list[str]], year: int, base: int) -> Rows:
    rows = _title(f"({base}=100) {year} yılı ağırlıkları", f"Weights ({base}=100) for {year}")
    rows.append(["Madde kodu\nItem code", "Madde\nItem", "", "(%)"])
    for code, weight in weights.sort_values("code")[["code", "weight_pct"]].to_numpy():
        if len(code) == 2:
            rows += [[], [code, *names.get(code, ["", ""])], []]
        elif len(code) == 5:
            rows.append([code, *names.get(code, ["", ""]), weight])
    return rows


def _main_group_rows(weights: pd.DataFrame, names: dict[str, list[str]]) -> Rows:
    divisions = weights[weights["code"].str.len() == 2]
    wide = divisions.pivot(index="code", columns="year", values="weight_pct")
    return [
        *_title("Ana grup ağırlıkları", "Weights of the main groups"),
        [],
        ["", "Ana harcama grubu", "Main expenditure group", *wide.columns.tolist()],
        *([code, *names.get(code, ["", ""]), *row.tolist()] for code, row in wide.iterrows()),
    ]
