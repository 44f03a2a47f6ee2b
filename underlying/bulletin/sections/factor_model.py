"""The factor model: its size, the scree plot and the criteria."""

from collections.abc import Iterator

import pandas as pd

from underlying.bulletin.blocks import Band, Bars, Block, Folded, Lines, Paragraph, Table
from underlying.bulletin.language import Language
from underlying.bulletin.sections.words import monthly_unit
from underlying.bulletin.study import Results

_COMPONENTS = 12
_BAI_NG = ("IC1", "IC2", "IC3")


def blocks(results: Results, say: Language) -> Iterator[Block]:
    fit = results.read("mart.dfm_fit").iloc[0]
    scree = results.read("mart.dfm_scree").set_index("component")["share_pct"]
    criteria = results.read("mart.dfm_criteria")
    yield _summary(fit, scree, say)
    yield _smoothed(results.read("mart.dfm_band").set_index("month"), say)
    yield Bars(
        say("Scree plot", "Yamaç grafiği"),
        scree.head(_COMPONENTS).to_frame(say("Share", "Pay")),
        unit=say("Share of the subgroups' variance, %", "Alt grupların varyansındaki pay, %"),
        x_label=say("Principal component", "Temel bileşen"),
        digits=1,
        half=True,
    )
    yield _bai_ng(criteria[criteria["criterion"].isin(_BAI_NG)], fit["n_factors"], say)
    titles = {"factors": say("Factors", "Faktör sayısı"), "lags": say("Lags", "Gecikme sayısı")}
    tables = [_table(titles[kind], rows, say) for kind, rows in criteria.groupby("chooses")]
    yield Folded(
        say("Every criterion for factors and lags", "Tüm faktör ve gecikme ölçütleri"), tables
    )


def _summary(fit: pd.Series, scree: pd.Series, say: Language) -> Paragraph:
    share = say.percent(scree.head(fit["n_factors"]).sum(), 1)
    correlation = say.number(fit["headline_correlation"])
    method = "EM" if fit["method"] == "em" else say("the two-step method", "iki aşamalı yöntem")
    return Paragraph(
        say(
            f"The model describes {fit['n_series']} subgroups by a VAR({fit['n_lags']}) in "
            f"{fit['n_factors']} factor{'s' * int(fit['n_factors'] > 1)}, estimated by {method}. "
            f"As many principal components explain {share} of the subgroups' variance. The first "
            f"factor's correlation with the headline is {correlation}.",
            f"Model, {fit['n_series']} alt grubu {fit['n_factors']} faktörlü bir "
            f"VAR({fit['n_lags']}) ile açıklar ve {method} ile tahmin edilmiştir. Aynı sayıda "
            f"temel bileşenin alt grupların varyansındaki payı {share}, birinci faktörün manşetle "
            f"korelasyonu {correlation} düzeyindedir.",
        )
    )


def _smoothed(band: pd.DataFrame, say: Language) -> Lines:
    name = say("The smoother's uncertainty", "Düzleştiricinin belirsizliği")
    return Lines(
        say("The DFM within its model", "Kendi modeli içinde DFM"),
        band["monthly_pct"].to_frame("DFM"),
        unit=monthly_unit(say),
        bands=[Band(name, band["lower_pct"], band["upper_pct"])],
        note=say(
            "This band takes the parameters and the seasonal adjustment as known, so revisions "
            "often go beyond it.",
            "Bu bant parametreleri ve mevsimsel düzeltmeyi bilinen sayar; güncellemeler sıklıkla "
            "bandın dışına çıkar.",
        ),
    )


def _bai_ng(rows: pd.DataFrame, n_factors: int, say: Language) -> Lines:
    chosen = ", ".join(
        f"{r.criterion}: {r.candidate}" for r in rows[rows["is_chosen"]].itertuples()
    )
    return Lines(
        say("Bai and Ng's criteria", "Bai ve Ng ölçütleri"),
        rows.pivot(index="candidate", columns="criterion", values="value"),
        unit=say(
            f"Each picks its lowest point ({chosen})",
            f"Her biri en düşük noktasını seçer ({chosen})",
        ),
        x_label=say("Number of factors", "Faktör sayısı"),
        marks={n_factors: say("In use", "Kullanılan")},
        digits=3,
        half=True,
    )


def _table(title: str, rows: pd.DataFrame, say: Language) -> Table:
    values, chosen = (
        rows.pivot(index="criterion", columns="candidate", values=column)
        for column in ("value", "is_chosen")
    )
    return Table(
        title,
        values.rename_axis(say("Criterion", "Ölçüt")),
        unit=say("Each criterion's choice is marked", "Her ölçütün seçimi işaretlidir"),
        digits=3,
        marked=chosen,
    )
