"""The study's sentences and tables, from published rows, in English and Turkish."""

from typing import Any

import numpy as np
import pandas as pd

from underlying.language import Language
from underlying.regional.evaluate import STARMA
from underlying.regional.forecast import TOTAL

UNITS = {"monthly": "month", "quarterly": "quarter"}
TOTAL_NAME = "Weighted total"
ENGLISH = Language()
MODELS = {
    STARMA: STARMA,
    "ARMA by region": "Bölge bazında ARMA",
    "VAR": "VAR",
    "National ARMA": "Ulusal ARMA",
    "Last year's mean": "Son yılın ortalaması",
}


def period_name(period: pd.Timestamp, frequency: str) -> str:
    return f"{period:%Y-%m}" if frequency == "monthly" else f"{period.year}-Q{period.quarter}"


def describe_panel(summary: Any, panel: pd.DataFrame, say: Language = ENGLISH) -> str:
    first, last = (period_name(p, summary.frequency) for p in panel["period"].agg(["min", "max"]))
    moved = panel["region"][(panel["rate_pct"] - panel["unadjusted_rate_pct"]).abs() > 1e-8]
    count, some = panel["region"].nunique(), moved.nunique()
    adjusted = (
        say(
            f", seasonally adjusted in {some} of them",
            f"; {some} bölge mevsimsellikten arındırıldı",
        )
        if some
        else ""
    )
    return say(
        f"{summary.frequency.capitalize()} changes in {summary.subject} in {count} regions, "
        f"{first} to {last}{adjusted}. Rates are 100 times the change in the logarithm.",
        f"{count} bölgede {summary.subject_tr}, {first} – {last}{adjusted}. "
        "Oranlar, logaritmadaki değişimin 100 katıdır.",
    )


def describe_model(summary: Any, models: pd.DataFrame, say: Language = ENGLISH) -> str:
    failed, count, rule = models["problem"].notna().sum(), len(models), summary.criterion.upper()
    choice = say(f"chosen by {rule} from {count} candidates", f"{count} aday arasından {rule} ile")
    choice += say(f" ({failed} unusable)", f" ({failed} aday kullanılamadı)") if failed else ""
    origin = choice if count > 1 else say("as the spec sets it", "tanımda verildiği gibi")
    return f"{summary.model}, {origin}." + say(f" Neighbours: {summary.weights}.", "")


def describe_shares(shares: pd.DataFrame, say: Language = ENGLISH) -> str:
    first = shares.iloc[0]
    if first["origin"] == "recovered":
        return say(
            "The total's weights are those that best reproduce the national rate "
            f"(to {first['tracking_rmse_pp']:.2f} points, RMSE); they are not official.",
            "Toplamın ağırlıkları ulusal orandan tahmin edilmiştir; resmî değildir.",
        )
    if first["origin"] == "given":
        return say("The total uses the spec's shares.", "Toplam, tanımdaki payları kullanır.")
    return say("The total weighs the regions equally.", "Toplamda bölgeler eşit ağırlıklı.")


def outlook_table(
    summary: Any,
    regions: pd.DataFrame,
    fitted: pd.DataFrame,
    forecasts: pd.DataFrame,
    say: Language = ENGLISH,
) -> pd.DataFrame:
    """By region: the last rate, the next, and the change in the price level over the horizon.

    The last is an ordinary percentage change, since over a year a log change reads far too low.
    """
    names = regions.set_index("region")["name"].sort_index()
    labels = [code if code == name else f"{code} {name}" for code, name in names.items()]
    order, horizon = [*names.index, TOTAL], forecasts["horizon"].max()
    latest = fitted[fitted["period"] == fitted["period"].max()].set_index("region").loc[order]
    first, last = (
        forecasts[forecasts["horizon"] == h].set_index("region").loc[order] for h in (1, horizon)
    )
    growth = 100 * np.expm1(last.filter(like="cumulative") / 100)
    now, then, end = (
        period_name(t["period"].iloc[0], summary.frequency) for t in (latest, first, last)
    )
    columns = {
        say("Region", "Bölge"): [*labels, say(TOTAL_NAME, "Ağırlıklı toplam")],
        f"{now} {say('actual', 'gerçekleşen')}": latest["actual_pct"],
        f"{then} {say('forecast', 'öngörü')}": first["forecast_pct"],
        say("Interval", "Aralık"): _ranges(first, say),
        say(f"% rise by {end}", f"% artış, {end}"): growth["cumulative_pct"],
        say("Its interval", "Artışın aralığı"): _ranges(growth, say, "cumulative_"),
    }
    return pd.DataFrame(columns)


def error_table(summary: Any, scores: pd.DataFrame, say: Language = ENGLISH) -> pd.DataFrame:
    """RMSE with a row for each scope and horizon, and a column for each model."""
    keys, level = ["scope", "horizon"], say.percent(summary.level_pct, 0)
    rmse = scores.pivot(index=keys, columns="model", values="rmse_pp")
    own = scores[scores["model"] == STARMA].set_index(keys)
    covered = own["coverage_pct"].map(lambda share: say.percent(share, 0))
    columns = {
        say("Origins", "Öngörü sayısı"): own["n_origins"],
        **{say(name, turkish): rmse[name] for name, turkish in MODELS.items() if name in rmse},
        say(f"In {level} interval", f"{level} aralıkta"): covered,
    }
    ahead = f"{UNITS[summary.frequency].capitalize()}s ahead"
    return pd.DataFrame(columns).sort_index().rename_axis(["Of", ahead]).reset_index()


def _ranges(rows: pd.DataFrame, say: Language, prefix: str = "") -> list[str]:
    ends = rows[[f"{prefix}lower_pct", f"{prefix}upper_pct"]].to_numpy()
    return [say(" to ", " ile ").join(say.number(end, 1) for end in pair) for pair in ends]
