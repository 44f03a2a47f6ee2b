"""Space-time autocorrelations, and tests that none is left in a model's residuals.

The textbook band, 1 / sqrt(regions x periods), takes the regions as independent. Prices move
together, so it is far too narrow. The robust figures count each period as one observation.
"""

import numpy as np
import pandas as pd
from scipy.special import betaincc, chdtrc, ndtri

from underlying.errors import EstimationError
from underlying.regional.estimate import StarmaFit
from underlying.regional.model import Starma, lagged, panel_values
from underlying.regional.weights import SpatialWeights


def correlogram(
    panel: pd.DataFrame, weights: SpatialWeights, lags: int, level: float = 0.95
) -> pd.DataFrame:
    """Pfeifer and Deutsch's ACF and PACF by time and space lag, with the half-widths of bands.

    The PACF is the last coefficient of a pooled regression on all terms up to that one, taken
    in the order (1,0), (1,1), ..., (2,0), ...
    """
    values = panel_values(panel, weights.regions)
    values = values - values.mean(axis=0)
    if not 1 <= lags <= len(values) // 3:
        raise EstimationError(f"{len(values)} periods allow from 1 to {len(values) // 3} lags.")
    table = _autocorrelations(values, weights, lags)
    partial = np.hstack([_partials(values, weights, lag) for lag in range(1, lags + 1)])
    quantile = ndtri((1 + level) / 2)
    return table[["time_lag", "space_lag", "acf"]].assign(
        acf_band=quantile * table["std_error"],
        pacf=partial[0],
        pacf_band=quantile * partial[1],
        classical_band=quantile / np.sqrt(table["count"]),
    )


def portmanteau(fit: StarmaFit, lags: int) -> pd.DataFrame:
    """The classical and the robust test of white-noise residuals up to `lags` periods back.

    The robust test needs two periods for each correlation, and uses fewer lags if it must.
    """
    fit.require_converged()
    errors = fit.residuals.to_numpy()
    table = _autocorrelations(errors - errors.mean(), fit.weights, lags)
    statistic = float((table["count"] * table["acf"] ** 2).sum())
    freedom = len(table) - len(fit.model.ar) - len(fit.model.ma)
    rows = []
    if freedom > 0:
        rows.append(("classical", lags, statistic, freedom, float(chdtrc(freedom, statistic))))
    robust_lags = max(min(lags, len(errors) // (2 * (fit.weights.orders + 1))), 1)
    rows.append(("robust", robust_lags, *_robust_portmanteau(fit, robust_lags)))
    return pd.DataFrame(rows, columns=["test", "lags", "statistic", "df", "p_value"])


def _autocorrelations(values: np.ndarray, weights: SpatialWeights, lags: int) -> pd.DataFrame:
    terms = Starma.of_order(lags, 0, weights.orders).ar
    time, space = np.array(terms).T
    products = np.einsum("tn,tnk->tk", values, lagged(values, terms, weights))
    variances = np.mean((weights.matrices @ values.T) ** 2, axis=(1, 2))
    if not variances.all():
        raise EstimationError("The panel does not vary, so it has no autocorrelations.")
    count = values.shape[1] * (len(values) - time)
    scale = count * np.sqrt(variances[space] * variances[0])
    return pd.DataFrame(
        {
            "time_lag": time,
            "space_lag": space,
            "acf": products.sum(axis=0) / scale,
            "std_error": np.linalg.norm(products, axis=0) / scale,
            "count": count,
        }
    )


def _partials(values: np.ndarray, weights: SpatialWeights, lag: int) -> np.ndarray:
    """The partial autocorrelations of one time lag, and their standard errors, from one QR."""
    target = values[lag:]
    design = lagged(values, Starma.of_order(lag, 0, weights.orders).ar, weights, lag)
    if design.shape[2] >= target.size:
        raise EstimationError(f"The panel is too short for partial correlations at lag {lag}.")
    basis, triangle = np.linalg.qr(design.reshape(target.size, -1))
    loadings = basis.T @ target.ravel()
    found = []
    for last in range(len(loadings) - weights.orders - 1, len(loadings)):
        if abs(triangle[last, last]) < 1e-10 * abs(triangle[0, 0]):
            raise EstimationError("The spatial lags of this panel repeat one another.")
        unexplained = target.ravel() - basis[:, :last] @ loadings[:last]
        by_period = (basis[:, last] * unexplained).reshape(target.shape).sum(axis=1)
        size = triangle[last, last]
        found.append((loadings[last] / size, np.linalg.norm(by_period) / abs(size)))
    return np.array(found).T


def _robust_portmanteau(fit: StarmaFit, lags: int) -> tuple[float, int, float]:
    """Run Wooldridge's (1990) score test, net of the correlations that estimation removes."""
    likelihood, errors = fit.likelihood(), fit.residuals.to_numpy()
    whiten = np.linalg.inv(np.linalg.cholesky(likelihood.covariance(errors)))
    tested = whiten @ lagged(errors, Starma.of_order(lags, 0, fit.weights.orders).ar, fit.weights)
    estimated = whiten @ likelihood.slopes(fit.coefficients, errors).jacobian
    flat_tested = tested.reshape(errors.size, tested.shape[2])
    flat_estimated = estimated.reshape(errors.size, estimated.shape[2])
    net = tested - estimated @ np.linalg.lstsq(flat_estimated, flat_tested)[0]
    scores = np.einsum("tn,tnk->tk", errors @ whiten.T, net)
    # A correlation that the model fits all but exactly carries no evidence.
    directions, sizes, _ = np.linalg.svd(scores, full_matrices=False)
    directions = directions[:, sizes > 1e-6 * sizes[0]]
    periods, freedom = directions.shape
    statistic = float(np.sum(directions.sum(axis=0) ** 2))
    # The statistic cannot exceed the number of periods, which Hotelling's distribution allows for.
    p_value = betaincc(freedom / 2, (periods - freedom) / 2, statistic / periods)
    return statistic, freedom, float(p_value)
