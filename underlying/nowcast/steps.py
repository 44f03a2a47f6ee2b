"""Starting values and the EM step of the mixed-frequency model, on standardised arrays."""

import numpy as np

from underlying.factors import em
from underlying.factors.components import decompose, rival_sets
from underlying.factors.statespace import smooth
from underlying.factors.var import Var, fit_var, regress
from underlying.nowcast.model import LARGEST_STARTING_ROOT, MONTHLY, Layout, Parameters, state_space

# A series keeps at least this share of its variance as noise. Otherwise the likelihood has no
# maximum when the factor fits a series exactly.
VARIANCE_FLOOR = 1e-5


def starting_factors(monthly: np.ndarray, count: int) -> list[np.ndarray]:
    """Sets of principal components, the largest first. Gaps count as the mean."""
    filled = np.nan_to_num(monthly)
    sets = rival_sets(decompose(filled, count)[0], count)
    scores = filled @ decompose(filled, sets[-1][-1] + 1)[1]
    scores[np.isnan(monthly).all(axis=1)] = np.nan
    return [scores[:, chosen] for chosen in sets]


def starting_parameters(layout: Layout, data: np.ndarray, scores: np.ndarray) -> Parameters:
    """Regress each series on the components, aggregated over months as that series is."""
    scores = _with_block_factors(layout, data, scores)
    loadings = np.zeros((len(layout.links), layout.factors))
    persistence, variance = np.zeros((2, len(layout.links)))
    for i, link in enumerate(layout.links):
        summed = np.column_stack(
            [np.convolve(score, link)[: len(data)] for score in np.nan_to_num(scores).T]
        )
        seen, loads = ~np.isnan(data[:, i]), layout.loads[i]
        loadings[i, loads] = np.linalg.lstsq(summed[seen][:, loads], data[seen, i])[0]
        own = data[:, i] - summed @ loadings[i]
        spread = max(np.nanmean(own**2), 0.01)
        persistence[i] = np.clip(np.nansum(own[1:] * own[:-1]) / (seen.sum() * spread), -0.9, 0.9)
        variance[i] = spread * (1 - persistence[i] ** 2) / np.dot(link, link)
    return Parameters(loadings, persistence, variance, _starting_var(layout, scores))


def _with_block_factors(layout: Layout, data: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """Add a factor for each block.

    It is the first principal component of what earlier factors leave of the block's series.
    """
    for places in layout.blocks.values():
        own = data[:, [place for place in places if layout.links[place] == MONTHLY]]
        left = np.where(np.isnan(own), np.nan, regress(*map(np.nan_to_num, (own, scores)))[1])
        scores = np.hstack([scores, starting_factors(left, 1)[0]])
    return scores


def _starting_var(layout: Layout, scores: np.ndarray) -> Var:
    coefficients = np.zeros((layout.factors, layout.factors * layout.lags))
    shock_cov = np.zeros((layout.factors, layout.factors))
    for group in np.unique(layout.linked, axis=0):
        var = fit_var(scores[:, group], layout.lags)
        coefficients[np.ix_(group, np.tile(group, layout.lags))] = var.coefficients
        shock_cov[np.ix_(group, group)] = var.shock_cov
    return Var(coefficients, shock_cov)


def maximise_likelihood(
    layout: Layout,
    data: np.ndarray,
    starts: list[Parameters],
    tolerance: float,
    max_iterations: int,
) -> tuple[Parameters, em.Maximum]:
    def step(vector: np.ndarray) -> tuple[float, np.ndarray]:
        parameters = _unpack(layout, vector)
        smoothed = smooth(state_space(layout, parameters), data)
        moments = em.transition_moments(smoothed)
        return smoothed.log_likelihood, _pack(_update(layout, parameters, moments))

    maximum = em.maximise_from_best(step, list(map(_pack, starts)), tolerance, max_iterations)
    return _unpack(layout, maximum.parameters), maximum


def _update(layout: Layout, old: Parameters, moments: em.Moments) -> Parameters:
    """The M step, with the factors and the series' monthly counterparts as the complete data.

    Taking the own terms instead would freeze the loadings: with no measurement noise, a series
    less its own term is exactly the old loadings times the factors. Here each own term is
    regressed on the factors in quasi-differences, and the slope is the change in its loadings.
    """
    common = np.tile(np.arange(layout.factors), (len(layout.links), 1))
    states = np.column_stack([layout.own_states, common])
    pick = states[:, :, None], states[:, None, :]
    current, cross, previous = moments.current[pick], moments.cross[pick], moments.previous[pick]
    rho = old.persistence[:, None, None]
    differenced = current - rho * (cross + cross.mT) + rho**2 * previous
    # A factor that a series does not load on gets the equation 1 x change = 0.
    loads = layout.loads[:, :, None]
    gram = np.where(loads & loads.mT, differenced[:, 1:, 1:], np.eye(layout.factors))
    change = np.linalg.solve(gram, loads * differenced[:, 1:, :1])[:, :, 0]
    new_own = np.column_stack([np.ones(len(change)), -change])
    now, between, before = (
        np.vecdot(new_own, np.matvec(sums, new_own)) for sums in (current, cross, previous)
    )
    persistence = np.clip(between / before, -LARGEST_STARTING_ROOT, LARGEST_STARTING_ROOT)
    variance = (now - 2 * persistence * between + persistence**2 * before) / moments.count
    var = em.update_var(moments, layout.factors, layout.lags, layout.linked)
    return Parameters(old.loadings + change, persistence, np.maximum(variance, VARIANCE_FLOOR), var)


def _pack(parameters: Parameters) -> np.ndarray:
    own = [np.arctanh(parameters.persistence), np.log(parameters.variance)]
    return np.concatenate([*own, parameters.loadings.ravel(), em.pack_var(parameters.var)])


def _unpack(layout: Layout, vector: np.ndarray) -> Parameters:
    series = len(layout.links)
    persistence, variance, loadings, var = np.split(
        vector, series * np.array([1, 2, 2 + layout.factors])
    )
    return Parameters(
        loadings=loadings.reshape(series, layout.factors),
        persistence=np.clip(np.tanh(persistence), -LARGEST_STARTING_ROOT, LARGEST_STARTING_ROOT),
        variance=np.maximum(np.exp(variance), VARIANCE_FLOOR),
        var=em.unpack_var(var, layout.factors),
    )
