"""A random panel, written in each layout, locale and encoding that people use."""

import csv
import datetime as dt
import io
import random
from dataclasses import dataclass

import pandas as pd

from underlying.demo.workbooks import write_workbook
from underlying.macro import Store, read_macro
from underlying.sources import read_cpi
from underlying.sources.dates import MONTHS_EN, MONTHS_TR

# EVDS's codes, and what the CPI's reader calls them.
CODES = {"TP.FG.J0": "0", "TP.FG.J01": "01", "TP.FG.J011": "011", "TP.FE.OKTG04": "C"}
DATES = (
    lambda m: f"{m:%Y-%m}",
    lambda m: f"{m.year}-{m.month}",
    lambda m: f"{m:%Y-%m-%d}",
    lambda m: f"{m + pd.offsets.MonthEnd():%d.%m.%Y}",
    lambda m: f"{m.month}/1/{m.year}",
    lambda m: f"{m:%d.%m.%y}",
    lambda m: f"{m:%YM%m}",
    lambda m: f"{MONTHS_TR[m.month - 1][:3]}.{m:%y}",
    lambda m: f"{MONTHS_EN[m.month - 1]} {m.year}",
    lambda m: dt.date(m.year, m.month, 1).isoformat() + " 00:00:00",
)
MONTHS = (
    lambda m: str(m.month),
    lambda m: f"{m.month:02}",
    lambda m: MONTHS_TR[m.month - 1],
    lambda m: MONTHS_EN[m.month - 1][:3].upper(),
    lambda m: f"M{m.month:02}",
)
LOCALES = ((",", "{:.2f}", ".,"), (",", "{:,.2f}", ".,"), (";", "{:,.2f}", ",."))
LOCALES += ((";", "{:.2f}", ",."), ("\t", "{:,.2f}", ", "), ("|", "{:.2f}", ".,"))
ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "cp1254", "cp857")


def random_panel(rng):
    months = pd.date_range(f"{rng.randint(2005, 2020)}-{rng.randint(1, 12)}", periods=26, freq="MS")
    codes = rng.sample(list(CODES), rng.randint(1, len(CODES)))
    panel = pd.DataFrame({c: [round(rng.uniform(50, 3000), 2) for _ in months] for c in codes})
    for code in codes[1:]:
        panel.loc[rng.sample(range(26), rng.randint(0, 3)), code] = None
    return panel.set_axis(months)


def _shuffled(rng, rows):
    order = rng.sample(range(len(rows[0])), len(rows[0]))
    return [[row[i] for i in order] for row in rows]


def wide(rng, panel):
    date, heading = rng.choice(DATES), rng.choice(["Tarih", "date", "Dönem", ""])
    rows = [[heading, *panel], *([date(m), *row] for m, row in panel.iterrows())]
    return [rows[0], *rows[:0:-1]] if rng.random() < 0.3 else rows


def date_anywhere(rng, panel):
    return _shuffled(rng, [["Date", *panel], *wide(rng, panel)[1:]])


def several_header_rows(rng, panel):
    header, *rows = wide(rng, panel)
    names = ["", *(f"Seri adı {letter}" for letter in "abcd"[: panel.shape[1]])]
    units = [rng.choice(["", "Birim"]), *["2003=100"] * panel.shape[1]]
    return [*rng.choice([[names, header], [header, names]]), units, *rows]


def year_and_month(rng, panel):
    month, heads = rng.choice(MONTHS), rng.choice([["Yıl", "Ay"], ["YEAR", "month_no"]])
    rows = [[str(m.year), month(m), *row] for m, row in panel.iterrows()]
    if rng.random() < 0.5:
        rows[1:] = [[r[0] if r[1] == month(dt.date(1, 1, 1)) else "", *r[1:]] for r in rows[1:]]
    return _shuffled(rng, [[*heads, *panel], *rows])


def r_row_names(rng, panel):
    header, *rows = wide(rng, panel)
    if rng.random() < 0.5:
        return [header[1:], *rows]
    return [["Tarih", *header[1:]], *([str(i), *row] for i, row in enumerate(rows, 1))]


def long(rng, panel):
    date = rng.choice(DATES)
    rows = [[date(m), code, value] for (m, code), value in panel.stack().dropna().items()]
    return _shuffled(rng, [[rng.choice(["date", "Tarih"]), "code", "value"], *rows])


def across(rng, panel):
    return [list(row) for row in zip(*wide(rng, panel), strict=True)]


def across_by_year_and_month(rng, panel):
    month = rng.choice(MONTHS)
    years, months = (
        ["Yıl", *(str(m.year) for m in panel.index)],
        ["Ay", *map(month, panel.index)],
    )
    return [years, months, *([code, *panel[code]] for code in panel)]


def years_by_months(rng, panel):
    month = rng.choice(MONTHS[2:])
    rows = [["code", "year", *(month(dt.date(1, n, 1)) for n in range(1, 13))]]
    for code in panel:
        for year in panel.index.year.unique():
            values = [panel[code].get(pd.Timestamp(year, n, 1), float("nan")) for n in range(1, 13)]
            rows.append([code, str(year), *values])
    return rows


LAYOUTS = (wide, date_anywhere, several_header_rows, year_and_month, r_row_names, long)
LAYOUTS += (across, across_by_year_and_month, years_by_months)


@dataclass
class Written:
    panel: pd.DataFrame
    rows: list
    titles: list
    locale: tuple | None
    encoding: str

    @classmethod
    def at_random(cls, layout, seed, may_be_workbook=True):
        rng = random.Random(f"{layout.__name__}{seed}")
        panel = random_panel(rng)
        titles = rng.choice([[], [["Fiyatlar"]], [["Özet, aylık"], ["30.09.2025"], []]])
        is_workbook = may_be_workbook and layout is not r_row_names and rng.random() < 0.2
        locale = None if is_workbook else rng.choice(LOCALES)
        return cls(panel, layout(rng, panel), titles, locale, rng.choice(ENCODINGS))

    @property
    def content(self):
        if self.locale is None:
            return write_workbook({"Sayfa1": self.titles + self.rows})
        delimiter, pattern, marks = self.locale

        def spell(cell):
            if isinstance(cell, str):
                return cell
            return (
                "" if cell != cell else pattern.format(cell).translate(str.maketrans(".,", marks))
            )

        text = io.StringIO()
        csv.writer(text, delimiter=delimiter).writerows(
            map(spell, row) for row in self.titles + self.rows
        )
        return text.getvalue().encode(self.encoding)

    @property
    def truth(self):
        return {(code, m): v for (m, code), v in self.panel.stack().dropna().items()}


def as_the_studies_read(content):
    store = Store(read_macro(content, "file"))
    found = [(code, release) for code in CODES for release in store.releases(code)]
    return {(code, m): v for code, release in found for m, v in release.values.items()}


def as_refresh_reads(content):
    file, codes = read_cpi(content, "file"), {own: code for code, own in CODES.items()}
    rows = [*file.indices.dropna().to_numpy(), *file.specials.dropna().to_numpy()]
    return {(codes[code], month): level for code, month, level in rows}


def with_one_field_changed(layout, seed):
    """A text file with a field added to or dropped from one row, and that row's number."""
    written, rng = Written.at_random(layout, seed, may_be_workbook=False), random.Random(seed)
    # R's header with a field added is an ordinary header.
    first = int(layout is r_row_names)
    number = rng.choice([first, 1, len(written.rows) - 1, rng.randrange(first, len(written.rows))])
    row = written.rows[number]
    if rng.random() < 0.5:
        del row[rng.randrange(len(row))]
    else:
        row.insert(rng.randint(0, len(row)), rng.choice(["", 7.25, "x"]))
    return written, number


_SCRAPS = (
    b'\n , ; " \x00 \xff 2018:1 Ocak Q3 % 1e999 -0 9999999999 Tarih code weight_pct 01111 year'
)


def mangled(rng, content=None):
    """Bytes with a few stretches cut, repeated or replaced."""
    content = content or Written.at_random(rng.choice(LAYOUTS), rng.randrange(10**6)).content
    for _ in range(rng.randint(1, 6)):
        at = rng.randrange(min(len(content), rng.choice([60, 300, 10**9])) + 1)
        end = at + rng.choice([0, 1, 3, 12, 80])
        new = rng.choice([b"", content[at:end] * 2, *_SCRAPS.split(b" ")])
        content = content[:at] + new + content[end:]
    return content
