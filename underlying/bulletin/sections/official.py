"""The CPI, B and C by TurkStat's method, and the groups behind the headline's change."""

import pandas as pd

from underlying.bulletin.blocks import Bars, Folded, Key, Keys, Table
from underlying.bulletin.sections.words import measure_name, monthly_unit
from underlying.bulletin.study import Results
from underlying.language import Language
from underlying.official.groups import GROUPS, LEADING
from underlying.official.wording import (
    group_name,
    leading_rates,
    newest_readings,
    origin_name,
    origin_sentences,
)

_NAMED_GROUPS = 3
# A smaller shift in a group's contribution, in points, is not worth a mention.
_LEAST_SHIFT = 0.02


def keys(rows: pd.DataFrame, say: Language) -> Keys:
    before = leading_rates(rows).iloc[-2]
    figures = []
    for code, row in newest_readings(rows).iterrows():
        last, trend = say.percent(before[code]), say.percent(row["three_month_annualised_pct"], 1)
        figures.append(
            Key(
                f"{measure_name(code, say)} ({origin_name(row['origin'], say)})",
                say.percent(row["monthly_pct"]),
                say(
                    f"Last month {last}; three months annualised {trend}",
                    f"Geçen ay {last}; üç aylık yıllıklandırılmış {trend}",
                ),
            )
        )
    return Keys(figures)


def provenance(rows: pd.DataFrame, say: Language) -> str:
    lead = say(
        "Monthly rates, seasonally adjusted by TurkStat's method.",
        "Aylık oranlar, TÜİK'in yöntemiyle mevsimsellikten arındırılmıştır.",
    )
    return " ".join([lead, *origin_sentences(newest_readings(rows), say)])


def contributions(results: Results) -> pd.DataFrame:
    """Groups by the last two months. They are our own, even once TurkStat's figures are in."""
    rows = results.read("mart.official_reproduction").dropna(subset="contribution_pp")
    return rows.pivot(index="code", columns="month", values="contribution_pp").iloc[:, -2:]


def what_moved(rates: pd.Series, parts: pd.DataFrame, say: Language) -> str:
    """The headline's change of pace, and the groups whose contributions shifted most."""
    now, before = say.percent(rates.iloc[-1]), say.percent(rates.iloc[-2])
    text = say(
        f"The headline's monthly rate went from {before} to {now}.",
        f"Manşetin aylık oranı {before} düzeyinden {now} düzeyine geldi.",
    )
    shifts = (parts.iloc[:, -1] - parts.iloc[:, -2]).sort_values(key=abs, ascending=False)
    shifts = shifts[shifts.abs() >= _LEAST_SHIFT]
    sides = [
        (say("Pushing it up", "Yukarı çekenler"), shifts[shifts > 0]),
        (say("Pulling it down", "Aşağı çekenler"), shifts[shifts < 0]),
    ]
    for lead, side in sides if shifts.sum() >= 0 else sides[::-1]:
        named = [f"{group_name(c, say)} {say.points(s)}" for c, s in side[:_NAMED_GROUPS].items()]
        text += f" {lead}: {'; '.join(named)}." if named else ""
    return text


def contribution_bars(parts: pd.DataFrame, say: Language) -> Bars:
    parts = parts.sort_values(parts.columns[-1], ascending=False).iloc[:, ::-1]
    return Bars(
        say("What each group added", "Grupların katkıları"),
        parts.rename(index=lambda code: group_name(code, say), columns=say.month),
        unit=say("Points of the adjusted headline's rate", "Arındırılmış manşete katkı, puan"),
        horizontal=True,
        reference=[say.month(parts.columns[-1])],
        half=True,
    )


def group_table(rows: pd.DataFrame, say: Language) -> Folded:
    rates = rows.pivot(index="code", columns="month", values="monthly_pct").iloc[:, -3:]
    codes = [code for code in (*LEADING, "core_goods", "services", *GROUPS) if code in rates.index]
    names = [measure_name(c, say) if c in LEADING else group_name(c, say) for c in codes]
    table = Table(
        say("By TurkStat's method", "TÜİK'in yöntemiyle"),
        rates.loc[codes]
        .set_axis(pd.Index(names, name=say("Group", "Grup")))
        .rename(columns=lambda month: say.month(month, short=True)),
        unit=monthly_unit(say),
    )
    return Folded(
        say("Every group by TurkStat's method", "TÜİK'in yöntemiyle tüm gruplar"), [table]
    )
