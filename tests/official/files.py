"""Simulated files in the layouts of TurkStat's adjusted release and its table of models."""

import io

import openpyxl
import pandas as pd

from underlying.language import Language
from underlying.official.groups import GROUPS, NAMES_OF_SPLIT_GROUPS
from underlying.sources import SPECIAL_NAMES

NAMES = {"CPI": ("1. Genel TÜFE", "1.CPI")} | SPECIAL_NAMES | NAMES_OF_SPLIT_GROUPS
AIRLINE = ["Var", "-", "-", "Var", "-", "(0,1,1)(0,1,1)", ""]
_HEADING = "Seri Açıklama,Mevsim Etkisi,Takvim Etkisi,Takvim Açıklama,Log Dönüşümü,Sabit Terim"


def workbook(rows):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(content)
    return content.getvalue()


def release_rows(levels, base_year=2003):
    """`levels` is months by codes."""

    def block(title, frame):
        yield [title]
        yield ["", "", "", *frame.index.year]
        yield ["Grup", "", "", *(f"{Language('tr').months[m - 1]} (r)" for m in frame.index.month)]
        for code, values in frame.items():
            labels = [f"{code}(1)" if len(code) == 1 else "", *NAMES[code]]
            yield [*labels, *values.astype(object).where(values.notna(), "")]

    return [
        [f"SIMULATED Mevsim etkisinden arındırılmış TÜFE göstergeleri ({base_year}=100)"],
        *block("Endeks sayıları", levels),
        *block("Bir önceki aya göre değişim oranı (%)", 100 * levels.pct_change()),
        ["(r) Veriler revize edilmiştir."],
    ]


def model_rows(models, span="2016:12-2026:1", note=""):
    """`models` has the cells after the name, for each seasonal group."""
    return [
        ["SIMULATED Tablo 1"],
        [note],
        [f"{span} Dönemi Arasındaki Gözlemler ile Belirlenen ARIMA Modelleri"],
        [*_HEADING.split(","), "Arima Modeli", "Aykırı Değerler"],
        *([NAMES[group][0], *models.get(group, ["-"] * 5)] for group in GROUPS),
    ]


def levels_of(rates):
    """Index levels with these monthly rates, from 100 a month before the first."""
    start = pd.DataFrame(0.0, [rates.index[0] - pd.DateOffset(months=1)], rates.columns)
    return 100 * (1 + pd.concat([start, rates]) / 100).cumprod()
