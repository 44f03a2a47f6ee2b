"""The regional study: a map of forecasts, fitted against actual rates, and past errors."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from underlying.bulletin import (
    Band,
    Block,
    Folded,
    HeatMap,
    Key,
    Keys,
    Language,
    Lines,
    Map,
    Panels,
    Paragraph,
    Results,
    Study,
    Table,
    Tabs,
)
from underlying.regional import wording
from underlying.regional.evaluate import STARMA
from underlying.regional.forecast import TOTAL
from underlying.regional.wording import MODELS

MOST_PANELS = 30


class Section:
    def __init__(self, results: Results, say: Language) -> None:
        self.results, self.say = results, say
        self.summary = self.read("summary").iloc[0]
        self.subject = say(self.summary["subject"], self.summary["subject_tr"])
        self.summary["model"] = self.summary["model"].replace("national", say("national", "ulusal"))
        self.is_monthly = self.summary["frequency"] == "monthly"
        self.regions = self.read("regions").set_index("region").sort_index()
        names = self.regions["name"]
        self.names = names.mask(names.duplicated(keep=False), names + " " + names.index)
        self.fitted, self.forecasts = self.read("fitted"), self.read("forecasts")
        self.shares = self.read("shares").set_index("region").sort_index()
        self.horizon = self.forecasts["horizon"].max()
        last = self.forecasts[self.forecasts["horizon"] == self.horizon].set_index("region")
        # An ordinary percentage change: over a year, the log change would read far too low.
        self.rise = 100 * np.expm1(last.filter(like="cumulative") / 100)
        self.end = self.when(last["period"].iloc[0])
        self.level = say.percent(self.summary["level_pct"], 0)
        self.unit = say(
            f"{'Monthly' if self.is_monthly else 'Quarterly'} log change, %",
            f"{'Aylık' if self.is_monthly else 'Çeyreklik'} logaritmik değişim, %",
        )

    def read(self, name: str, **equal: Any) -> pd.DataFrame:
        return self.results.read(f"mart.regional_{name}", **equal)

    def when(self, period: pd.Timestamp) -> str:
        return self.say.month(period) if self.is_monthly else self.say.quarter(period)

    def title(self, english: str, turkish: str) -> str:
        """Every exhibit names its prices, so that none is taken for the CPI."""
        first = self.subject[0].replace("i", self.say("I", "İ")).upper()
        return f"{first}{self.subject[1:]}: {self.say(english, turkish)}"

    def history(self, rows: pd.DataFrame, region: str) -> pd.DataFrame:
        own = rows[rows["region"] == region].set_index("period").sort_index()
        return own.to_period("Q") if not self.is_monthly else own

    def keys(self) -> Keys:
        say, rise = self.say, self.rise.loc[TOTAL]
        latest = self.fitted[self.fitted["region"] == TOTAL].sort_values("period").iloc[-1]
        low, high = (say.percent(rise[f"cumulative_{end}_pct"], 1) for end in ("lower", "upper"))
        count = len(self.regions)
        return Keys(
            [
                Key(
                    self.title("weighted total", "ağırlıklı toplam"),
                    say.percent(latest["actual_pct"]),
                    f"{self.when(latest['period'])}. {self.unit}",
                ),
                Key(
                    say(f"Forecast rise by {self.end}", f"Öngörülen artış, {self.end}"),
                    say.percent(rise["cumulative_pct"], 1),
                    say(f"{self.level} interval: {low} to {high}", f"{self.level}: {low} – {high}"),
                ),
                Key("Model", self.summary["model"], say(f"{count} regions", f"{count} bölge")),
            ]
        )

    def method(self) -> Paragraph:
        panel = wording.describe_panel(self.summary, self.read("panel"), self.say)
        model = wording.describe_model(self.summary, self.read("models"), self.say)
        return Paragraph(f"{panel} {model}")

    def weighting(self) -> Paragraph:
        return Paragraph(wording.describe_shares(self.shares, self.say))

    def finding(self, scores: pd.DataFrame) -> Paragraph:
        nearest = scores[(scores["scope"] == "regions")].nsmallest(1, "horizon", keep="all")
        best, steps = nearest.loc[nearest["rmse_pp"].idxmin(), ["model", "horizon"]]
        own = nearest[nearest["model"] == STARMA].iloc[0]
        least, error = (self.say.number(x) for x in (nearest["rmse_pp"].min(), own["rmse_pp"]))
        covered = self.say.percent(own["coverage_pct"], 0)
        lost = self.say(f", against the STARMA's {error}", f"; STARMA'nınki {error} puan")
        lost = "" if best == STARMA else lost
        return Paragraph(
            self.say(
                f"{best} gave the best {steps}-step forecasts of regional {self.subject} out of "
                f"sample, with an RMSE of {least} points{lost}. "
                f"The STARMA's {self.level} intervals held {covered} of the outcomes.",
                f"Örneklem dışında, bölgesel {self.subject} için {steps} dönem sonrasını en iyi "
                f"öngören model: {MODELS[best]}. Hatası (RMSE) {least} puan{lost}. "
                f"STARMA'nın {self.level} aralıklarının kapsama oranı {covered}.",
            )
        )

    def maps(self) -> Tabs:
        say, last = self.say, self.when(self.fitted["period"].max())
        rates = self.fitted.pivot(index="period", columns="region", values="actual_pct")
        past = 100 * np.expm1(rates.tail(12 if self.is_monthly else 4).sum() / 100)
        seen = self.title(f"rise in the year to {last}", f"yıllık artış, {last}")
        ahead = self.title(f"forecast rise by {self.end}", f"öngörülen artış, {self.end}")
        return Tabs(
            {
                say("Past year", "Son yıl"): [self.map(seen, past)],
                say("Forecast", "Öngörü"): [self.map(ahead, self.rise["cumulative_pct"])],
            }
        )

    def map(self, title: str, values: pd.Series) -> Map:
        links = self.read("weights", space_lag=1)
        pairs = {tuple(sorted(pair)) for pair in links[["region", "neighbour"]].to_numpy()}
        places = self.regions.rename(columns={"latitude": "lat", "longitude": "lon"})
        return Map(
            title,
            places.assign(value=values).set_axis(self.names),
            links=[(self.names[one], self.names[other]) for one, other in sorted(pairs)],
            digits=1,
            unit=self.say(
                "Per cent. Lines join first-order neighbours.",
                "Yüzde. Çizgiler birinci dereceden komşuları birleştirir.",
            ),
        )

    def fit(self, region: str, title: str, unit: str = "") -> Lines:
        say, past = self.say, self.history(self.fitted, region)
        ahead = self.history(self.forecasts, region)
        actual, forecast = say("Actual", "Gerçekleşen"), say("Forecast", "Öngörü")
        lines = {
            actual: past["actual_pct"],
            say("Fitted", "Model tahmini"): past["fitted_pct"],
            forecast: ahead["forecast_pct"],
        }
        frame = pd.DataFrame(lines).sort_index()
        ahead = ahead.reindex(frame.index)
        name = say(f"{self.level} interval", f"{self.level} aralık")
        band = Band(name, ahead["lower_pct"], ahead["upper_pct"])
        return Lines(title, frame, unit=unit, bands=[band], reference=[actual], dashed=[forecast])

    def fits_by_region(self) -> Panels:
        shares = self.shares["share_pct"]
        shown = shares.nlargest(MOST_PANELS).sort_index().index
        note = self.say(f"The {len(shown)} largest regions.", f"En büyük {len(shown)} bölge.")
        if shares.nunique() == 1:
            note = self.say(f"The first {len(shown)} regions.", f"İlk {len(shown)} bölge.")
        return Panels(
            self.title("fitted and actual by region", "bölgelere göre tahmin ve gerçekleşme"),
            [self.fit(region, self.names[region]) for region in shown],
            unit=self.unit,
            note=note if len(shown) < len(shares) else "",
        )

    def spread(self) -> HeatMap:
        origin = self.shares["share_pct"].idxmax()
        rows = self.read("spread", origin=origin).query("horizon > 0 and region != @TOTAL")
        frame = rows.pivot(index="region", columns="horizon", values="response_pp")
        frame = frame.loc[frame[1].sort_values(ascending=False).index].rename(index=self.names)
        name, by_distance = self.names[origin], (self.read("coefficients")["space_lag"] > 0).any()
        alike = self.say(
            "The model has no terms for neighbours, so all other regions respond alike.",
            "Modelde komşuluk terimi yok; bu yüzden diğer bölgelerin tepkisi aynıdır.",
        )
        return HeatMap(
            self.title(f"the spread of a shock in {name}", f"{name} kaynaklı şokun yayılması"),
            frame.rename(columns=str),
            unit=self.say(
                "Points added to each region's rate by a one-point shock, by periods after it",
                "Bir puanlık şokun izleyen dönemlerde her bölgenin oranına etkisi, puan",
            ),
            note="" if by_distance else alike,
            recent=None,
            digits=3,
        )

    def outlook(self) -> Table:
        tables = self.read("regions"), self.fitted, self.forecasts
        frame = wording.outlook_table(self.summary, *tables, self.say)
        return Table(
            self.title(
                f"forecasts, with {self.level} intervals", f"öngörüler, {self.level} aralık"
            ),
            frame.set_index(frame.columns[0]),
            digits={frame.columns[4]: 1},
        )

    def errors(self, scores: pd.DataFrame, scope: str | None = None) -> Table:
        scores = scores[scores["scope"] == scope] if scope else scores
        say, frame = self.say, wording.error_table(self.summary, scores, self.say)
        scopes = {"regions": say("Regions", "Bölgeler"), "total": say("Total", "Toplam")}
        rows = frame["Of"].map(scopes) + ", " + frame.iloc[:, 1].astype(str)
        frame = frame.iloc[:, 2:].set_axis(rows.rename(say("Periods ahead", "Öngörü ufku")))
        rmse = frame.select_dtypes("float")
        return Table(
            self.title("out-of-sample errors", "örneklem dışı hatalar"),
            frame,
            unit=say("RMSE in points", "RMSE, puan"),
            marked=frame.eq(rmse.min(axis=1), axis=0),
        )

    def unit_roots(self) -> Table:
        say, tests = self.say, self.read("unit_roots").set_index("test")
        tests = tests.sort_values(["null_hypothesis", "test"])
        headers = {"statistic": say("Statistic", "İstatistik"), "p_value": "p"}
        is_short = tests["is_too_short"].fillna(False).astype(bool)
        return Table(
            self.title("unit roots in the modelled rates", "modellenen oranlarda birim kök"),
            tests[list(headers)].rename(columns=headers).rename_axis("Test"),
            digits=3,
            note=say(
                "Pesaran CD tests that the regions are uncorrelated. If it rejects, rely on "
                "Breitung-Das alone for the null of a unit root.",
                "Pesaran CD, bölgelerin ilişkisiz olduğunu sınar. Reddederse birim kök hipotezi "
                "için yalnızca Breitung-Das geçerlidir.",
            )
            + say(
                " The panel is too short for a starred test.",
                " Panel, yıldızlı test için çok kısadır.",
            )
            * bool(is_short.any()),
            starred=pd.DataFrame({"p": is_short}),
        )

    def coefficients(self) -> Table:
        say, terms = self.say, self.read("coefficients").set_index("term").sort_index()
        headers = {
            "estimate": say("Estimate", "Tahmin"),
            "std_error": say("Standard error", "Standart hata"),
            "p_value": "p",
        }
        return Table(
            self.title(self.summary["model"], self.summary["model"]),
            terms[list(headers)].rename(columns=headers).rename_axis(say("Term", "Terim")),
            unit=say("Terms are (time lag, space lag)", "Terimler: (zaman, mekân gecikmesi)"),
            digits=3,
        )


def blocks(results: Results, say: Language) -> Iterator[Block]:
    section = Section(results, say)
    scores = section.read("evaluation")
    yield section.keys()
    yield section.method()
    yield section.weighting()
    if len(scores):
        yield section.finding(scores)
    yield section.maps()
    yield section.outlook()
    title = section.title("fitted and actual, weighted total", "tahmin ve gerçekleşme, toplam")
    yield section.fit(TOTAL, title, section.unit)
    yield Folded(say("Each region's fit", "Bölgelere göre uyum"), [section.fits_by_region()])
    yield section.spread()
    if len(scores):
        yield section.errors(scores)
    yield section.unit_roots()
    yield Folded(say("Coefficients", "Katsayılar"), [section.coefficients()])


STUDY = Study(("regional",), ("Regional prices", "Bölgesel fiyatlar"), blocks)
