"""What the stored vintages say together: the news, the revisions and the real-time scoreboard."""

from collections.abc import Iterator

import pandas as pd

from underlying.bulletin.blocks import Bars, Block, Folded, Lines, Paragraph, Table
from underlying.bulletin.language import Language
from underlying.bulletin.sections import scoreboard
from underlying.bulletin.sections.scoreboard import by_sample, choice
from underlying.bulletin.sections.words import (
    by_measure,
    item_names,
    measure_name,
    monthly_unit,
)
from underlying.bulletin.study import Results
from underlying.measures.names import HEADLINE

_COMPONENTS = {
    "seasonal_revision": ("Revised seasonal adjustment", "Mevsimsel düzeltme güncellemesi"),
    "dynamics": ("The move that was expected", "Beklenen hareket"),
    "re_estimation": ("Re-estimating the model", "Modelin yeniden tahmini"),
    "rebase": ("The new base year", "Yeni baz yılı"),
}
_REVISIONS = {
    "n_obs": ("Months", "Ay sayısı"),
    "mean_pp": ("Mean", "Ortalama"),
    "mean_abs_pp": ("Mean absolute", "Mutlak ortalama"),
    "rms_pp": ("Root mean squared", "Kareli ortalama"),
    "max_abs_pp": ("Largest", "En büyük"),
}
_NAMED_DIVISIONS = 6


def blocks(results: Results, say: Language) -> Iterator[Block]:
    news = results.read("mart.dfm_news")
    first = results.read("mart.first_releases", measure="DFM").set_index("month")
    # These tables know every stored vintage, so an earlier vintage's bulletin goes without them.
    has_record = len(first) > 1 and first.index[-1] == pd.Timestamp(results.vintage)
    if has_record:
        yield _introduction(first, say)
    if not news.empty:
        yield _news(news, results, say)
    if not has_record:
        return
    yield _first_and_latest(first, say)
    yield from scoreboard.blocks(results, say)
    yield from _revisions(results.read("mart.revisions"), say)
    for vintage, rows in results.read("mart.rebase_effects").groupby("new_vintage"):
        yield _rebase(rows.set_index("measure"), vintage, say)


def _introduction(first: pd.DataFrame, say: Language) -> Paragraph:
    start, pseudo = say.month(first.index[0]), int(first["is_pseudo"].sum())
    text = say(
        f"A first release uses only the data up to its own month. There are {len(first)}, the "
        f"earliest for {start}.",
        f"İlk yayım yalnızca kendi ayına kadarki verileri kullanır. En eskisi {start} olmak "
        f"üzere {len(first)} ilk yayım kayıtlıdır.",
    )
    cut_back = say(
        f" Pseudo vintages, cut back from a later release, make up {pseudo} of them.",
        f" Bunların {pseudo} tanesi, sonraki bir yayımdan kesilmiş yapay sürümdür.",
    )
    return Paragraph(text + cut_back * bool(pseudo))


def _news(rows: pd.DataFrame, results: Results, say: Language) -> Bars:
    names = results.read("staging.names")
    divisions = dict(zip(names["code"], item_names(names, say), strict=True))
    is_data = rows["component"] == "new_data"
    surprises = rows[is_data].set_index("division")["contribution_pp"]
    surprises = surprises.sort_values(key=abs, ascending=False)
    parts = [(divisions.get(code, code), pp) for code, pp in surprises[:_NAMED_DIVISIONS].items()]
    if len(others := surprises[_NAMED_DIVISIONS:]):
        parts.append((say("Other divisions", "Diğer ana gruplar"), others.sum()))
    rest = [
        (say(*_COMPONENTS[r.component]), r.contribution_pp) for r in rows[~is_data].itertuples()
    ]
    total = say.points(rows["contribution_pp"].sum())
    before = say.month(pd.Timestamp(results.vintage) - pd.DateOffset(months=1))
    return Bars(
        say("Why the DFM moved", "DFM neden değişti"),
        pd.DataFrame([*parts, *rest], columns=["", say("Effect", "Etki")]).set_index(""),
        unit=say("Points of the monthly rate", "Aylık orana etki, puan"),
        horizontal=True,
        reference=[name for name, _ in rest],
        note=say(
            f"The parts add up to {total}, the change from the first release for {before}. "
            "A division's part comes from the surprise in its new prices.",
            f"Parçaların toplamı, {before} ilk yayımına göre değişim olan {total} kadardır. "
            "Bir ana grubun payı, yeni fiyatlarındaki sürprizden gelir.",
        ),
        half=True,
    )


def _first_and_latest(rows: pd.DataFrame, say: Language) -> Lines:
    names = {
        "first_pct": say("First release", "İlk yayım"),
        "latest_pct": say("Latest", "Son tahmin"),
    }
    return Lines(
        say("The DFM, then and now", "DFM: ilk yayım ve son tahmin"),
        rows[list(names)].asfreq("MS").rename(columns=names),
        unit=monthly_unit(say),
        note=say(
            "The latest is from the newest vintage on the same base.",
            "Son tahmin, aynı bazdaki en yeni veri sürümündendir.",
        ),
        half=True,
    )


def _revisions(rows: pd.DataFrame, say: Language) -> Iterator[Block]:
    names = {column: say(*wording) for column, wording in _REVISIONS.items()}
    tables = {
        sample: Table(
            say("Revisions", "Güncellemeler"),
            by_measure(own.set_index("measure")[list(names)].rename(columns=names), say),
            unit=f"{sample}. "
            + say(
                "The latest monthly rate less the first, in points",
                "Son tahmin ile ilk yayım arasındaki fark, puan",
            ),
            digits=3,
            best={names[column]: "min" for column in ("mean_abs_pp", "rms_pp", "max_abs_pp")},
            reference=[measure_name(HEADLINE, say)],
        )
        for sample, own in by_sample(rows, say).items()
    }
    yield from choice(tables)


def _rebase(rows: pd.DataFrame, vintage: str, say: Language) -> Folded:
    gap = say("New monthly rate less old, points", "Yeni ve eski aylık oran farkı, puan")
    annual = say("Annual rate, %, ", "Yıllık oran, %, ") + say.month(
        rows["last_common_month"].max()
    )
    columns = {
        **{(gap, say(*_REVISIONS[c])): rows[c] for c in ("mean_pp", "mean_abs_pp", "max_abs_pp")},
        (annual, say("Old base", "Eski baz")): rows["old_annual_pct"],
        (annual, say("New base", "Yeni baz")): rows["new_annual_pct"],
    }
    title = say("What the new base changed", "Baz değişikliğinin etkisi")
    unit = f"{rows['old_vintage'].iloc[0]} → {vintage}"
    return Folded(title, [Table(title, by_measure(pd.DataFrame(columns), say), unit=unit)])
