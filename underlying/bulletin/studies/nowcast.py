"""The GDP nowcast's section: today's estimates, their path and news, and the record."""

from collections.abc import Iterator

import pandas as pd

from underlying.bulletin import (
    Band,
    Bars,
    Block,
    Folded,
    Heading,
    Key,
    Keys,
    Language,
    Lines,
    Notice,
    Paragraph,
    Results,
    Study,
    Table,
    Tabs,
)
from underlying.nowcast import layouts
from underlying.nowcast.layouts import ANNUAL, AVERAGE, COMPOUNDED, COMPOUNDED_DFM

_RMSE = ("Root mean squared error, points", "Hata kareleri ortalamasının kökü, puan")
_WORDS = {
    "yoy": ("Year on year", "Yıllık değişim"),
    "qoq": ("Quarter on quarter", "Çeyreklik değişim"),
    COMPOUNDED: ("Year on year, compounded", "Yıllık değişim, zincirleme"),
    COMPOUNDED_DFM: ("DFM compounded", "Zincirleme DFM"),
    ANNUAL: ("Whole year", "Yılın tamamı"),
    "backcast": ("Backcast", "Geriye dönük tahmin"),
    "nowcast": ("Nowcast", "Anlık tahmin"),
    "forecast": ("Forecast", "Öngörü"),
    "real": ("Real", "Reel"),
    "survey": ("Survey", "Anket"),
    "financial": ("Financial", "Finansal"),
    "revision": ("Data revisions", "Veri revizyonları"),
    "reestimation": ("Re-estimation", "Yeniden tahmin"),
    "DFM without financial": ("DFM without financial", "Finansal serisiz DFM"),
    "BE": ("Bridge equations", "Köprü denklemleri"),
    "Mean": ("Mean", "Ortalama"),
    "RW": ("No change", "Değişim yok"),
    AVERAGE: ("Average", "Ortalama"),
}


def blocks(results: Results, say: Language) -> Iterator[Block]:
    quarters = results.read("mart.nowcast_quarters")
    if len(quarters):
        estimates = _todays_estimates(results, quarters)
        models = list(dict.fromkeys(map(_source, estimates)))
        years = results.read("mart.nowcast_annual", model=models[0])
        years = years[years["as_of"] == quarters["as_of"].max()].sort_values("year")
        yield _keys(say, estimates, years)
        yield from _lead(say, estimates)
        yield _quarters(say, estimates, years)
        yield Tabs({_word(say, model): list(_model(results, say, model)) for model in models})
    yield from _record(results, say)


def _todays_estimates(results: Results, quarters: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Each kind of estimate by quarter, the one to read first at the front."""
    compounded = results.read("mart.nowcast_compounded")
    found = dict(list(quarters.groupby("model")))
    found[COMPOUNDED] = compounded[compounded["as_of"] == quarters["as_of"].max()]
    leads = found[COMPOUNDED]["is_lead"].any()
    order = (COMPOUNDED, "qoq", "yoy") if leads else ("yoy", "qoq", COMPOUNDED)
    return {name: found[name].sort_values("quarter") for name in order if len(found.get(name, ()))}


def _source(estimate: str) -> str:
    return "qoq" if estimate == COMPOUNDED else estimate


def _word(say: Language, name: str) -> str:
    return say(*_WORDS.get(name, (name, name)))


def _interval(say: Language, row: pd.Series) -> str:
    level = say.percent(row["interval_pct"], 0 if row["interval_pct"] % 1 == 0 else 1)
    low, high = say.number(row["lower_pct"], 1), say.number(row["upper_pct"], 1)
    return say(f"{level} interval: {low} to {high}", f"{level} aralık: {low} ile {high}")


def _keys(say: Language, estimates: dict[str, pd.DataFrame], years: pd.DataFrame) -> Keys:
    rows = {}
    for name, own in list(estimates.items())[:2]:
        row = own[own["quarter"] == layouts.focus_quarter(own)].iloc[0]
        rows[f"{_word(say, name)}, {say.quarter(row['quarter'])}"] = row
    for _, row in years.iterrows():
        rows[f"{_word(say, ANNUAL)}, {row['year']}"] = row
    return Keys(
        [Key(name, say.percent(r["growth_pct"], 1), _interval(say, r)) for name, r in rows.items()]
    )


def _lead(say: Language, estimates: dict[str, pd.DataFrame]) -> Iterator[Block]:
    """Which estimate of growth on the year comes first, and why."""
    if next(iter(estimates)) == COMPOUNDED:
        yield Paragraph(
            say(
                "Growth on the year, and the whole year's, are compounded from the "
                "quarter-on-quarter model. They are calendar adjusted.",
                "Yıllık değişim ve yılın tamamı, çeyreklik modelin tahminleri zincirlenerek "
                "bulunur. Takvim etkisinden arındırılmıştır.",
            )
        )
    elif COMPOUNDED in estimates:
        adjusted, unadjusted = (estimates[model]["quarter"].min() for model in ("qoq", "yoy"))
        if adjusted < unadjusted:
            lacking = say.quarter(adjusted)
            yield Notice(
                say(
                    f"The adjusted GDP at hand lacks {lacking}, which is published, so the "
                    "year-on-year model leads in place of the compounded estimate. Load the "
                    "newest adjusted release.",
                    f"Eldeki arındırılmış GSYH, yayımlanmış olan {lacking} verisini içermiyor; bu "
                    "yüzden zincirleme tahmin yerine yıllık model öne alındı. En yeni arındırılmış "
                    "veriyi yükleyin.",
                )
            )


def _diagnostics(results: Results, say: Language, model: str) -> Iterator[Block]:
    for row in results.read("mart.nowcast_diagnostics", model=model).itertuples():
        share, ratio = say.percent(row.explained_pct, 0), say.number(row.volatility_ratio)
        yield Paragraph(
            say(
                f"The factors explain {share} of the variance of GDP growth. The intervals are "
                f"{ratio} times as wide as at the sample's average volatility.",
                f"Faktörlerin GSYH büyümesinin varyansında açıkladığı pay {share}. Aralıklar, "
                f"örneklemin ortalama oynaklığındaki genişliğin {ratio} katıdır.",
            )
        )


def _model(results: Results, say: Language, model: str) -> Iterator[Block]:
    path = results.read("mart.nowcast_path", model=model).sort_values(["as_of", "quarter"])
    today = path[path["as_of"] == path["as_of"].max()]
    quarter = layouts.focus_quarter(today)
    news = results.read("mart.nowcast_news", model=model)
    news, name = news[news["quarter"] == quarter], say.quarter(quarter)
    own = path[path["quarter"] == quarter].set_index("as_of")
    changes = layouts.changes_by_cause(news, ["as_of"]).rename(columns=lambda c: _word(say, c))
    if len(news):
        yield _finding(say, name, own["growth_pct"], changes.iloc[-1])
    yield from _diagnostics(results, say, model)
    by_month = _by_month(own)
    yield Lines(
        say(f"The estimate of {name}, month by month", f"{name} tahmininin seyri"),
        by_month[["growth_pct"]].set_axis([say("Estimate", "Tahmin")], axis=1),
        unit=say("GDP growth, percent", "GSYH büyümesi, yüzde"),
        bands=[
            Band(
                _interval(say, own.iloc[-1]).split(":")[0],
                by_month["lower_pct"],
                by_month["upper_pct"],
            )
        ],
        half=True,
    )
    if len(news):
        total = say("Change", "Değişim")
        yield Bars(
            say("What moved it", "Tahmini değiştirenler"),
            _by_month(changes.assign(**{total: changes.sum(axis=1)})),
            unit=say("Percentage points; news by group", "Yüzde puan; gruplara göre yeni bilgi"),
            stacked=True,
            points=[total],
            half=True,
        )
    yield from _releases(results, say, model, today["as_of"].max(), quarter)


def _by_month(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.set_axis(pd.DatetimeIndex(frame.index).to_period("M").to_timestamp())


def _finding(say: Language, name: str, path: pd.Series, change: pd.Series) -> Paragraph:
    was, now = (say.percent(value) for value in path.iloc[-2:])
    since, today = (say.day(day) for day in path.index[-2:])
    ranked = change.sort_values(key=abs, ascending=False)
    parts = say.listed([f"{say.points(impact)} ({cause})" for cause, impact in ranked.items()])
    return Paragraph(
        say(
            f"The estimate of growth in {name} went from {was} on {since} to {now} on {today}. "
            f"The contributions were {parts}.",
            f"{name} büyüme tahmini {since} tarihinde {was} iken {today} tarihinde {now} oldu. "
            f"Katkılar: {parts}.",
        )
    )


def _quarters(say: Language, estimates: dict[str, pd.DataFrame], years: pd.DataFrame) -> Table:
    names = {
        "kind": say("Kind", "Tür"),
        "growth_pct": say("Growth", "Büyüme"),
        "standard_error_pp": say("Standard error", "Standart hata"),
        "lower_pct": say("Lower end", "Alt sınır"),
        "upper_pct": say("Upper end", "Üst sınır"),
    }
    rows = {
        f"{_word(say, name)}, {say.quarter(row['quarter'])}": row
        for name, own in estimates.items()
        for _, row in own.iterrows()
    }
    rows |= {f"{_word(say, ANNUAL)}, {row['year']}": row for _, row in years.iterrows()}
    frame = pd.DataFrame(list(rows.values()), pd.Index(list(rows), name=say("Period", "Dönem")))[
        list(names)
    ]
    return Table(
        say("Periods without a figure in the data", "Veride henüz yer almayan dönemler"),
        frame.assign(kind=[_word(say, kind) for kind in frame["kind"].fillna("")]).rename(
            columns=names
        ),
        unit=say("Percent", "Yüzde"),
    )


def _releases(
    results: Results, say: Language, model: str, today: pd.Timestamp, quarter: pd.Timestamp
) -> Iterator[Block]:
    rows = results.read("mart.nowcast_releases", model=model)
    rows = rows[(rows["as_of"] == today) & (rows["quarter"] == quarter)]
    if rows.empty:
        return
    rows = rows.merge(results.read("mart.nowcast_series", model=model), on="series")
    rows = rows.sort_values("impact_pp", key=abs, ascending=False)
    names = {
        "period": say("Period", "Dönem"),
        "actual": say("Actual", "Gerçekleşen"),
        "expected": say("Expected", "Beklenen"),
        "impact_pp": say("Impact, pp", "Etki, puan"),
    }
    quarterly = results.read("staging.macro_inputs", study="nowcast", frequency="quarterly")
    rows["period"] = [
        say.quarter(period) if name in set(quarterly["series"]) else say.month(period, short=True)
        for period, name in zip(rows["period"], rows["series"], strict=True)
    ]
    frame = rows.set_index("label").rename_axis(say("Series", "Seri"))[list(names)]
    yield Table(
        say("Releases against the model's expectations", "Veriler ve modelin beklentileri"),
        frame.rename(columns=names),
        unit=say("Changes, as the model uses them", "Modelde kullanılan değişimler"),
    )


def evaluation(results: Results, say: Language) -> Iterator[Block]:
    """The record with every sample open, for the terminal."""
    for sample, tables in _scores(results, say).items():
        yield from (Heading(say(f"Sample: {sample}", f"Örneklem: {sample}")), *tables)


def _record(results: Results, say: Language) -> Iterator[Block]:
    if samples := _scores(results, say):
        yield Folded(say("How it would have done", "Geçmiş başarımı"), [Tabs(samples)])


def _scores(results: Results, say: Language) -> dict[str, list[Block]]:
    """By sample, the newest evaluation, which may be of an earlier vintage than the nowcast."""
    accuracy, tests, impacts = (
        results.history(f"mart.nowcast_eval_{name}") for name in ("accuracy", "tests", "impacts")
    )
    tabs: dict[str, list[Block]] = {}
    newest = accuracy[accuracy["vintage"] == accuracy["vintage"].max()]
    for (sample, model), rows in newest.groupby(["sample", "model"]):
        if model == ANNUAL:
            tabs.setdefault(sample, []).append(_years(say, rows))
            continue
        cell = rows[["vintage", "sample", "model"]].drop_duplicates()
        own = tests.merge(cell).set_index("horizon")
        tabs.setdefault(sample, []).append(_errors(say, model, rows, own))
        tabs[sample].append(_coverage_and_news(say, rows, impacts.merge(cell)))
    return tabs


def _years(say: Language, rows: pd.DataFrame) -> Table:
    rows = rows[rows["horizon"] == AVERAGE].sort_values("rmsfe_pp")
    names = [
        f"{_word(say, r.method)}, {r.first_period:%Y}–{r.last_period:%Y}" for r in rows.itertuples()
    ]
    columns = [say("Error", "Hata"), say("DFM in the same months", "Aynı aylarda DFM")]
    frame = pd.DataFrame(rows[["rmsfe_pp", "dfm_rmsfe_pp"]].to_numpy(), names, columns)
    return Table(_word(say, ANNUAL), frame, unit=say(*_RMSE))


def _coverage_and_news(say: Language, rows: pd.DataFrame, impacts: pd.DataFrame) -> Paragraph:
    held, shares = (
        ", ".join(
            f"{_word(say, name)} {say.percent(value, 0)}"
            for name, value in table.loc[table["horizon"] == AVERAGE, columns].dropna().to_numpy()
        )
        for table, columns in (
            (rows, ["method", "coverage_pct"]),
            (impacts, ["cause", "relative_impact_pct"]),
        )
    )
    return Paragraph(
        say(
            f"Outcomes inside the interval: {held}. Relative impacts: {shares}.",
            f"Aralık içinde kalan gerçekleşmeler: {held}. Göreli etkiler: {shares}.",
        )
    )


def _errors(say: Language, model: str, rows: pd.DataFrame, tests: pd.DataFrame) -> Table:
    errors = layouts.errors_by_horizon(rows).rename(columns=lambda m: _word(say, m))
    best = list(errors.columns)
    errors = errors.assign(**{"P-Inf": tests["p_inferior"], "P-Sup": tests["p_superior"]})
    errors = errors.rename(index=lambda h: _word(say, h)).rename_axis(say("Horizon", "Ufuk"))
    span = f"{say.quarter(rows['first_period'].min())} – {say.quarter(rows['last_period'].max())}"
    return Table(
        f"{_word(say, model)}, {span}",
        errors.dropna(axis=1, how="all"),
        unit=say(*_RMSE),
        note=say(
            "Q(0)M01 is the quarter's first month, and Q(1)M02 the second month after its end. "
            "P-Inf is small if a rival beats the DFM, and P-Sup if the DFM beats the best rival. "
            "The compounded DFM is not among those rivals.",
            "Q(0)M01 çeyreğin ilk ayı, Q(1)M02 çeyrek bittikten sonraki ikinci aydır. "
            "Bir rakip DFM'den iyiyse P-Inf, DFM en iyi rakipten iyiyse P-Sup küçüktür. "
            "Bileşik DFM bu rakipler arasında değildir.",
        ),
        marked=errors.eq(errors[best].min(axis=1), axis=0),
    )


STUDY = Study(
    pipelines=("nowcast", "nowcast_evaluation"),
    title=("GDP nowcast", "GSYH anlık tahmini"),
    blocks=blocks,
)
