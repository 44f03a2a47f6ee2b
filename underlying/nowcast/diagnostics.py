"""How well a fitted model describes its data: the variance explained, and today's volatility."""

import numpy as np

from underlying.factors.statespace import run_filter
from underlying.nowcast.dataset import Dataset
from underlying.nowcast.model import Model


def explained_pct(model: Model, dataset: Dataset) -> float:
    """The share of the target's variance that the factors explain.

    They are smoothed without the target, which would otherwise help to explain itself.
    """
    place = model.means.index.get_loc(dataset.target)
    common = slice(model.layout.own_states[0])
    states = model.smooth(dataset.table.drop(columns=dataset.target)).mean
    target = model.standardise(dataset.table)[:, place]
    left = target - states[:, common] @ model.system.design[place, common]
    return float(100 * (1 - np.nanvar(left) / np.nanvar(target)))


def relative_variance(model: Model, dataset: Dataset, decay: float) -> float:
    """Divide the variance of recent surprises by the variance that the model expects.

    It is the mean of two exponentially weighted averages: of the monthly surprises in the target's
    common component, which react at once, and of the target's own, which alone show its noise.
    """
    place = model.means.index.get_loc(dataset.target)
    data = model.standardise(dataset.table)
    filtered = run_filter(model.system, data)

    loadings = model.parameters.loadings[place]
    with_state = filtered.cov[:, :, : len(loadings)] @ loadings
    weights = np.matvec(filtered.scaled_design, with_state)
    expected = np.vecdot(weights, np.matvec(filtered.design, with_state))
    has_news = ~np.isnan(data).all(axis=1)
    common = np.vecdot(weights, filtered.innovations)[has_news] ** 2 / expected[has_news]

    reading, seen = model.system.design[place], ~np.isnan(data[:, place])
    own = filtered.innovations[seen, place] ** 2 / (filtered.cov[seen] @ reading @ reading)
    return (_recent_mean(common, decay) + _recent_mean(own, decay)) / 2


def _recent_mean(values: np.ndarray, decay: float) -> float:
    return float(np.average(values, weights=decay ** np.arange(len(values))[::-1]))
