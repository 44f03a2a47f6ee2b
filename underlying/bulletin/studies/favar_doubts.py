"""The FAVAR section's caveats: its assumptions, its puzzles and its sensitivity."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from underlying.bulletin import Block, Language, Notice, Paragraph, Results, Table
from underlying.favar.reading import at_horizon


def unit_name(unit: str, say: Language) -> str:
    return {"pp": say("pp", "puan"), "own units": say("own units", "kendi birimi")}.get(unit, unit)


def amount(value: float, unit: str, say: Language) -> str:
    if unit == "%":
        return say.percent(value, signed=True)
    return f"{say.number(value, 0 if abs(value) >= 100 else 2, signed=True)} {unit_name(unit, say)}"


def headings(shown: pd.DataFrame, say: Language) -> pd.Index:
    labels = [f"{row.label} ({unit_name(row.unit, say)})" for row in shown.itertuples()]
    return pd.Index(labels, name=say("Series", "Seri"))


def assumptions(results: Results, first: Any, say: Language) -> Iterator[Block]:
    """Results from before schemes were stored are recursive, and skip no month."""
    rows = results.read("mart.favar_identification").set_index("model")
    signed = rows[rows["scheme"] == "signs"]
    labels = results.read("mart.favar_models").set_index("model")["label"]
    sentences = [
        say(
            f"In “{labels[row.Index]}” the signs of the instrument and of {row.restricted} are "
            f"imposed for {row.restricted_months:.0f} months, and are no finding; "
            f"{say.percent(row.admitted_pct, 1)} of candidate shocks have them.",
            f"“{labels[row.Index]}” modelinde aracın ve şu serilerin işaretleri "
            f"{row.restricted_months:.0f} ay için dayatılmıştır, bulgu değildir: {row.restricted}. "
            f"Bu işaretleri taşıyan aday şokların payı {say.percent(row.admitted_pct, 1)}.",
        )
        for row in signed.itertuples()
    ]
    if len(signed) < len(labels):
        sentences.append(
            say(
                "A recursive model takes the factors not to react within the month of the shock.",
                "Özyinelemeli modelde faktörlerin şok ayı içinde tepki vermediği varsayılır.",
            )
        )
    if skipped := rows["skipped"].dropna().get(first.model):
        sentences.append(
            say(f"The first model skips {skipped}.", f"İlk model şu ayları atlar: {skipped}.")
        )
    yield Paragraph(" ".join(sentences))


def puzzles(
    results: Results, models: pd.DataFrame, series: pd.DataFrame, say: Language
) -> Iterator[Block]:
    rows = results.read("mart.favar_puzzles").merge(models[["model", "position"]])
    if rows.empty:
        return
    rows = rows.merge(series[["model", "series", "label", "unit"]])
    found = []
    for (position, _), own in rows.groupby(["position", "series"]):
        worst = own.loc[own["response"].abs().idxmax()]
        size, month = amount(worst["response"], worst["unit"], say), worst["horizon_months"]
        when = (
            say(f"in month {month}", f"{month}. ayda") if month else say("on impact", "şok ayında")
        )
        found.append(f"({position}) {worst['label']} {size} ({when})")
    yield Notice(
        say(
            f"Puzzles, by model: {'; '.join(found)}. Each whole band lies against the sign that "
            "theory expects. That can be chance, or the shock may hold policy's reaction to news.",
            f"Modellere göre bulmacalar: {'; '.join(found)}. Her birinde bandın tamamı kuramın "
            "beklediğinin tersi yöndedir. Bu rastlantı olabilir; ya da şok, politikanın "
            "gelişmelere tepkisini içeriyordur.",
        )
    )


def sensitivity(
    results: Results, first: Any, shown: pd.DataFrame, responses: pd.DataFrame, say: Language
) -> Iterator[Block]:
    rows = results.read("mart.favar_sensitivity").sort_values("position")
    for row in rows.dropna(subset="failure").drop_duplicates("variant").itertuples():
        yield Paragraph(
            say(
                f"The variant “{row.variant}” could not be estimated. {row.failure}",
                f"“{row.variant}” seçeneği tahmin edilemedi. {row.failure}",
            )
        )
    rows = rows.dropna(subset="response")
    if rows.empty:
        return
    horizon, own = at_horizon(responses[responses["model"] == first.model])
    own = own.loc[first.model, "response"].reindex(shown.index)
    wide = rows.pivot(index="series", columns="variant", values="response")
    wide = wide[rows["variant"].unique()].reindex(shown.index)
    letters = {label: f"({chr(ord('a') + place)})" for place, label in enumerate(wide)}
    turned = wide.mul(own, axis=0) < 0
    if names := say.listed(list(shown.loc[turned.any(axis=1), "label"])):
        yield Notice(
            say(
                f"In the first model, the sign after {horizon} months turns on the sample or the "
                f"settings for {names}.",
                f"İlk modelde {horizon} ay sonraki tepkisinin işareti örnekleme veya ayarlara göre "
                f"değişen seriler: {names}.",
            )
        )
    frame = pd.concat([own.rename("(1)"), wide], axis=1).rename(columns=letters)
    stars = turned.rename(columns=letters).reindex(columns=frame.columns, fill_value=False)
    legend = "; ".join(f"{letter} {label}" for label, letter in letters.items())
    yield Table(
        say("The first model under other settings", "Başka ayarlarla ilk model"),
        frame.set_axis(headings(shown, say)),
        unit=say(f"Response after {horizon} months", f"{horizon} ay sonraki tepki"),
        note=f"{legend}. " + say("* The sign differs from (1).", "* İşaret (1) ile aynı değil."),
        starred=stars.set_axis(headings(shown, say)),
    )
