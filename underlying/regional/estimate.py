"""Estimate a STARMA: Hannan-Rissanen starting values, then maximum likelihood."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy.special import ndtr

from underlying.display import Summarised, Summary, draw, span
from underlying.errors import EstimationError
from underlying.regional.likelihood import ConditionalLikelihood, Maximum, maximise
from underlying.regional.model import Process, Starma, lagged, panel_values
from underlying.regional.weights import NATIONAL, SpatialWeights

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MIN_PERIODS = 12


@dataclass(frozen=True, repr=False)
class StarmaFit(Summarised):
    """An estimated model. If `failure` is not empty, the coefficients must not be used.

    `robust_covariance` is clustered by period, so it holds when shocks are correlated across
    regions or change in size. `classical_covariance` is the inverse Hessian. With a ridge both
    include the prior's own uncertainty.
    """

    model: Starma
    weights: SpatialWeights
    panel: pd.DataFrame
    coefficients: np.ndarray
    classical_covariance: np.ndarray
    robust_covariance: np.ndarray
    residuals: pd.DataFrame
    log_likelihood: float
    iterations: int
    failure: str

    @cached_property
    def process(self) -> Process:
        return self.model.process(self.coefficients, self.weights)

    @property
    def converged(self) -> bool:
        return not self.failure

    @property
    def is_stationary(self) -> bool:
        return self.process.ar_radius < 1

    @property
    def is_invertible(self) -> bool:
        return self.process.ma_radius < 1

    @property
    def fitted(self) -> pd.DataFrame:
        """One-step predictions of the panel as it was given, before any differencing."""
        return self.panel.loc[self.residuals.index] - self.residuals

    @property
    def shock_covariance(self) -> np.ndarray:
        """The residuals' own covariance, whatever shape the likelihood assumed."""
        errors = self.residuals.to_numpy()
        return errors.T @ errors / (len(errors) - len(self.coefficients) / errors.shape[1])

    @property
    def criteria(self) -> dict[str, float]:
        """AIC, BIC and Hannan-Quinn, with regions times periods as the sample size."""
        periods, regions = self.residuals.shape
        if self.model.likelihood == "exact":
            periods = len(self.panel) - self.model.differences
        variances = {"scalar": 1, "common": min(regions, 2), "full": regions * (regions + 1) // 2}
        count = len(self.coefficients) + variances[self.model.covariance]
        log_size = np.log(periods * regions)
        penalties = {"aic": 2.0, "bic": log_size, "hq": 2 * np.log(log_size)}
        return {name: float(count * x - 2 * self.log_likelihood) for name, x in penalties.items()}

    def require_converged(self) -> None:
        if self.failure:
            raise EstimationError(
                f"{self.model.label} did not converge: {self.failure}. "
                "Use fewer terms, set ma_prior = 0.1, or let the order search choose."
            )

    def likelihood(self, panel: pd.DataFrame | None = None) -> ConditionalLikelihood:
        """The conditional likelihood behind the residuals, on this panel or a longer one."""
        values = panel_values(self.panel if panel is None else panel, self.weights.regions)
        start = len(self.panel) - self.model.differences - len(self.residuals)
        differenced = np.diff(values, self.model.differences, axis=0)
        return ConditionalLikelihood(differenced, self.model, self.weights, start)

    def to_frame(self) -> pd.DataFrame:
        """One row for each coefficient, with the robust standard error and its p-value."""
        self.require_converged()
        owners = {"pooled": ["intercept"], "none": []}.get(
            self.model.intercept, [f"intercept {region}" for region in self.weights.regions]
        )
        rows = [(name, "intercept", 0, 0) for name in owners]
        for letter, part, terms in (("phi", "ar", self.model.ar), ("theta", "ma", self.model.ma)):
            for k, s in terms:
                rows.append((f"{letter}({k},{'national' if s == NATIONAL else s})", part, k, s))
        error = np.sqrt(np.diag(self.robust_covariance))
        return pd.DataFrame(rows, columns=["term", "part", "time_lag", "space_lag"]).assign(
            estimate=self.coefficients,
            std_error=error,
            classical_std_error=np.sqrt(np.diag(self.classical_covariance)),
            p_value=2 * ndtr(-np.abs(self.coefficients / error)),
        )

    def summary(self) -> Summary:
        """Show the coefficients with their robust standard errors, or why there are none."""
        facts = {
            "Sample": f"{span(self.panel.index)}, {self.panel.shape[1]} regions",
            "Neighbours": self.weights.description,
        }
        if self.failure:
            return Summary(self.model.label, facts, notes=[f"Not converged: {self.failure}."])
        facts |= {"Log likelihood": f"{self.log_likelihood:.1f}"}
        facts |= {"BIC": f"{self.criteria['bic']:.1f}"}
        headings = {"estimate": "Estimate", "std_error": "Standard error", "p_value": "P-value"}
        table = self.to_frame().set_index("term")[list(headings)].rename(columns=headings)
        return Summary(self.model.label, facts, table, digits=3)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the regions' mean and its prediction one period ahead."""
        self.require_converged()
        actual, fitted = self.panel.mean(axis=1), self.fitted.mean(axis=1).to_frame("Predicted")
        unit = "Mean of the regions"
        return draw(fitted, self.model.label, unit, ax, behind=actual.rename("Actual"))


def fit_starma(
    panel: pd.DataFrame, weights: SpatialWeights, model: Starma, hold_back: int = 0
) -> StarmaFit:
    """Estimate a space-time ARMA model by maximum likelihood.

    Parameters
    ----------
    panel : pandas.DataFrame
        Periods by regions, without gaps, such as monthly inflation in percent.
    weights : SpatialWeights
        Which regions are neighbours.
    model : Starma
        The model's terms.
    hold_back : int
        The likelihood is conditional on the first `model.p` periods, or on this many if that is
        more. Models can be compared only on the same periods.

    Returns
    -------
    StarmaFit
        Its `to_frame()` has the coefficients and their standard errors.

    Examples
    --------
    >>> places = {"latitude": [41.0, 39.9, 38.4], "longitude": [29.0, 32.9, 27.1]}
    >>> locations = pd.DataFrame(places, ["İstanbul", "Ankara", "İzmir"])
    >>> weights = underlying.regional.nearest_neighbours(locations, orders=1, neighbours=1)
    >>> noise = np.random.default_rng(0).normal(size=(120, 3))
    >>> panel = pd.DataFrame(noise, columns=locations.index)
    >>> model = underlying.regional.Starma.of_order(1, 0, 1)
    >>> fit = underlying.regional.fit_starma(panel, weights, model)
    >>> fit.to_frame()["term"].tolist()
    ['intercept', 'phi(1,0)', 'phi(1,1)']
    """
    values = np.diff(panel_values(panel, weights.regions), model.differences, axis=0)
    start = max(model.p, hold_back)
    _require_estimable(values, start, model, weights)
    likelihood = ConditionalLikelihood(values, model, weights, start)
    best = _best_maximum(likelihood)
    classical, robust = _covariances(likelihood, best)
    if model.likelihood == "exact" and not best.failure:
        from underlying.regional.exact import refine

        best, classical, robust = refine(likelihood, best)
    residuals = pd.DataFrame(
        likelihood.residuals(best.coefficients),
        index=panel.index[model.differences + start :],
        columns=list(weights.regions),
    )
    return StarmaFit(
        model,
        weights,
        panel[list(weights.regions)],
        best.coefficients,
        classical,
        robust,
        residuals,
        best.log_likelihood,
        best.iterations,
        best.failure,
    )


def hannan_rissanen(likelihood: ConditionalLikelihood) -> np.ndarray:
    """Regress on lagged values and on the lagged residuals of a long autoregression."""
    model, weights, values = likelihood.model, likelihood.weights, likelihood.values
    lags = min(max(model.p + model.q, round(np.log(len(values)) ** 1.5)), len(values) // 4)
    long_model = Starma.of_order(lags, 0, model.space, intercept=model.intercept)
    long = ConditionalLikelihood(values, long_model, weights, lags)
    shocks = np.zeros_like(values)
    shocks[lags:] = long.residuals(_least_squares(long.regressors, long.target))
    design = np.dstack([likelihood.regressors, lagged(shocks, model.ma, weights, likelihood.start)])
    usable = max(lags + 1 - likelihood.start, 0)
    coefficients = _least_squares(design[usable:], likelihood.target[usable:])
    while model.process(coefficients, weights).ma_radius > 0.98:
        coefficients[likelihood.linear_terms :] *= 0.9
    return coefficients


def _best_maximum(likelihood: ConditionalLikelihood) -> Maximum:
    """Mixed models can have several peaks, so the pure autoregression is a second start."""
    linear = _least_squares(likelihood.regressors, likelihood.target)
    starts = [np.r_[linear, np.zeros(len(likelihood.model.ma))]]
    spread = np.linalg.eigvalsh(likelihood.covariance(likelihood.residuals(starts[0])))
    if spread[0] <= 1e-12 * max(spread[-1], np.mean(likelihood.target**2)):
        raise EstimationError(
            f"{likelihood.model.label} leaves no shock to estimate: regions are constant or "
            "repeat one another. Leave those out, or use the scalar covariance."
        )
    if likelihood.model.ma:
        starts.insert(0, hannan_rissanen(likelihood))
    found = [maximise(likelihood, start) for start in starts]
    return max(
        found, key=lambda m: (not m.failure, m.log_likelihood - likelihood.penalty(m.coefficients))
    )


def _covariances(likelihood: ConditionalLikelihood, best: Maximum) -> tuple[np.ndarray, np.ndarray]:
    if best.failure:
        unknown = np.full((len(best.coefficients),) * 2, np.nan)
        return unknown, unknown
    slopes = likelihood.slopes(best.coefficients, likelihood.residuals(best.coefficients))
    classical = np.linalg.inv(slopes.hessian)
    influence = (slopes.scores - slopes.scores.mean(axis=0)) @ classical
    from_shocks = influence.T @ influence * len(influence) / (len(influence) - 1)
    return classical, from_shocks + classical * likelihood.ridge @ classical


def _least_squares(design: np.ndarray, target: np.ndarray) -> np.ndarray:
    return np.linalg.lstsq(design.reshape(target.size, design.shape[2]), target.ravel())[0]


def _require_estimable(
    values: np.ndarray, start: int, model: Starma, weights: SpatialWeights
) -> None:
    periods, regions = len(values) - start, values.shape[1]
    terms = len(model.ar) + len(model.ma)
    if model.space > weights.orders:
        raise EstimationError(
            f"{model.label} needs {model.space} spatial orders; the weights have {weights.orders}."
        )
    for part in (model.ar, model.ma):
        for time in {time for time, _ in part}:
            used = np.array([weights.at(space) for lag, space in part if lag == time])
            if np.linalg.matrix_rank(used.reshape(len(used), -1)) < len(used):
                raise EstimationError(
                    f"The weight matrices of {model.label} repeat one another. Use fewer orders."
                )
    needed = max(MIN_PERIODS, 2 * model.q, 3 * terms // regions)
    if model.covariance == "full":
        if model.likelihood == "exact" and regions > 1:
            raise EstimationError("The exact likelihood takes the scalar or the common covariance.")
        # With fewer periods some mix of regions can be fitted exactly, and there is no maximum.
        needed = max(needed, regions + terms + 2)
    if periods < needed:
        raise EstimationError(
            f"{model.label} with the {model.covariance} covariance needs {needed} periods after "
            f"its lags; the panel leaves {max(periods, 0)}. Use a longer panel or a smaller model."
        )
