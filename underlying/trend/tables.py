"""The MCT as the warehouse's rows."""

import pandas as pd

from underlying.basket.levels import tall
from underlying.trend.mct import MultivariateTrend
from underlying.trend.settings import TrendSettings

_MONTHS_OF_OTHER_BASE = 36


def base_period(months: pd.DatetimeIndex, years: tuple[int, int]) -> pd.DatetimeIndex:
    wanted = pd.date_range(f"{min(years)}-01", f"{max(years)}-12", freq="MS")
    return wanted if wanted.isin(months).all() else months[:_MONTHS_OF_OTHER_BASE]


def mct_tables(fit: MultivariateTrend, settings: TrendSettings) -> dict[str, pd.DataFrame]:
    base = base_period(fit.trend.dropna().index, settings.base_years)
    common, specific = (part - part.loc[base].mean() for part in (fit.common, fit.specific))
    path = fit.band(0.9).add_suffix("_pct")
    path = path.assign(
        monthly_pct=fit.trend,
        common_pp=common.sum(axis=1),
        specific_pp=specific.sum(axis=1),
        r_hat=fit.r_hat,
    )
    sectors = tall(
        fit.shares.notna(),
        "sector",
        weight_pct=100 * fit.shares,
        contribution_pp=fit.contributions,
        common_pp=common,
        specific_pp=specific,
    )
    about = {
        "n_chains": settings.chains,
        "n_draws": fit.draws.shape[1],
        "seed": settings.seed,
        "base_first_month": base[0],
        "base_last_month": base[-1],
    }
    news = fit.news.rename(columns={"impact_pp": "contribution_pp"})
    return {
        "mart.mct": path.dropna(subset="monthly_pct").rename_axis("month").reset_index(),
        "mart.mct_sectors": sectors,
        "mart.mct_fit": pd.DataFrame([about]),
        "staging.mct_surprises": news.rename_axis("sector").reset_index(),
    }
