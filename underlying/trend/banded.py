"""Gaussian draws from banded precision matrices, whose cost is linear in months.

The MCT has no measurement error: once the shocks and the common terms are known, a sector's own
trend is what is left of its data. So the sector trends are not among the unknowns. Their random
walk is the likelihood instead, and it ties each shock to only four later months.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from underlying.errors import EstimationError

LAGS = 3
# A shock lasts LAGS more months, so it affects the changes of its sector's trend for LAGS + 1.
_REACH = LAGS + 1
_COMMON = 2
# LAPACK factors a band this wide in blocks, which is a third faster, so a slightly narrower band is
# padded to this width.
_BLOCKED = 65
_NEARLY_BLOCKED = range(56, _BLOCKED)


@dataclass(frozen=True)
class Prior:
    """A tridiagonal precision along the last axis, and that precision times the mean."""

    diagonal: np.ndarray
    below: np.ndarray
    shift: np.ndarray


def random_walk(step_precision: np.ndarray, first_mean: np.ndarray | float = 0.0) -> Prior:
    """The first month's `step_precision` is that of the starting value."""
    below, shift = np.zeros_like(step_precision), np.zeros_like(step_precision)
    below[..., :-1] = -step_precision[..., 1:]
    shift[..., 0] = step_precision[..., 0] * first_mean
    return Prior(step_precision - below, below, shift)


def white_noise(precision: np.ndarray) -> Prior:
    return Prior(precision, np.zeros_like(precision), np.zeros_like(precision))


def draw_paths(
    prior: Prior, values: np.ndarray, precision: np.ndarray, noise: np.ndarray
) -> np.ndarray:
    """Draw a path for each row, given `values` observed with errors of the given precision."""
    pivots, multipliers, info = lapack.dpttrf(
        (prior.diagonal + precision).ravel(), prior.below.ravel()[:-1]
    )
    _require_factored(info)
    # Noise whose covariance is the precision leaves the solve with the inverse as its covariance.
    shaken = np.sqrt(pivots) * noise.ravel()
    shaken[1:] += multipliers * shaken[:-1]
    shift = (prior.shift + precision * values).ravel()
    return lapack.dpttrs(pivots, multipliers, shift + shaken)[0].reshape(values.shape)


class System:
    """The posterior of two common paths and every sector's shocks, in independent groups.

        data = effects[0] * path 0 + effects[1] * path 1 + own trend + moving average of shocks

    Arrays are groups by sectors by months, and `priors` are groups by months. One group of all
    sectors gives the common trend and shock. A group for each sector gives its two loadings.
    `echoes` are the moving average's coefficients, lag by lag, dated by the month of the shock.
    """

    def __init__(
        self,
        effects: tuple[np.ndarray, np.ndarray],
        priors: tuple[Prior, Prior],
        echoes: np.ndarray,
        shock_precision: np.ndarray,
        step_precision: np.ndarray,
    ) -> None:
        groups, sectors, months = shock_precision.shape
        self._effects, self._priors, self._step_precision = effects, priors, step_precision
        self._shape = (groups, months, sectors + _COMMON)
        # What a unit shock takes from its sector's trend change, 0 to _REACH months later.
        self._kernel = np.empty((_REACH + 1, groups, sectors, months))
        self._kernel[0], self._kernel[1:-1], self._kernel[-1] = 1.0, echoes, 0.0
        self._kernel[1] -= 1.0
        self._kernel[2:] -= echoes
        below = _REACH * self._shape[-1]
        band = np.zeros((*self._shape, 1 + (_BLOCKED if below in _NEARLY_BLOCKED else below)))
        self._fill_common(band)
        self._fill_shocks(band, shock_precision)
        columns = band.reshape(-1, band.shape[-1]).T
        self._factor, info = lapack.dpbtrf(columns, lower=1, overwrite_ab=1)
        _require_factored(info)

    def solve(
        self, data: np.ndarray, rng: np.random.Generator | None = None
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Draw the two paths and the shocks, or give their mean if there is no `rng`."""
        pulls = self._step_precision * np.diff(data, prepend=0.0)
        shift = np.empty(self._shape)
        on_level = pulls - _later(pulls, 1)
        for path, (effect, prior) in enumerate(zip(self._effects, self._priors, strict=True)):
            shift[..., path] = (effect * on_level).sum(axis=1) + prior.shift
        on_shock = sum(self._kernel[k] * _later(pulls, k) for k in range(_REACH + 1))
        shift[..., _COMMON:] = np.swapaxes(on_shock, 1, 2)
        half = lapack.dtbtrs(self._factor, shift.reshape(-1, 1), uplo="L")[0]
        if rng is not None:
            half += rng.standard_normal(half.shape)
        found = lapack.dtbtrs(self._factor, half, uplo="L", trans="T")[0].reshape(self._shape)
        return found[..., 0], found[..., 1], np.swapaxes(found[..., _COMMON:], 1, 2)

    def _fill_common(self, band: np.ndarray) -> None:
        """`band[group, month, unknown, k]` pairs that unknown with the k-th after it."""
        width, now = self._shape[-1], self._step_precision
        following = _later(now, 1)
        with_next_shock = -following
        with_shock = now - following * self._kernel[1]
        for one, (effect, prior) in enumerate(zip(self._effects, self._priors, strict=True)):
            band[:, :, one, 0], band[:, :, one, width] = prior.diagonal, prior.below
            for other, second in enumerate(self._effects):
                if other >= one:
                    band[:, :, one, other - one] += ((now + following) * effect * second).sum(1)
                paired = following * effect * _later(second, 1)
                band[:, :, one, width + other - one] -= paired.sum(1)
            for start, pair in ((0, with_shock), (width, with_next_shock)):
                shocks = slice(start + _COMMON - one, start + width - one)
                band[:, :, one, shocks] = np.swapaxes(effect * pair, 1, 2)

    def _fill_shocks(self, band: np.ndarray, shock_precision: np.ndarray) -> None:
        width, kernel = self._shape[-1], self._kernel
        weighted = [kernel[k] * _later(self._step_precision, k) for k in range(_REACH + 1)]
        shocks = np.arange(_COMMON, width)
        for gap in range(_REACH + 1):
            later = _later(kernel[: _REACH + 1 - gap], gap)
            pair = sum(one * other for one, other in zip(weighted[gap:], later, strict=True))
            pair = pair if gap else pair + shock_precision
            band[:, :, _COMMON:, gap * width] = np.swapaxes(pair, 1, 2)
            if gap:
                on_level = weighted[gap] - (weighted[gap + 1] if gap < _REACH else 0.0)
                for path, effect in enumerate(self._effects):
                    pair = on_level * _later(effect, gap)
                    band[:, :, shocks, gap * width + path - shocks] = np.swapaxes(pair, 1, 2)


def _later(values: np.ndarray, months: int) -> np.ndarray:
    """Each month gets the value of so many months later, and zero past the end."""
    if not months:
        return values
    moved = np.zeros(values.shape)
    moved[..., :-months] = values[..., months:]
    return moved


def _require_factored(info: int) -> None:
    if info:
        raise EstimationError(
            "The trend model's equations cannot be solved. Look for a sector whose changes are "
            "thousands of times the others', and correct it or leave it out."
        )
