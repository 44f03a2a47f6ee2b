"""The trend measures, the forecast, and what lies behind the MCT."""

from collections.abc import Iterator

import pandas as pd

from underlying.bulletin.blocks import Band, Block, Key, Keys, Lines, Paragraph, Table
from underlying.bulletin.sections import forecast
from underlying.bulletin.sections.words import item_names, measure_name, monthly_unit
from underlying.bulletin.study import Results
from underlying.language import Language
from underlying.measures.names import HEADLINE

_MEASURES = ("MCT", "Trend", "UIG", "UIG_full")


def blocks(results: Results, say: Language) -> Iterator[Block]:
    rates = results.read("mart.measures").pivot(
        index="month", columns="measure", values="monthly_pct"
    )
    rates = rates[[name for name in (*_MEASURES, HEADLINE) if name in rates]]
    if len(rates.columns) < 2:
        return
    mct = results.read("mart.mct").set_index("month")
    yield Keys([*_readings(rates.iloc[-1], mct, say), *forecast.keys(results, say)])
    yield from forecast.blocks(results, say)
    yield _paths(rates, mct, say)
    if mct.empty:
        yield Paragraph(
            say(
                "The MCT of this vintage has not been estimated yet; “underlying trend” adds it.",
                "Bu sürümün MCT'si henüz tahmin edilmedi; “underlying trend” bunu ekler.",
            )
        )
        return
    yield _move(results, rates.iloc[-1], say)
    yield _sectors(results, say)
    yield _parts(mct, results.read("mart.mct_fit").iloc[0], say)


def _readings(now: pd.Series, mct: pd.DataFrame, say: Language) -> Iterator[Key]:
    monthly = say(", monthly", ", aylık")
    if "Trend" in now:
        annualised = say.percent(100 * ((1 + now["Trend"] / 100) ** 12 - 1), 1)
        note = say(f"{annualised} annualised", f"yıllıklandırılmış {annualised}")
        yield Key(measure_name("Trend", say) + monthly, say.percent(now["Trend"]), note)
    if not mct.empty:
        edges = " – ".join(map(say.number, mct[["lower_pct", "upper_pct"]].iloc[-1]))
        yield Key("MCT" + monthly, say.percent(now["MCT"]), say(f"90%: {edges}", f"%90: {edges}"))


def _paths(rates: pd.DataFrame, mct: pd.DataFrame, say: Language) -> Lines:
    band = Band(say("MCT, 90% band", "MCT, %90 bandı"), mct["lower_pct"], mct["upper_pct"])
    return Lines(
        say("The trend measures", "Eğilim göstergeleri"),
        rates.rename(columns=lambda name: measure_name(name, say)),
        unit=monthly_unit(say),
        note=say(
            "Trend uses only the data up to each month. The others have seen the whole vintage, "
            "so their past looks more prescient than their first releases were.",
            "Eğilim yalnızca ilgili aya kadarki verileri kullanır. Diğerleri sürümün tamamını "
            "gördüğünden geçmişleri ilk yayımlarından daha isabetli görünür.",
        ),
        bands=[] if mct.empty else [band],
        reference=[measure_name(HEADLINE, say)],
        hidden=[measure_name("UIG_full", say)],
        recent=24,
    )


def _move(results: Results, now: pd.Series, say: Language) -> Paragraph:
    parts = results.read("mart.mct_news").groupby("component")["contribution_pp"].sum()
    prices = say.points(parts["new_data"])
    text = say(
        f"This month's prices moved the MCT by {prices}.",
        f"Bu ayın fiyatlarının MCT'ye etkisi {prices} oldu.",
    )
    if "revision" in parts:
        rest, total = say.points(parts["revision"]), say.points(parts.sum())
        text += say(
            f" With {rest} from revised seasonal factors and re-estimation, it stands {total} "
            "from last month's release.",
            f" Mevsimsel güncelleme ve yeniden tahminden gelen {rest} ile geçen ayın yayımına "
            f"göre değişim {total}.",
        )
    gauges = [
        f"{measure_name(name, say)} {say.percent(now[name])}"
        for name in _MEASURES[2:]
        if name in now
    ]
    return Paragraph(
        text + f" {say('Beside it', 'Karşılaştırma için')}: {say.listed(gauges)}." * bool(gauges)
    )


def _sectors(results: Results, say: Language) -> Table:
    now = results.read("mart.mct_sectors", month=pd.Timestamp(results.vintage)).set_index("sector")
    news = results.read("mart.mct_news", component="new_data").set_index("sector")
    level, move = say("In the MCT", "MCT içinde"), say("This month", "Bu ay")
    frame = pd.DataFrame(
        {
            (level, say("Weight, %", "Ağırlık, %")): now["weight_pct"],
            (level, say("Contribution", "Katkı")): now["contribution_pp"],
            (move, say("Surprise", "Sürpriz")): news["surprise_pp"],
            (move, say("Effect", "Etki")): news["contribution_pp"],
        }
    ).loc[now["contribution_pp"].sort_values(ascending=False).index]
    names = results.read("staging.names")
    return Table(
        say("The MCT by group", "Gruplara göre MCT"),
        frame.rename(dict(zip(names["code"], item_names(names, say), strict=True))).rename_axis(
            say("Group", "Grup")
        ),
        unit=say("Points of the monthly rate", "Aylık orana etki, puan"),
        note=say(
            "A group with no weight still informs the model. Its surprise is its rate less the "
            "one that the model expected.",
            "Ağırlığı olmayan grup da modele bilgi verir. Sürpriz, grubun oranı ile modelin "
            "beklediği oran arasındaki farktır.",
        ),
        digits={frame.columns[0]: 1, frame.columns[-1]: 3},
    )


def _parts(mct: pd.DataFrame, fit: pd.Series, say: Language) -> Lines:
    names = {
        "common_pp": say("Common", "Ortak"),
        "specific_pp": say("Specific to groups", "Gruplara özgü"),
    }
    base = " – ".join(say.month(fit[f"base_{end}_month"], short=True) for end in ("first", "last"))
    return Lines(
        say("The MCT's common and specific parts", "MCT'nin ortak ve gruplara özgü kısımları"),
        mct[list(names)].rename(columns=names),
        unit=say(f"Points above their means in {base}", f"{base} ortalamalarından fark, puan"),
        recent=120,
    )
