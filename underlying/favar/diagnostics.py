"""Tests of the VAR's residuals, and the factors' correlations with the series."""

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from underlying.factors.var import regress
from underlying.favar.kernel import standardised

LM_LAGS = (1, 2, 3, 12)


def autocorrelation_lm(
    residuals: np.ndarray, regressors: np.ndarray, lag: int
) -> tuple[float, int]:
    """Johansen's LM statistic for autocorrelation at one lag, and its degrees of freedom."""
    months, size = residuals.shape
    wider = np.hstack([regressors, np.vstack([np.zeros((lag, size)), residuals[:-lag]])])
    left = regress(residuals, wider)[1]
    gain = np.linalg.slogdet(residuals.T @ residuals)[1] - np.linalg.slogdet(left.T @ left)[1]
    return (months - wider.shape[1] - 0.5) * gain, size**2


def doornik_hansen(residuals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Turn the decorrelated residuals' skewness and kurtosis into standard normal statistics."""
    n = len(residuals)
    scaled = standardised(residuals)
    values, vectors = np.linalg.eigh(scaled.T @ scaled / n)
    white = scaled @ (vectors / np.sqrt(values)) @ vectors.T
    skew, kurtosis = (white**3).mean(axis=0), (white**4).mean(axis=0)

    beta = 3 * (n**2 + 27 * n - 70) * (n + 1) * (n + 3) / ((n - 2) * (n + 5) * (n + 7) * (n + 9))
    omega = np.sqrt(2 * (beta - 1)) - 1
    y = skew * np.sqrt((omega - 1) * (n + 1) * (n + 3) / (12 * (n - 2)))
    skew_normal = np.arcsinh(y) / np.sqrt(np.log(omega) / 2)

    common = (n + 5) * (n + 7) / (6 * (n - 3) * (n + 1) * (n**2 + 15 * n - 4))
    alpha = common * ((n - 2) * (n**2 + 27 * n - 70) + (n - 7) * (n**2 + 2 * n - 5) * skew**2)
    chi = common * (n**3 + 37 * n**2 + 11 * n - 313) * (kurtosis - 1 - skew**2)
    kurtosis_normal = (np.cbrt(chi / (2 * alpha)) - 1 + 1 / (9 * alpha)) * np.sqrt(9 * alpha)
    return skew_normal, kurtosis_normal


def residual_tests(residuals: pd.DataFrame, regressors: np.ndarray) -> pd.DataFrame:
    values = residuals.to_numpy()
    rows = [
        ("autocorrelation", f"lag {lag}", *autocorrelation_lm(values, regressors, lag))
        for lag in LM_LAGS
        if lag + values.shape[1] < len(values)
    ]
    normality = np.square(doornik_hansen(values)).sum(axis=0)
    rows += [("normality", n, value, 2) for n, value in zip(residuals, normality, strict=True)]
    rows.append(("normality", "all variables", normality.sum(), 2 * len(normality)))
    table = pd.DataFrame(rows, columns=["test", "subject", "statistic", "degrees_of_freedom"])
    return table.assign(p_value=chdtrc(table["degrees_of_freedom"], table["statistic"]))


def factor_correlations(
    factors: pd.DataFrame, panel: pd.DataFrame, permutations: int, seed: int
) -> pd.DataFrame:
    """Pearson's correlation of each factor with each series, and a two-sided permutation test."""
    rng = np.random.default_rng(seed)
    rows: list[tuple] = []
    groups: dict[bytes, list[str]] = {}
    for name in panel:
        groups.setdefault(panel[name].notna().to_numpy().tobytes(), []).append(name)
    for names in groups.values():
        series = panel[names].dropna()
        scaled = standardised(series.to_numpy()) / (len(series) - 1)
        orders = rng.permuted(np.tile(np.arange(len(series)), (permutations, 1)), axis=1)
        for factor in factors:
            scores = standardised(factors.loc[series.index, [factor]].to_numpy())[:, 0]
            actual = scores @ scaled
            as_large = (np.abs(scores[orders] @ scaled) >= np.abs(actual) - 1e-12).sum(axis=0)
            p_values = (as_large + 1) / (permutations + 1)
            rows += zip([factor] * len(names), names, actual, p_values, strict=True)
    return pd.DataFrame(rows, columns=["factor", "series", "correlation", "p_value"])
