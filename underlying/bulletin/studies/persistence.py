"""The bulletin's section on changes in persistence."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from underlying.bulletin import (
    Block,
    Folded,
    Language,
    Lines,
    Notice,
    Paragraph,
    Results,
    Study,
    Table,
    Tabs,
)
from underlying.persistence.catalogue import STATISTICS
from underlying.persistence.narrative import Narrative
from underlying.persistence.ratio import RATIOS


def blocks(results: Results, say: Language) -> Iterator[Block]:
    story = Narrative.of(results.read, say)
    yield Table(
        say("Has persistence changed?", "Kalıcılık değişti mi?"),
        story.overview(),
        digits=3,
        note=" ".join(story.key()),
    )
    for name in story.featured:
        yield from _answer(story, name)
    yield from map(Paragraph, story.doubts_on_the_rest())
    rates = results.read("staging.persistence_series").set_index(["series", "month"])
    paths = results.read("mart.persistence_paths", model="constant")
    wide = paths.pivot(index=["series", "month"], columns="statistic", values="value")
    yield Tabs(
        {
            name: list(_series(story, name, rates.loc[name, "inflation_pct"], wide.loc[name]))
            for name in story.names
        }
    )


def _answer(story: Narrative, name: str) -> Iterator[Block]:
    yield Paragraph(f"{story.say(story.verdict(name).label, name)}. {story.answer(name)}")
    if doubts := story.doubts(name):
        yield Notice(" ".join(doubts))


def _series(story: Narrative, name: str, rates: pd.Series, paths: pd.DataFrame) -> Iterator[Block]:
    say, verdict = story.say, story.verdict(name)
    if name not in story.featured:
        yield from _answer(story, name)
    marks = {} if pd.isna(verdict.break_month) else {verdict.break_month: say("Break", "Kırılma")}
    tests = story.tests.loc[name]
    chart = partial(Lines, marks=marks, recent=None, half=True)
    yield chart(
        say("Monthly inflation", "Aylık enflasyon"),
        rates.to_frame(name),
        unit=say("Percent, as tested", "Yüzde, sınandığı hâliyle"),
    )
    yield chart(
        say("Ratio statistics", "Oran istatistikleri"),
        np.log10(paths[list(RATIOS)].dropna()),
        unit=say(
            "Base-10 log. Above 0, the months after the date wander more",
            "10 tabanında logaritma. 0'ın üstünde, tarihten sonraki aylar daha çok sapar",
        ),
    )
    yield chart(
        say("Dating criterion", "Tarihleme ölçütü"),
        np.log10(paths[["Lambda"]].dropna()),
        unit=say(
            "Base-10 log. The peak dates a rise, the trough a fall",
            "10 tabanında logaritma. Tepe artışı, dip azalışı tarihler",
        ),
    )
    critical = tests.loc[("constant", "ADF^F", "plain"), "critical_5"]
    yield chart(
        say("Recursive unit-root statistics", "Yinelemeli birim kök istatistikleri"),
        paths[["ADF^F", "ADF^B", "ADF^R", "DFGLS^F", "DFGLS^B"]],
        unit=say(
            "t-ratio of the months up to (F) or after (B, R) each date",
            "Her tarihe kadarki (F) ya da ondan sonraki (B, R) ayların t oranı",
        ),
        levels={say("5% value for ADF^F", "ADF^F için %5 değeri"): critical},
        hidden=["ADF^R", "DFGLS^F", "DFGLS^B"],
    )
    if name in story.featured:
        yield Folded(say("Every test", "Tüm testler"), [_every_test(tests, say)])


def _every_test(tests: pd.DataFrame, say: Language) -> Table:
    columns = {}
    for model, heading in (("constant", say("Constant", "Sabit")), ("trend", "Trend")):
        rows = tests.loc[model]
        p_values = rows["p_value"].unstack("variant")
        columns[heading, say("Statistic", "İstatistik")] = rows["statistic"].unstack()["plain"]
        for variant, label in (("plain", "p"), ("hlt", "p, HLT"), ("wild", "p, bootstrap")):
            columns[heading, label] = p_values[variant]
    return Table(
        say("Statistics and p-values", "İstatistikler ve p değerleri"),
        pd.DataFrame(columns).loc[list(STATISTICS)].rename_axis("Test"),
        digits=3,
        note=say(
            "Ratio tests 1 to 3 (maximum, mean, mean-exponential) test for a rise, their inverses "
            "for a fall, and 4 to 6 for either. Their null is I(0); that of the others is I(1).",
            "1-3 numaralı oran testleri (en büyük, ortalama, üstel ortalama) artışı, tersleri "
            "azalışı, 4-6 her ikisini sınar. Sıfır hipotezleri I(0), diğerlerininki I(1)'dir.",
        ),
    )


STUDY = Study(
    pipelines=("persistence", "persistence_measures"),
    title=("Persistence", "Kalıcılık"),
    blocks=blocks,
)
