"""The dynamic factor model of a monthly panel: series = loadings x factors + noise, VAR factors."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np
import pandas as pd

from underlying.display import Summarised, Summary, draw, span
from underlying.errors import EstimationError, InputError
from underlying.factors.components import (
    FactorCriteria,
    factor_criteria,
    principal_components,
    rival_sets,
)
from underlying.factors.estimators import Parameters, maximum_likelihood, two_step
from underlying.factors.statespace import smooth
from underlying.factors.var import LagCriteria, lag_criteria, largest_root

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Method = Literal["two_step", "em"]


@dataclass(frozen=True)
class SmoothedFactors:
    """Factors by month, numbered from 1. Standard errors take the parameters as known.

    `newest_weights`, by series and factor, is how far the last month's factor moves per unit of
    that month's observation, in the series' own units; zero where there is none. `expected` is
    each series' value in the last month as predicted from the months before. The factor differs
    from its own such prediction by `(observation - expected) @ newest_weights`.
    """

    factors: pd.DataFrame
    standard_errors: pd.DataFrame
    newest_weights: pd.DataFrame
    expected: pd.Series
    log_likelihood: float


@dataclass(frozen=True)
class FactorModel:
    """Fitted parameters, with the standardisation that they belong to."""

    means: pd.Series
    deviations: pd.Series
    parameters: Parameters

    def smooth(self, panel: pd.DataFrame) -> SmoothedFactors:
        """Smooth any panel. Series unknown to the model are ignored; absent ones are gaps."""
        _check_panel(panel)
        if not panel.columns.isin(self.means.index).any():
            raise InputError("The panel holds none of the series that the model was fitted on.")
        means, deviations = self.means.to_numpy(), self.deviations.to_numpy()
        data = (panel.reindex(columns=self.means.index).to_numpy(dtype=float) - means) / deviations
        smoothed = smooth(self.parameters.state_space(), data)
        loadings = self.parameters.loadings
        size = loadings.shape[1]
        cov = smoothed.cov[:, :size, :size]
        precision = ~np.isnan(data[-1]) / (self.parameters.noise * deviations)
        expected = means + deviations * (loadings @ smoothed.filtered.mean[-1, :size])
        numbers = pd.RangeIndex(1, size + 1, name="factor")
        return SmoothedFactors(
            factors=pd.DataFrame(smoothed.mean[:, :size], panel.index, numbers),
            standard_errors=pd.DataFrame(np.sqrt(cov.diagonal(0, 1, 2)), panel.index, numbers),
            newest_weights=pd.DataFrame(
                precision[:, None] * loadings @ cov[-1], self.means.index, numbers
            ),
            expected=pd.Series(expected, self.means.index),
            log_likelihood=smoothed.log_likelihood,
        )


@dataclass(frozen=True, repr=False)
class DfmResult(Summarised):
    """`loadings` and `noise_variances` are those of the standardised series.

    The two-step estimator does not iterate: it has 0 `iterations` and has always `converged`.
    `left_out` gives the reason for each series that took no part.
    """

    method: Method
    n_factors: int
    n_lags: int
    factors: pd.DataFrame
    standard_errors: pd.DataFrame
    newest_weights: pd.DataFrame
    loadings: pd.DataFrame
    noise_variances: pd.Series
    means: pd.Series
    deviations: pd.Series
    scree: pd.DataFrame
    factor_criteria: FactorCriteria
    lag_criteria: LagCriteria
    largest_root: float
    log_likelihood: float
    iterations: int
    converged: bool
    left_out: dict[str, str]
    model: FactorModel

    def smooth(self, panel: pd.DataFrame) -> SmoothedFactors:
        """Smooth another panel with this fit's parameters and standardisation."""
        return self.model.smooth(panel)

    def summary(self) -> Summary:
        """Show the fit, and each factor's newest value and its share of the variance."""
        facts = {
            "Sample": f"{span(self.factors.index)}, {len(self.loadings)} series",
            "Estimator": self.method + " (not converged)" * (not self.converged),
            "Factors' VAR": f"order {self.n_lags}, largest root {self.largest_root:.3f}",
            "Log likelihood": f"{self.log_likelihood:.1f}",
        }
        columns = {
            "Newest": self.factors.iloc[-1],
            "Standard error": self.standard_errors.iloc[-1],
            "Component's variance, %": self.scree["share_pct"].head(self.n_factors),
        }
        left_out = "; ".join(f"{name} ({reason})" for name, reason in self.left_out.items())
        notes = [f"Left out: {left_out}."] if left_out else []
        table = pd.DataFrame(columns).rename(index="Factor {}".format)
        return Summary("Dynamic factor model", facts, table, notes)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the smoothed factors, on `ax` or in a new figure."""
        factors = self.factors.add_prefix("Factor ")
        return draw(factors, "Dynamic factor model", "Deviation from the mean, with no unit", ax)


def fit_dfm(
    panel: pd.DataFrame,
    factors: int | str = 3,
    lags: int | str = 4,
    method: Method = "two_step",
    *,
    max_factors: int = 8,
    max_lags: int = 6,
    min_months: int = 24,
    tolerance: float = 1e-6,
    max_iterations: int = 500,
) -> DfmResult:
    """Fit a dynamic factor model.

    Gaps count as the series' mean in the principal components, and stay gaps in everything after.
    Each factor is signed so that its loadings sum to a positive number.

    Parameters
    ----------
    panel : pandas.DataFrame
        Consecutive months by stationary series, in any units, with NaN for gaps.
    factors : int or str
        The number of factors, or a criterion such as `"IC2"`, `"Onatski"` or `"ER"`.
    lags : int or str
        The order of the factors' VAR, or `"AIC"`, `"SC"` or `"HQ"`.
    method : {"two_step", "em"}
        Principal components and one pass of the smoother, or maximum likelihood.
    max_factors, max_lags : int
        The most that the criteria try.
    min_months : int
        A series with fewer observations is left out.
    tolerance : float
        The relative change in the likelihood at which EM stops.
    max_iterations : int
        The most passes that EM makes.

    Returns
    -------
    DfmResult
        Its `factors` are months by factors, numbered from 1.

    Examples
    --------
    >>> fit = underlying.factors.fit_dfm(changes, factors=2, lags=1)
    >>> bool(fit.factors[1].corr(headline) > 0.5)
    True
    """
    if method not in ("two_step", "em"):
        raise InputError(f"The method must be 'two_step' or 'em', not {method!r}.")
    _check_panel(panel)
    kept, left_out = _usable_series(panel, min_months)
    means, deviations = kept.mean(), kept.std()
    data = (kept.to_numpy() - means.to_numpy()) / deviations.to_numpy()
    filled = pd.DataFrame(np.nan_to_num(data), kept.index, kept.columns)[_is_well_covered(data)]
    by_factors = factor_criteria(filled, max_factors)
    n_factors = _choose("factors", factors, by_factors.choices)
    components = principal_components(filled, n_factors)
    scores = components.scores.reindex(kept.index)
    # The longest VAR tried keeps two observations for each of its coefficients.
    affordable = max(len(filled) // (2 * n_factors + 1), 1)
    by_lags = lag_criteria(scores, min(max_lags, affordable), constant=False)
    n_lags = _choose("lags", lags, by_lags.choices)
    parameters, iterations, converged = two_step(data, scores.to_numpy(), n_lags), 0, True
    if method == "em":
        sets = rival_sets(components.scree["eigenvalue"].to_numpy(), n_factors)
        wider = principal_components(filled, sets[-1][-1] + 1).scores.reindex(kept.index)
        starts = [two_step(data, wider.to_numpy()[:, chosen], n_lags) for chosen in sets]
        parameters, maximum = maximum_likelihood(data, starts, tolerance, max_iterations)
        iterations, converged = maximum.iterations, maximum.converged
    model = FactorModel(means, deviations, parameters)
    smoothed = model.smooth(kept)
    return DfmResult(
        method=method,
        n_factors=n_factors,
        n_lags=n_lags,
        factors=smoothed.factors,
        standard_errors=smoothed.standard_errors,
        newest_weights=smoothed.newest_weights,
        loadings=pd.DataFrame(parameters.loadings, kept.columns, scores.columns),
        noise_variances=pd.Series(parameters.noise, kept.columns),
        means=means,
        deviations=deviations,
        scree=components.scree,
        factor_criteria=by_factors,
        lag_criteria=by_lags,
        largest_root=largest_root(parameters.var.coefficients),
        log_likelihood=smoothed.log_likelihood,
        iterations=iterations,
        converged=converged,
        left_out=left_out,
        model=model,
    )


def _check_panel(panel: pd.DataFrame) -> None:
    if panel.empty:
        raise InputError("The panel is empty: it needs months as rows and series as columns.")
    if panel.columns.has_duplicates:
        repeated = panel.columns[panel.columns.duplicated()][0]
        raise InputError(f"Series {repeated} is in the panel twice. Keep one.")
    if isinstance(panel.index, pd.DatetimeIndex | pd.PeriodIndex):
        breaks = np.flatnonzero(np.diff(12 * panel.index.year + panel.index.month) != 1)
        if len(breaks):
            before, after = panel.index[breaks[0] : breaks[0] + 2].strftime("%Y-%m")
            raise InputError(
                f"The panel's months must be consecutive, but {after} follows {before}. "
                "Sort them, and give a month without data a row of NaN."
            )
    infinite = panel.columns[np.isinf(panel.to_numpy(dtype=float)).any(axis=0)]
    if len(infinite):
        raise InputError(f"Series {infinite[0]} has an infinite value. Make it a gap (NaN).")


def _usable_series(panel: pd.DataFrame, min_months: int) -> tuple[pd.DataFrame, dict[str, str]]:
    panel = pd.DataFrame(panel.to_numpy(dtype=float), panel.index, panel.columns)
    months = panel.count()
    short = months < min_months
    constant = ~short & ~(panel.std() > 1e-10 * panel.abs().max())
    left_out = {
        str(name): f"too short: {count} months, {min_months} needed"
        for name, count in months[short].items()
    } | {str(name): "constant" for name in panel.columns[constant]}
    kept = panel.loc[:, ~(short | constant)]
    if kept.shape[1] < 3:
        raise EstimationError(
            f"A factor model needs three series that vary over at least {min_months} months, "
            f"and {kept.shape[1]} of {panel.shape[1]} do. Use a longer sample or more series."
        )
    return kept, left_out


def _is_well_covered(data: np.ndarray) -> np.ndarray:
    """Months with at least half the usual number of series. In others a component is mostly fill.

    Every series' months count where too few of them would be left to regress it on the factors.
    """
    seen = ~np.isnan(data)
    counts = seen.sum(axis=1)
    covered = counts >= np.median(counts[counts > 0]) / 2
    stranded = seen[covered].sum(axis=0) < seen.sum(axis=0) / 2
    return covered | seen[:, stranded].any(axis=1)


def _choose(what: str, setting: int | str, choices: dict[str, int]) -> int:
    if isinstance(setting, int | np.integer) and setting >= 1:
        return int(setting)
    by_name = {name.lower(): count for name, count in choices.items()}
    count = by_name.get(str(setting).lower())
    if count is None:
        raise InputError(
            f"The number of {what} must be a whole number from 1, or one of "
            f"{', '.join(choices)}; not {setting!r}."
        )
    if count == 0:
        raise EstimationError(f"{setting} finds no common factor. Set the number of {what}.")
    return count
