"""What is kept of a chain's draws, and whether several chains agree."""

from dataclasses import dataclass, fields

import numpy as np
from scipy.special import ndtri

from underlying.trend.gibbs import Chain, Parameters

# Parameters are large, so their medians come from about this many evenly spaced draws.
_PARAMETER_DRAWS = 60


@dataclass(frozen=True)
class Batch:
    """Successive draws of one chain."""

    # Draws by months.
    trends: np.ndarray
    # The mean of each sector's part of the common trend and of its own, sectors by months.
    common: np.ndarray
    own: np.ndarray
    medians: Parameters


def draw_batch(chain: Chain, shares: np.ndarray, draws: int) -> Batch:
    trends, kept = np.empty((draws, shares.shape[1])), []
    common, own = np.zeros(shares.shape), np.zeros(shares.shape)
    for draw in range(draws):
        chain.sweep()
        shared = chain.parameters.trend_loadings * chain.paths.common_trend
        trends[draw] = (shares * (shared + chain.paths.own_trends)).sum(axis=0)
        common += shared / draws
        own += chain.paths.own_trends / draws
        if draw % max(draws // _PARAMETER_DRAWS, 1) == 0:
            kept.append(chain.parameters)
    medians = {
        field.name: np.median([getattr(one, field.name) for one in kept], axis=0)
        for field in fields(Parameters)
    }
    return Batch(trends, common, own, Parameters(**medians))


def r_hat(draws: np.ndarray) -> np.ndarray:
    """The rank-normalised split R-hat of Vehtari and others (2021), from chains by draws by months.

    It is near 1 if the halves of all chains have one distribution.
    """
    half = draws.shape[1] // 2
    halves = np.concatenate([draws[:, :half], draws[:, -half:]])
    ranks = halves.reshape(-1, draws.shape[2]).argsort(axis=0).argsort(axis=0) + 1
    scores = ndtri((ranks - 3 / 8) / (len(ranks) + 1 / 4)).reshape(halves.shape)
    within = scores.var(axis=1, ddof=1).mean(axis=0)
    between = scores.mean(axis=1).var(axis=0, ddof=1)
    return np.sqrt((half - 1) / half + between / within)
