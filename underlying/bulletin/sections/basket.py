"""Under the hood: what the subgroups did this month."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from underlying.bulletin.blocks import Bars, Block, Folded, HeatMap, Lines, Table
from underlying.bulletin.labels import label
from underlying.bulletin.language import MINUS, Language
from underlying.bulletin.sections.words import item_names, monthly_unit
from underlying.bulletin.study import Results

LARGEST = 12
_BIN_WIDTHS = (0.05, 0.1, 0.25, 0.5, 1.0)
_MOST_BINS = 24


def blocks(results: Results, say: Language) -> Iterator[Block]:
    month = pd.Timestamp(results.vintage)
    selections = results.read("mart.selections", month=month)
    contributions = results.read("mart.contributions", month=month)
    yield _distribution(selections, month, say)
    yield _diffusion(results.read("mart.diffusion").set_index("month"), say)
    yield from _contributors(contributions, results.economy.adjusted, say)
    if length := results.economy.division_length:
        changes = results.store.query("division_changes", vintage=results.vintage, length=length)
        yield _divisions(changes, say)
    yield _subgroups(selections.merge(results.read("staging.names"), on="code"), month, say)


def _distribution(rows: pd.DataFrame, month: pd.Timestamp, say: Language) -> Bars:
    kept = rows["weight_pct"] * rows["satrim_kept_pct"] / 100
    cut, stays = say("Trimmed", "Kırpılan"), say("Kept by SATRIM", "SATRIM'de kalan")
    weights = pd.DataFrame({stays: kept, cut: rows["weight_pct"] - kept})
    edges = bin_edges(rows["sa_monthly_pct"])
    bins = np.searchsorted(edges, rows["sa_monthly_pct"], side="right")
    binned = weights.groupby(bins).sum().reindex(range(len(edges) + 1), fill_value=0.0)
    tail, inner = say.percent(weights[cut].sum() / 2, 0), rows["sa_monthly_pct"][kept > 0]
    low, high = say.percent(inner.min()), say.percent(inner.max())
    return Bars(
        say(f"Price changes in {say.month(month)}", f"Fiyat değişimleri, {say.month(month)}"),
        binned.where(binned > 0).set_axis(_bin_labels(edges, say)),
        unit=say("Share of the basket's weight, %", "Sepet ağırlığındaki pay, %"),
        x_label=monthly_unit(say),
        stacked=True,
        reference=[cut],
        digits=1,
        note=say(
            f"SATRIM cuts {tail} of the weight from each tail, and averages the changes from "
            f"{low} to {high}. Listed price events are left out.",
            f"SATRIM her kuyruktan {tail} ağırlık kırpar ve {low} ile {high} arasındaki "
            "değişimlerin ortalamasını alır. Listelenmiş fiyat olayları dışarıda tutulur.",
        ),
        half=True,
    )


def bin_edges(changes: pd.Series) -> np.ndarray:
    """Round edges over the bulk of the changes. The two outer bins are open."""
    low, middle, high = changes.quantile([0.1, 0.5, 0.9])
    width = next((w for w in _BIN_WIDTHS if high - low <= w * _MOST_BINS), _BIN_WIDTHS[-1])
    # In a wild month the bins stay fine, and the outer ones take more.
    low, high = max(low, middle - width * _MOST_BINS), min(high, middle + width * _MOST_BINS)
    return (width * np.arange(np.floor(low / width), np.floor(high / width) + 2)).round(6) + 0.0


def _bin_labels(edges: np.ndarray, say: Language) -> list[str]:
    texts = [label(float(edge), say).replace("-", MINUS) for edge in edges]
    between = [f"{low}…{high}" for low, high in pairwise(texts)]
    return [f"< {texts[0]}", *between, f"≥ {texts[-1]}"]


def _diffusion(rows: pd.DataFrame, say: Language) -> Lines:
    names = {
        "diffusion_pct": say("Diffusion index", "Yayılım endeksi"),
        "rising_pct": say("Subgroups rising", "Artan alt gruplar"),
        "weight_rising_pct": say("Weight rising", "Artan ağırlık"),
    }
    return Lines(
        say("How widely prices rise", "Fiyat artışlarının yaygınlığı"),
        rows[list(names)].rename(columns=names),
        unit=say("Seasonally adjusted, %", "Mevsimsellikten arındırılmış, %"),
        hidden=[names["rising_pct"]],
        digits=1,
        note=say(
            "The diffusion index is the share of subgroups that rose less the share that fell.",
            "Yayılım endeksi, fiyatı artan alt grupların payı ile azalanların payının farkıdır.",
        ),
        half=True,
    )


def _contributors(rows: pd.DataFrame, is_adjusted: bool, say: Language) -> Iterator[Bars]:
    names = item_names(rows, say) + np.where(rows["is_excluded"], " *", "")
    rows = rows.set_index(names)
    titles = {
        "sa_contribution_pp": say("seasonally adjusted", "mevsimsellikten arındırılmış"),
        "contribution_pp": say("unadjusted", "ham"),
    }
    for column, kind in list(titles.items())[: 1 if is_adjusted else 2]:
        values = rows[column].dropna()
        largest = values.sort_values(key=abs, ascending=False).head(LARGEST)
        shown, total = say.number(largest.sum()), say.number(values.sum())
        note = say(
            f"These {len(largest)} add up to {shown} points, and all {len(values)} to {total}.",
            f"Bu {len(largest)} alt grubun toplamı {shown} puan, {len(values)} alt grubun "
            f"toplamı {total} puandır.",
        )
        if column == "sa_contribution_pp" and not is_adjusted:
            note += say(
                " The headline is not adjusted by subgroup, so its rate differs.",
                " Manşet alt gruplardan arındırılmadığı için oranı bundan farklıdır.",
            )
        if largest.index.isin(rows.index[rows["is_excluded"]]).any():
            note += say(" * A listed price event.", " * Listelenmiş fiyat olayı.")
        yield Bars(
            say("The largest contributors, ", "En büyük katkılar, ") + kind,
            largest.sort_values(ascending=False).to_frame(say("Contribution", "Katkı")),
            unit=say(
                "Points of the headline's monthly change", "Aylık manşet değişime katkı, puan"
            ),
            horizontal=True,
            note=note,
            half=True,
        )


def _divisions(rows: pd.DataFrame, say: Language) -> HeatMap:
    names = dict(zip(rows["code"], item_names(rows, say), strict=True))
    frame = rows.pivot(index="code", columns="month", values="sa_monthly_pct")
    return HeatMap(
        say("Price changes by division", "Ana harcama gruplarına göre fiyat değişimleri"),
        frame.rename(index=names),
        unit=monthly_unit(say),
        digits=1,
        note=say(
            "Each division is the weighted mean of its adjusted subgroups, listed events included.",
            "Her ana grup, arındırılmış alt gruplarının ağırlıklı ortalamasıdır; listelenmiş "
            "olaylar dahildir.",
        ),
    )


def _subgroups(rows: pd.DataFrame, month: pd.Timestamp, say: Language) -> Folded:
    rows = rows.sort_values("sa_monthly_pct", ascending=False)
    names = {
        "sa_monthly_pct": say("Change", "Değişim"),
        "weight_pct": say("Weight", "Ağırlık"),
        "satrim_kept_pct": say("Kept by SATRIM", "SATRIM'de kalan"),
    }
    labels = item_names(rows, say)
    labels = labels.where(labels == rows["code"], rows["code"] + " " + labels)
    index = pd.Index(labels, name=say("Subgroup", "Alt grup"))
    table = Table(
        say(f"Subgroups in {say.month(month)}", f"Alt gruplar, {say.month(month)}"),
        rows[list(names)].rename(columns=names).set_axis(index),
        unit=monthly_unit(say),
        digits={names["satrim_kept_pct"]: 0},
        reference=list(index[rows["satrim_kept_pct"] == 0]),
    )
    return Folded(say("Every subgroup this month", "Bu ayın tüm alt grupları"), [table])
