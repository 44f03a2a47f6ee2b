"""How many factors and lags: the criteria of the paper's appendix A.2."""

import numpy as np
import pandas as pd

from underlying.factors.components import decompose
from underlying.factors.var import lag_criteria


def factor_criterion(monthly: np.ndarray, max_factors: int) -> pd.Series:
    """Bai and Ng's criterion with the penalty of Doz, Giannone and Reichlin (2012), by factors.

    It needs a balanced panel, and takes the largest that it finds. A narrow panel is fitted
    ever more exactly as factors are added, so they are kept to under half of its series.
    """
    block = _balanced_block(monthly)
    block = block[:, block.std(axis=0) > 0]
    periods, series = block.shape
    eigenvalues, _ = decompose((block - block.mean(axis=0)) / block.std(axis=0), 1)
    most = min(max_factors, (int(np.count_nonzero(eigenvalues)) - 1) // 2)
    counts = np.arange(1, max(most, 1) + 1)
    left = np.array([eigenvalues[count:].sum() for count in counts]) / eigenvalues.sum()
    rate = min(np.sqrt(periods), series / np.log(max(series, 2)))
    return pd.Series(np.log(np.maximum(left, 1e-12)) + counts * np.log(rate) / rate, counts)


def lag_criterion(scores: np.ndarray, max_lags: int) -> pd.Series:
    """Akaike's criterion for the factors' VAR, by lags."""
    affordable = np.isfinite(scores[:, 0]).sum() // (2 * scores.shape[1] + 2)
    most = int(np.clip(affordable, 1, max_lags))
    return lag_criteria(pd.DataFrame(scores), most, constant=False).values["AIC"]


def _balanced_block(values: np.ndarray) -> np.ndarray:
    """Find the largest block of data with no gaps, adding series from the longest down."""
    seen = ~np.isnan(values)
    order = np.argsort(-seen.sum(axis=0), kind="stable")
    shared = np.logical_and.accumulate(seen[:, order], axis=1)
    last = int((shared.sum(axis=0) * np.arange(1, len(order) + 1)).argmax())
    return values[np.ix_(shared[:, last], order[: last + 1])]
