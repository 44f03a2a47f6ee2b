"""The real-time scoreboard, and what it supports."""

from collections.abc import Iterator

import pandas as pd

from underlying.bulletin.blocks import Block, Paragraph, Table, Tabs
from underlying.bulletin.sections.words import SAMPLES, by_measure, measure_name
from underlying.bulletin.study import Results
from underlying.evaluation.realtime import LAST_YEAR, SURVEY, best_by_horizon
from underlying.language import Language
from underlying.measures.names import HEADLINE

_SIGNIFICANCE = 0.05
_CELL = ["sample", "measure", "rate_months", "horizon_months"]


def blocks(results: Results, say: Language) -> Iterator[Block]:
    rows, compared = results.read("mart.scoreboard"), results.read("mart.scoreboard_comparisons")
    if rows.empty:
        yield Paragraph(
            say(
                "The scoreboard of forecasts needs a longer history, which "
                "“underlying backfill” builds.",
                "Öngörü karnesi daha uzun bir geçmiş gerektirir; "
                "“underlying backfill” bunu oluşturur.",
            )
        )
        return
    # A warehouse of the first release has only the headline's own rate as its yardstick.
    yardstick = HEADLINE if compared.empty else LAST_YEAR
    if not compared.empty:
        yield _verdict(compared[compared["sample"] == "full"], say)
        rows = rows[[*_CELL, "is_in_mcs"]].merge(compared[compared["benchmark"] == LAST_YEAR])
    samples = by_sample(rows, say)
    yield from choice({name: _table(own, name, yardstick, say) for name, own in samples.items()})


def _verdict(compared: pd.DataFrame, say: Language) -> Paragraph:
    best = best_by_horizon(compared)
    picks = [
        say(f"{_rule(row, say)} for {horizon}", f"{horizon} ay için {_rule(row, say)}")
        + say(" month" + "s" * (horizon > 1), "")
        + f" ({say.number(row.relative_rmse)})"
        for horizon, row in best.iterrows()
    ]
    clear = say.listed([str(h) for h in best.index[best["dm_p_value"] < _SIGNIFICANCE]])
    support = say(
        f"The gain is significant at 5% at these horizons: {clear}."
        if clear
        else "None of these gains is significant at 5%.",
        f"Kazanç şu ufuklarda %5 düzeyinde anlamlıdır: {clear}."
        if clear
        else "Bu kazançların hiçbiri %5 düzeyinde anlamlı değildir.",
    )
    text = say(
        f"For inflation ahead, the record favours {say.listed(picks)}, where 1 is the error of the "
        f"headline's last twelve months. {support} Each is the best of many, which flatters it.",
        f"Gelecek enflasyon için geçmiş kayıt şunları destekliyor: {say.listed(picks)}; burada 1, "
        f"manşetin son on iki ayının hatasıdır. {support} Her biri birçok adayın en iyisi "
        "olduğu için gerçekte olduğundan iyi görünür.",
    )
    return Paragraph(text + _against_survey(compared, say))


def _rule(row: pd.Series, say: Language) -> str:
    name, months = measure_name(row["measure"], say), row["rate_months"]
    if months == 1 or row["measure"] == LAST_YEAR:
        return name
    return say(f"{name}'s {months}-month mean", f"{months} aylık {name} ortalaması")


def _against_survey(compared: pd.DataFrame, say: Language) -> str:
    rows = compared[compared["benchmark"] == SURVEY].query(
        "measure == 'Trend' and rate_months == 1"
    )
    if rows.empty:
        return ""
    ratio = say.number(rows["relative_rmse"].item())
    return say(
        f" A year ahead, Trend's error is {ratio} times the market survey's.",
        f" Bir yıl sonrası için Eğilim'in hatası piyasa anketinin hatasının {ratio} katıdır.",
    )


def by_sample(rows: pd.DataFrame, say: Language) -> dict[str, pd.DataFrame]:
    """Samples that hold the same months as the full one are left out."""
    samples = {name: rows[rows["sample"] == name] for name in SAMPLES}
    every = samples["full"]["n_obs"].sum()
    return {
        say(*SAMPLES[name]): own
        for name, own in samples.items()
        if len(own) and (name == "full" or own["n_obs"].sum() != every)
    }


def choice(tables: dict[str, Table]) -> Iterator[Block]:
    if len(tables) > 1:
        yield Tabs({name: [table] for name, table in tables.items()})
    else:
        yield from tables.values()


def _table(rows: pd.DataFrame, sample: str, yardstick: str, say: Language) -> Table:
    groups = {
        months: say(f"From the last {months} months", f"Son {months} aydan")
        for months in rows["rate_months"].unique()
    } | {1: say("From the last month", "Son aydan")}
    wide = rows.pivot(index="measure", columns=["rate_months", "horizon_months"])
    errors, in_set = (
        by_measure(wide[column].sort_index(axis=1).rename(columns=groups, level=0), say)
        for column in ("relative_rmse", "is_in_mcs")
    )
    fewest, most, name = rows["n_obs"].min(), rows["n_obs"].max(), measure_name(yardstick, say)
    count = f"{fewest}–{most}" if fewest < most else f"{most}"
    return Table(
        say("The real-time scoreboard", "Gerçek zamanlı öngörü karnesi"),
        errors.astype(float),
        unit=say(
            f"{sample}. Error in forecasting mean headline inflation, by months ahead; "
            f"“{name}” is 1",
            f"{sample}. Ortalama manşet enflasyonu öngörme hatası, ufka göre (ay); “{name}” 1",
        ),
        note=say(
            f"Root mean squared errors of {count} forecasts. * In the 90% model confidence set: "
            "the data do not tell it apart from its column's best. A measure that lacks some of "
            "the months is not tested.",
            f"{count} öngörünün kareli ortalama hatası. * %90 model güven kümesinde: veriler "
            "onu sütunun en iyisinden ayırt edemiyor. Bazı ayları eksik olan gösterge sınanmaz.",
        ),
        best="min",
        starred=in_set,
        reference=[name],
    )
