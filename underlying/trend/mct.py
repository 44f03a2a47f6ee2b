"""The Multivariate Core Trend of Almuzara and Sbordone, after Stock and Watson (2016)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from joblib import delayed
from threadpoolctl import threadpool_limits

from underlying.display import Summarised, Summary, draw, period, span
from underlying.errors import EstimationError, InputError
from underlying.measures.cross_section import shares
from underlying.measures.trend_inputs import every_month, to_logs, to_percent
from underlying.trend.draws import Batch, draw_batch, r_hat
from underlying.trend.gibbs import Chain
from underlying.trend.news import surprises_and_impacts
from underlying.trend.processes import side_by_side
from underlying.trend.sectors import MOST_SECTORS, into_sectors, pools
from underlying.trend.settings import NEWEST_R_HAT, WORST_R_HAT, Sampling

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FEWEST_MONTHS = 24
# The priors are for US data, where the median sector's annualised rate typically moves this much
# from one month to the next. Other data are rescaled to move as much.
_US_NOISE = 2.9


@dataclass(frozen=True, repr=False)
class MultivariateTrend(Summarised):
    """Rates are in percent a month, and parts of them in points."""

    # The posterior median. Every month's value has seen the whole sample.
    trend: pd.Series
    # Months by draws, chain after chain.
    draws: pd.DataFrame
    # Months by sectors. `common` and `specific` together sum to `trend`. The model tells their
    # movements apart but not their levels, so read each against its mean over some base period.
    shares: pd.DataFrame
    common: pd.DataFrame
    specific: pd.DataFrame
    # By sector: `surprise_pp` in the newest month, and its `impact_pp` on that month's trend.
    news: pd.DataFrame
    r_hat: pd.Series
    # The sector of each item given.
    sector_of: pd.Series

    @property
    def contributions(self) -> pd.DataFrame:
        return self.common + self.specific

    @property
    def converged(self) -> bool:
        return _agree(self.r_hat.dropna().to_numpy())

    def band(self, coverage: float = 0.9) -> pd.DataFrame:
        """The posterior's central interval, as `lower` and `upper`."""
        if not 0 < coverage < 1:
            raise InputError(f"A band's coverage lies between 0 and 1, not at {coverage}.")
        edges = np.quantile(self.draws, [0.5 - coverage / 2, 0.5 + coverage / 2], axis=1)
        return pd.DataFrame(edges.T, self.draws.index, ["lower", "upper"])

    def summary(self) -> Summary:
        """Show the last six months of the trend with its band, and whether the chains agree."""
        facts = {
            "Sample": f"{span(self.trend.index)}, {self.shares.shape[1]} sectors",
            "Draws": self.draws.shape[1],
            "Converged": f"{'yes' if self.converged else 'NO'}, worst R-hat {self.r_hat.max():.2f}",
        }
        table = pd.concat([self.trend, self.band()], axis=1).tail(6).rename(index=period)
        note = "Rates are in percent a month, and the band holds 90% of the posterior."
        return Summary("Multivariate Core Trend", facts, table, [note])

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the trend and its 90% band, on `ax` or in a new figure."""
        title = "Multivariate Core Trend" + " (not converged)" * (not self.converged)
        return draw(self.trend.to_frame(), title, "Percent a month", ax, self.band())


def multivariate_trend(
    changes: pd.DataFrame,
    weights: pd.DataFrame | pd.Series,
    sampling: Sampling | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
    parallel: bool = False,
) -> MultivariateTrend:
    """Estimate the Multivariate Core Trend (MCT) by Gibbs sampling.

    A sector with no weight still informs the model, and one with a gap keeps its weight. More than
    24 items are first pooled by their noise.

    Parameters
    ----------
    changes : pandas.DataFrame
        Months by items: seasonally adjusted price changes, in percent. NaN is a gap.
    weights : pandas.DataFrame or pandas.Series
        Months by items, or one weight for each item, on any scale.
    sampling : Sampling, optional
        How long the sampler runs, and its seed.
    progress : callable, optional
        It is called with the number of steps done and the number of all.
    parallel : bool, optional
        Whether the chains run in processes of their own. The result is the same.

    Returns
    -------
    MultivariateTrend
        Its `trend` is in percent a month. Check `converged` before you rely on it.

    Examples
    --------
    >>> brief = underlying.trend.Sampling(chains=2, burn_in=10, draws=20, extensions=0)
    >>> mct = underlying.trend.multivariate_trend(changes.iloc[-48:, :6], weights, brief)
    >>> mct.band(0.9).shape
    (48, 2)
    """
    logs, share, sector_of = _sectors(changes, weights)
    centre, unit = _origin_and_unit(logs)
    data, spread = ((logs - centre) / unit).to_numpy().T.copy(), share.fillna(0.0).to_numpy().T
    has_weight = share.notna().any(axis=1).to_numpy()
    # The matrices are so narrow that more threads only wait for each other.
    with threadpool_limits(1):
        chains = _sample(data, spread, has_weight, sampling or Sampling(), progress, parallel)
        batches = [batch for chain in chains for batch in chain]
        news = np.mean([surprises_and_impacts(b.medians, data, spread[:, -1]) for b in batches], 0)
    trends = _trends(chains)
    draws = pd.DataFrame(centre + unit * np.concatenate(trends).T, logs.index)
    draws = to_percent(draws[has_weight]).reindex(logs.index)
    trend = draws.median(axis=1).rename("MCT")
    common = unit * share * np.mean([batch.common for batch in batches], axis=0).T
    specific = share * (centre + unit * np.mean([batch.own for batch in batches], axis=0).T)
    # The parts are means of logs and the trend is a median of rates, so they differ a little. The
    # gap is shared among the sectors by weight.
    specific += share.mul(trend - (common + specific).sum(axis=1), axis=0)
    in_points = unit * (1 + trend.dropna().iloc[-1] / 100) * news.T
    return MultivariateTrend(
        trend,
        draws,
        share,
        common,
        specific,
        pd.DataFrame(in_points, logs.columns, ["surprise_pp", "impact_pp"]),
        pd.Series(r_hat(trends), logs.index).where(has_weight),
        sector_of,
    )


def _sectors(
    changes: pd.DataFrame, weights: pd.DataFrame | pd.Series
) -> tuple[pd.DataFrame, pd.DataFrame, pd.Series]:
    """Log changes, shares (NaN in a month without weights), and each item's sector."""
    complete = every_month(changes).dropna(axis=1, how="all")
    share = shares(complete.ffill().loc[changes.index], weights)
    share = share.fillna(0.0).where(share.notna().any(axis=1), axis=0)
    share = share.sort_index().reindex(complete.index, method="ffill")
    months = complete.notna().any(axis=1).sum()
    if months < FEWEST_MONTHS or complete.shape[1] < 2:
        raise EstimationError(
            f"The MCT needs {FEWEST_MONTHS} months of two or more sectors, "
            f"and has {months} of {complete.shape[1]}."
        )
    if share.isna().all(axis=None):
        raise InputError("No sector has a weight. Give one to those that the trend should cover.")
    if complete.shape[1] <= MOST_SECTORS:
        return to_logs(complete), share, complete.columns.to_series()
    sector_of = pools(complete, share)
    pooled, size = into_sectors(complete, share, sector_of)
    return to_logs(pooled), size.where(share.notna().any(axis=1), axis=0), sector_of


def _origin_and_unit(logs: pd.DataFrame) -> tuple[float, float]:
    """Give the first year's typical rate, and the size in these data of the priors' unit."""
    moves = logs.diff().abs()
    noise = moves.where(moves > 1e-9).median().dropna()
    if noise.empty:
        raise EstimationError("The MCT needs rates that vary from one month to the next.")
    return float(np.nanmedian(logs.dropna(how="all").iloc[:12])), noise.median() / _US_NOISE


def _sample(
    data: np.ndarray,
    share: np.ndarray,
    has_weight: np.ndarray,
    sampling: Sampling,
    progress: Callable[[int, int], None],
    parallel: bool,
) -> list[list[Batch]]:
    """Draw batches from each chain until the chains agree.

    Once there are three batches, the first is discarded.
    """
    rngs = np.random.default_rng(sampling.seed).spawn(sampling.chains)
    spreads = np.geomspace(0.5, 2, sampling.chains)
    chains = [Chain(data, rng, spread) for rng, spread in zip(rngs, spreads, strict=True)]
    batches: list[list[Batch]] = [[] for _ in chains]
    run_all = side_by_side(sampling.chains if parallel else 1)
    for extension in range(sampling.extensions + 1):
        burn_in = 0 if extension else sampling.burn_in
        work = [delayed(_advance)(chain, share, burn_in, sampling.draws) for chain in chains]
        for number, (chain, batch) in enumerate(run_all(work)):
            chains[number] = chain
            batches[number].append(batch)
            progress(extension * len(chains) + number + 1, (extension + 1) * len(chains))
        kept = [own[1:] if extension > 1 else own for own in batches]
        if _agree(r_hat(_trends(kept)[..., has_weight])):
            break
    return kept


def _advance(chain: Chain, share: np.ndarray, burn_in: int, draws: int) -> tuple[Chain, Batch]:
    """The chain comes back too, since another process works on a copy of it."""
    with threadpool_limits(1):
        for _ in range(burn_in):
            chain.sweep()
        return chain, draw_batch(chain, share, draws)


def _trends(chains: list[list[Batch]]) -> np.ndarray:
    return np.array([np.concatenate([batch.trends for batch in own]) for own in chains])


def _agree(r_hats: np.ndarray) -> bool:
    return bool(r_hats[-1] <= NEWEST_R_HAT and r_hats.max() <= WORST_R_HAT)
