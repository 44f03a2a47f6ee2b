"""The Gibbs steps for stochastic volatility and outliers. Arrays are shocks by months."""

import numpy as np

from underlying.trend.banded import draw_paths, random_walk

# Omori, Chib, Shephard and Nakajima's (2007) ten normals for the log of a chi-square.
MIXTURE_WEIGHTS = np.array(
    [0.00609, 0.04775, 0.13057, 0.20674, 0.22715, 0.18842, 0.12047, 0.05591, 0.01575, 0.00115]
)
MIXTURE_MEANS = np.array(
    [1.92677, 1.34744, 0.73504, 0.02266, -0.85173, -1.97278, -3.46788, -5.55246, -8.68384, -14.65]
)
MIXTURE_VARIANCES = np.array(
    [0.11265, 0.17788, 0.26768, 0.40611, 0.62699, 0.98583, 1.57469, 2.54498, 4.16591, 7.33342]
)
OUTLIER_SCALES = np.linspace(2, 10, 39)
_OFFSET = 0.001

# Single precision is ample for choosing a component, and takes half the time.
_MEANS, _SLOPES, _LEVELS = (
    column.astype(np.float32)[:, None, None]
    for column in (
        MIXTURE_MEANS,
        -0.5 / MIXTURE_VARIANCES,
        np.log(MIXTURE_WEIGHTS) - 0.5 * np.log(MIXTURE_VARIANCES),
    )
)


def _outlier_densities(squares: np.ndarray) -> np.ndarray:
    """Give each shock's density at each outlier scale.

    Each is divided by the density at the widest scale, so that none underflows.
    """
    exponents = 0.5 * (OUTLIER_SCALES[-1] ** -2 - OUTLIER_SCALES**-2)
    return np.exp(exponents[:, None] * squares) / OUTLIER_SCALES[:, None]


# This table gives how much likelier a squared shock is if it is an outlier. A shock at the table's
# end is certain to be one.
_SQUARES = np.linspace(0, 100, 1001)
_LOG_RATIOS = np.log(_outlier_densities(_SQUARES).mean(axis=0)) + 0.5 * _SQUARES * (
    1 - OUTLIER_SCALES[-1] ** -2
)


def _choose(densities: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Draw an index along the first axis in proportion to `densities`, which is overwritten."""
    for row in range(1, len(densities)):
        densities[row] += densities[row - 1]
    drawn = rng.random(densities.shape[1:], dtype=densities.dtype) * densities[-1]
    return (densities[:-1] < drawn).sum(axis=0, dtype=np.uint8)


def draw_log_variances(
    shocks: np.ndarray,
    is_seen: np.ndarray,
    log_variances: np.ndarray,
    step_precision: np.ndarray,
    rng: np.random.Generator,
) -> np.ndarray:
    logs = np.log(shocks**2 + _OFFSET)
    exponents = _LEVELS + _SLOPES * ((logs - log_variances).astype(np.float32) - _MEANS) ** 2
    exponents -= exponents.max(axis=0)
    # Numbers too small for single precision are very slow to make.
    component = _choose(np.exp(np.maximum(exponents, -60)), rng)
    return draw_paths(
        random_walk(step_precision),
        logs - MIXTURE_MEANS[component],
        is_seen / MIXTURE_VARIANCES[component],
        rng.standard_normal(logs.shape),
    )


def draw_outlier_scales(
    standardised: np.ndarray, ordinary_chance: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """First whether each shock is an outlier, and then the size of the few that are."""
    squares = standardised**2
    prior_odds = (1 - ordinary_chance) / ordinary_chance
    odds = prior_odds[:, None] * np.exp(np.interp(squares, _SQUARES, _LOG_RATIOS))
    is_outlier = rng.random(squares.shape) * (1 + odds) < odds
    scales = np.ones(squares.shape)
    scales[is_outlier] = OUTLIER_SCALES[_choose(_outlier_densities(squares[is_outlier]), rng)]
    return scales


def draw_step_variances(
    paths: np.ndarray, degrees: float, scale: float, rng: np.random.Generator
) -> np.ndarray:
    """Each random walk's step variance, under a scaled inverse chi-square prior."""
    steps = np.diff(paths)
    squares = degrees * scale + (steps**2).sum(axis=-1)
    return squares / rng.chisquare(degrees + steps.shape[-1], squares.shape)
