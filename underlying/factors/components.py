"""Principal components, and the criteria for how many of them to keep."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from underlying.errors import EstimationError, InputError

BAI_NG = ("PC1", "PC2", "PC3", "IC1", "IC2", "IC3", "AIC3", "BIC3")
FACTOR_CRITERIA = (*BAI_NG, "Onatski", "ER", "GR")

_ONATSKI_POINTS = 5


@dataclass(frozen=True)
class Components:
    """`scores @ loadings.T` is the best approximation of its rank to the centred panel.

    Loadings have unit length, so a score's variance is its eigenvalue. `scree` holds every
    component's `eigenvalue` and `share_pct` of the variance. Components are numbered from 1.
    """

    scores: pd.DataFrame
    loadings: pd.DataFrame
    scree: pd.DataFrame


@dataclass(frozen=True)
class FactorCriteria:
    """`values` by number of factors and criterion, and each criterion's choice.

    Bai and Ng's (2002) eight are minimised. Ahn and Horenstein's (2013) eigenvalue ratio ER and
    growth ratio GR are maximised. Onatski's (2010) value is the gap to the next eigenvalue over
    his threshold; he takes the last that reaches one, which may be none. His rule needs five
    eigenvalues beyond the maximum, and is absent for a panel without them.
    """

    values: pd.DataFrame
    choices: dict[str, int]


def signs(loadings: np.ndarray) -> np.ndarray:
    """For each column, the sign that makes its sum positive or, at a tie, its first large entry."""
    size = np.abs(loadings)
    leading = loadings[(size > size.max(axis=0) / 2).argmax(axis=0), np.arange(loadings.shape[1])]
    total = loadings.sum(axis=0)
    return np.where(np.where(np.abs(total) > 1e-8 * size.sum(axis=0), total, leading) < 0, -1, 1)


def decompose(centred: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """All eigenvalues of the covariance, falling, and the first `count` signed eigenvectors."""
    periods, series = centred.shape
    if series <= periods:
        values, vectors = np.linalg.eigh(centred.T @ centred)
        loadings = vectors[:, ::-1][:, :count]
    else:
        values, vectors = np.linalg.eigh(centred @ centred.T)
        loadings = centred.T @ vectors[:, ::-1][:, :count]
    values = values[::-1] / (periods - 1)
    rank = int((values > 1e-12 * values[0]).sum())
    if count > rank:
        raise EstimationError(
            f"{count} factors were asked for, but the panel ({periods} periods, {series} series) "
            f"varies in only {rank} independent directions. Ask for fewer, or add series."
        )
    loadings = loadings / np.linalg.norm(loadings, axis=0)
    values[rank:] = 0.0
    return values, loadings * signs(loadings)


def rival_sets(eigenvalues: np.ndarray, count: int) -> list[list[int]]:
    """The first `count` components, then the same with the weakest swapped for a close follower.

    A factor model's likelihood can have a local maximum for each such set, and the largest
    components need not lead to the highest.
    """
    rivals = int((eigenvalues[count : count + 2] > eigenvalues[count - 1] / 2).sum())
    return [[*range(count - 1), last] for last in range(count - 1, count + rivals)]


def principal_components(panel: pd.DataFrame, count: int) -> Components:
    """Extract the first principal components.

    Parameters
    ----------
    panel : pandas.DataFrame
        Periods by series, without gaps. It is centred here, but not scaled.
    count : int
        The number of components.

    Returns
    -------
    Components
        Its `scores`, `loadings` and `scree`.

    Examples
    --------
    >>> panel = pd.DataFrame({"a": [1.0, 2.0, 3.0], "b": [2.0, 4.0, 6.0]})
    >>> underlying.factors.principal_components(panel, 1).scree["share_pct"].round().tolist()[0]
    100.0
    """
    if count < 1:
        raise InputError(f"The number of components must be at least 1, not {count}.")
    centred = _centre(panel)
    eigenvalues, loadings = decompose(centred, count)
    numbers = pd.RangeIndex(1, count + 1, name="factor")
    return Components(
        scores=pd.DataFrame(centred @ loadings, panel.index, numbers),
        loadings=pd.DataFrame(loadings, panel.columns, numbers),
        scree=pd.DataFrame(
            {"eigenvalue": eigenvalues, "share_pct": 100 * eigenvalues / eigenvalues.sum()},
            pd.RangeIndex(1, len(eigenvalues) + 1, name="component"),
        ),
    )


def factor_criteria(panel: pd.DataFrame, max_factors: int = 8) -> FactorCriteria:
    """Choose the number of factors by the criteria of Bai and Ng, Onatski, and Ahn and Horenstein.

    Parameters
    ----------
    panel : pandas.DataFrame
        Periods by standardised series, without gaps.
    max_factors : int
        The most to try. It is lowered to two below the panel's rank, since the ratios look that far
        ahead.

    Returns
    -------
    FactorCriteria
        Each criterion's `values` and its choice.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> two = rng.normal(size=(200, 2)) @ rng.normal(size=(2, 40)) + rng.normal(size=(200, 40))
    >>> underlying.factors.factor_criteria(pd.DataFrame(two / two.std(axis=0))).choices["IC2"]
    2
    """
    if max_factors < 1:
        raise InputError(f"The most factors to try must be at least 1, not {max_factors}.")
    eigenvalues, _ = decompose(_centre(panel), 1)
    eigenvalues = eigenvalues[eigenvalues > 0]
    most = min(max_factors, len(eigenvalues) - 2)
    if most < 1:
        raise EstimationError(
            "Choosing the number of factors takes at least three series that are not collinear."
        )
    minimised = _bai_ng(eigenvalues, most, *panel.shape)
    maximised = _ahn_horenstein(eigenvalues, most)
    choices = {name: int(values.argmin()) + 1 for name, values in minimised.items()}
    columns = dict(minimised)
    if len(eigenvalues) >= most + _ONATSKI_POINTS:
        columns["Onatski"], choices["Onatski"] = _onatski(eigenvalues, most)
    choices |= {name: int(values.argmax()) + 1 for name, values in maximised.items()}
    index = pd.RangeIndex(1, most + 1, name="factors")
    return FactorCriteria(pd.DataFrame(columns | maximised, index), choices)


def _centre(panel: pd.DataFrame) -> np.ndarray:
    values = panel.to_numpy(dtype=float)
    if len(values) < 2 or not values.size:
        raise InputError("Principal components need at least one series and two periods.")
    unusable = panel.columns[~np.isfinite(values).all(axis=0)]
    if len(unusable):
        raise InputError(
            f"Principal components need a panel without gaps, but {len(unusable)} series have "
            f"some, first {unusable[0]}. Fill them or shorten the sample."
        )
    return values - values.mean(axis=0)


def _variance_beyond(eigenvalues: np.ndarray) -> np.ndarray:
    """Entry k is the variance left after k components."""
    return eigenvalues[::-1].cumsum()[::-1]


def _bai_ng(eigenvalues: np.ndarray, most: int, periods: int, series: int) -> dict[str, np.ndarray]:
    cells, span, shorter = periods * series, periods + series, min(periods, series)
    k = np.arange(1, most + 1)
    misfit = _variance_beyond(eigenvalues)[k] * (periods - 1) / cells
    scale = misfit[-1]
    penalties = {
        "1": span / cells * np.log(cells / span),
        "2": span / cells * np.log(shorter),
        "3": np.log(shorter) / shorter,
    }
    return {
        **{f"PC{name}": misfit + k * scale * g for name, g in penalties.items()},
        **{f"IC{name}": np.log(misfit) + k * g for name, g in penalties.items()},
        "AIC3": misfit + k * scale * 2 * (span - k) / cells,
        "BIC3": misfit + k * scale * (span - k) * np.log(cells) / cells,
    }


def _ahn_horenstein(eigenvalues: np.ndarray, most: int) -> dict[str, np.ndarray]:
    growth = -np.diff(np.log(_variance_beyond(eigenvalues)[: most + 2]))
    return {"ER": eigenvalues[:most] / eigenvalues[1 : most + 1], "GR": growth[:-1] / growth[1:]}


def _onatski(eigenvalues: np.ndarray, most: int) -> tuple[np.ndarray, int]:
    """The edge-distribution rule: the threshold is twice the slope of the noise's eigenvalues."""
    gaps = -np.diff(eigenvalues[: most + 1])
    count, tried = most, set()
    while count not in tried:
        tried.add(count)
        edge = np.arange(count, count + _ONATSKI_POINTS)
        slope = np.polyfit(edge ** (2 / 3), eigenvalues[edge], 1)[0]
        ratios = gaps / max(2 * abs(slope), 1e-12 * eigenvalues[0])
        count = int(np.flatnonzero(ratios >= 1).max(initial=-1)) + 1
    return ratios, count
