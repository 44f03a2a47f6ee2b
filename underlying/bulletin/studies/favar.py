"""The bulletin's section on monetary transmission."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from underlying.bulletin.blocks import (
    Band,
    Bars,
    Block,
    Folded,
    Key,
    Keys,
    Lines,
    Panels,
    Paragraph,
    Table,
    Tabs,
)
from underlying.bulletin.language import Language
from underlying.bulletin.studies import favar_doubts as doubts
from underlying.bulletin.studies.favar_doubts import amount, headings, unit_name
from underlying.bulletin.study import Results, Study
from underlying.favar.reading import at_horizon, screened, shown_series

SCREE_COMPONENTS = 15
STRONGEST_CORRELATIONS = 5


def blocks(results: Results, say: Language) -> Iterator[Block]:
    models = results.read("mart.favar_models").sort_values("position")
    series = results.read("mart.favar_series")
    shown = shown_series(series)
    responses = results.read("mart.favar_responses")
    responses = responses[responses["series"].isin(shown.index)]
    first = next(models.itertuples())
    yield from _findings(first, shown, responses, say)
    yield _models(models, say)
    yield from doubts.assumptions(results, first, say)
    yield from doubts.puzzles(results, models, series, say)
    yield _responses(models, shown, responses, say)
    yield Tabs(
        {
            f"({model.position}) {model.label}": [_grid(model, shown, responses, say)]
            for model in models.itertuples()
        }
    )
    yield _shares(models, series, shown, say)
    yield from doubts.sensitivity(results, first, shown, responses, say)
    if names := ", ".join(screened(series, first.model)):
        yield Paragraph(
            say(
                f"Months replaced as outliers in the first model: {names}. These series' results "
                "leave out their largest moves.",
                f"İlk modelde aykırı değer sayılıp değiştirilen ay sayıları: {names}. Bu serilerin "
                "sonuçları en büyük hareketlerini içermez.",
            )
        )
    yield from _money(results.read("mart.favar_divisia"), models, say)
    if first.n_factors:
        details = _factors(results, first, series, say)
        yield Folded(say("The first model's factors", "İlk modelin faktörleri"), list(details))


def _findings(
    model: Any, shown: pd.DataFrame, responses: pd.DataFrame, say: Language
) -> Iterator[Block]:
    horizon, rows = at_horizon(responses)
    rows = rows.loc[model.model].reindex(shown.index).dropna(subset="response")
    clear = rows[rows["is_significant"].astype(bool)]
    sample = f"{say.month(model.first_month, True)} – {say.month(model.last_month, True)}"
    band = say.percent(model.band_pct, 0)
    yield Keys(
        [
            Key(say("Shock", "Şok"), amount(model.shock, model.shock_unit, say), model.label),
            Key(
                say("Clear responses", "Belirgin tepkiler"),
                f"{len(clear)} / {len(rows)}",
                say(f"after {horizon} months, {band} band", f"{horizon} ay sonra, {band} bant"),
            ),
            Key(say("Series", "Seri"), str(model.n_series), sample),
        ]
    )
    moves = [
        f"{shown.at[name, 'label']} ({amount(response, shown.at[name, 'unit'], say)})"
        for name, response in clear["response"].items()
    ]
    listed = say.listed(moves) or say("none of the series shown", "gösterilen serilerin hiçbiri")
    yield Paragraph(
        say(
            f"In the first model, {horizon} months after the shock, the band excludes zero for "
            f"{listed}.",
            f"İlk modelde şoktan {horizon} ay sonra bandı sıfırı dışlayan seriler: {listed}.",
        )
    )


def _models(models: pd.DataFrame, say: Language) -> Table:
    rows = {
        f"({m.position}) {m.label}": {
            say("Sample", "Örneklem"): f"{m.first_month:%Y-%m} – {m.last_month:%Y-%m}",
            say("Factors", "Faktör"): f"{m.n_factors}+{m.n_policy_factors}".removesuffix("+0"),
            say("Lags", "Gecikme"): m.n_lags,
            say("Root", "Kök"): m.largest_root,
            say("Shock", "Şok"): amount(m.shock, m.shock_unit, say),
        }
        for m in models.itertuples()
    }
    return Table(say("The models", "Modeller"), pd.DataFrame.from_dict(rows, "index"))


def _responses(
    models: pd.DataFrame, shown: pd.DataFrame, responses: pd.DataFrame, say: Language
) -> Table:
    horizon, rows = at_horizon(responses)
    frame, stars = (
        rows[column]
        .unstack("model")
        .reindex(shown.index, columns=models["model"])
        .set_axis(headings(shown, say))
        .set_axis([f"({position})" for position in models["position"]], axis=1)
        for column in ("response", "is_significant")
    )
    title = say(f"Response after {horizon} months", f"{horizon} ay sonraki tepki")
    note = say("* The band excludes zero.", "* Bant sıfırı dışlıyor.")
    return Table(title, frame, note=note, starred=stars.eq(True))


def _grid(model: Any, shown: pd.DataFrame, responses: pd.DataFrame, say: Language) -> Panels:
    own = responses[responses["model"] == model.model].set_index("horizon_months")
    paths = dict(list(own.groupby("series")))
    band = say.percent(model.band_pct, 0) + say(" band", " bant")
    charts = [
        Lines(
            row.label,
            paths[name]["response"].to_frame(say("Response", "Tepki")),
            unit=unit_name(row.unit, say),
            bands=[Band(band, paths[name]["lower"], paths[name]["upper"])],
            levels={"": 0.0},
            recent=None,
        )
        for name, row in shown.iterrows()
        if name in paths
    ]
    shock = amount(model.shock, model.shock_unit, say)
    sample = f"{say.month(model.first_month)} – {say.month(model.last_month)}"
    return Panels(
        say(f"Responses to a shock of {shock}", f"{shock} büyüklüğünde şoka tepkiler"),
        charts,
        unit=say("By months after the shock", "Şoktan sonraki aylara göre") + f"; {sample}",
        note=say(
            f"Differenced series are cumulated. Bands from {model.draws} bootstrap draws. "
            "The model says little about a series whose R² is low, however narrow its band.",
            f"Farkı alınan seriler birikimlidir. Bantlar {model.draws} bootstrap çekimindendir. "
            "R² değeri düşük bir seri hakkında model, bandı dar olsa da az şey söyler.",
        ),
    )


def _shares(
    models: pd.DataFrame, series: pd.DataFrame, shown: pd.DataFrame, say: Language
) -> Table:
    by_model = series.pivot(index="series", columns="model").reindex(shown.index)
    frame = by_model["share_pct"][models["model"]].set_axis(
        [f"({position})" for position in models["position"]], axis=1
    )
    frame["R² (1)"] = by_model["r2_pct"][models["model"].iloc[0]]
    months = "/".join(map(str, models["variance_horizon_months"].unique()))
    return Table(
        say("How much the shock explains", "Şokun açıkladığı pay"),
        frame.set_axis(pd.Index(shown["label"], name=say("Series", "Seri"))).astype(float),
        unit=say(
            f"% of the {months}-month forecast-error variance, by model",
            f"{months} aylık öngörü hatası varyansının yüzdesi, modellere göre",
        ),
        digits=1,
    )


def _money(divisia: pd.DataFrame, models: pd.DataFrame, say: Language) -> Iterator[Block]:
    growth = divisia.dropna(subset="divisia_annual_pct")
    names = ["Divisia", say("Simple sum", "Basit toplam")]
    growth = growth.set_index(["aggregate", "month"])[
        ["divisia_annual_pct", "simple_sum_annual_pct"]
    ]
    growth = growth.set_axis(names, axis=1).sort_index()
    title, unit = (
        say("Money growth", "Para büyümesi"),
        say("% on a year before", "yıllık % değişim"),
    )
    if growth.empty:
        return
    month = growth.index.unique("month").max()
    newest = growth.xs(month, level="month").rename_axis(say("Aggregate", "Büyüklük"))
    yield Table(f"{title}, {say.month(month)}", newest, unit=unit, digits=1)
    for name in growth.index.unique("aggregate").intersection(models["instrument"]):
        rows = growth.loc[name]
        yield Lines(f"{title}: {name}", rows, unit=unit, reference=names[1:], recent=None, digits=1)


def _factors(results: Results, model: Any, series: pd.DataFrame, say: Language) -> Iterator[Block]:
    scree = results.read("mart.favar_scree", model=model.model, block="common")
    yield Bars(
        say("Scree plot", "Yamaç grafiği"),
        scree.set_index("component")["share_pct"][:SCREE_COMPONENTS].to_frame(say("Share", "Pay")),
        unit=say("% of the variance, by component", "bileşenlere göre varyansın yüzdesi"),
        half=True,
        digits=1,
    )
    criteria = results.read("mart.favar_factor_criteria", model=model.model)
    if len(criteria):
        chosen = criteria.pivot(index="criterion", columns="max_factors", values="n_factors")
        yield Table(
            say("Factors chosen", "Seçilen faktör sayısı"),
            chosen.rename(columns=str).rename_axis(index=say("Criterion", "Ölçüt"), columns=None),
            unit=say("By the most allowed", "İzin verilen en yüksek sayıya göre"),
            half=True,
        )
    rows = results.read("mart.favar_correlations", model=model.model)
    rows = rows.assign(size=-rows["correlation"].abs()).sort_values(["factor", "size"])
    rows = rows.groupby("factor").head(STRONGEST_CORRELATIONS)
    labels = series.drop_duplicates("series").set_index("series")["label"]
    heading = rows["factor"] + ": " + rows["series"].map(labels)
    yield Table(
        say("What each factor moves with", "Faktörlerin birlikte hareket ettiği seriler"),
        rows[["correlation", "p_value"]]
        .set_axis([say("Correlation", "Korelasyon"), "p"], axis=1)
        .set_axis(pd.Index(heading, name=say("Factor and series", "Faktör ve seri"))),
        digits={"p": 4},
    )


STUDY = Study(pipelines=("favar",), title=("Monetary policy", "Para politikası"), blocks=blocks)
