"""The mixed-frequency factor model, and its state-space form.

Every series has a monthly counterpart: loadings x factors + an AR(1) of its own. A monthly series
is its counterpart. A quarterly one, dated in its quarter's last month, is a weighted sum of its
counterpart's latest months, and the weights are its link.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.linalg import solve_discrete_lyapunov, toeplitz

from underlying.factors.statespace import Smoothed, StateSpace, smooth
from underlying.factors.var import Var, companion, largest_root

Link = tuple[float, ...]

MONTHLY: Link = (1,)
QUARTER_ON_QUARTER: Link = (1, 2, 3, 2, 1)  # Mariano and Murasawa (2003)
YEAR_ON_YEAR: Link = (1, 1, 1)  # Giannone, Miranda-Agrippino and Modugno (2013)

# The filter starts from the stationary distribution, which a root of one or more does not have.
LARGEST_STARTING_ROOT = 0.999


@dataclass(frozen=True)
class Layout:
    """The state: the factors and their lags, then each series' own term and its lags.

    The last of the `factors` belong to `blocks`: each has an autoregression of its own, and only
    the series listed for it, by their places, load on it. The others are global.
    """

    links: tuple[Link, ...]
    factors: int
    lags: int
    blocks: dict[str, tuple[int, ...]] = field(default_factory=dict, hash=False)

    @property
    def global_factors(self) -> int:
        return self.factors - len(self.blocks)

    @cached_property
    def loads(self) -> np.ndarray:
        """Whether each series loads on each factor."""
        own = [np.isin(range(len(self.links)), places) for places in self.blocks.values()]
        return np.column_stack([np.ones((len(self.links), self.global_factors), bool), *own])

    @cached_property
    def linked(self) -> np.ndarray:
        """Whether each pair of factors shares a VAR."""
        is_global = np.arange(self.factors) < self.global_factors
        return np.outer(is_global, is_global) | np.eye(self.factors, dtype=bool)

    @property
    def factor_blocks(self) -> int:
        return max(self.lags, *map(len, self.links))

    @cached_property
    def own_states(self) -> np.ndarray:
        """Where each series' own term of the current month lies."""
        lengths = [len(link) for link in self.links]
        return self.factors * self.factor_blocks + np.cumsum([0, *lengths[:-1]])

    @property
    def size(self) -> int:
        return int(self.own_states[-1]) + len(self.links[-1])


@dataclass(frozen=True)
class Parameters:
    """`persistence` and `variance` are those of each series' own AR(1) and its shock."""

    loadings: np.ndarray
    persistence: np.ndarray
    variance: np.ndarray
    var: Var


def state_space(layout: Layout, parameters: Parameters) -> StateSpace:
    common = slice(layout.factors * layout.factor_blocks)
    design = np.zeros((len(layout.links), layout.size))
    transition, shock_cov, start_cov = np.zeros((3, layout.size, layout.size))
    transition[common, common] = companion(parameters.var.coefficients, layout.factor_blocks)
    shock_cov[: layout.factors, : layout.factors] = parameters.var.shock_cov
    damping = LARGEST_STARTING_ROOT / max(
        largest_root(parameters.var.coefficients), LARGEST_STARTING_ROOT
    )
    start_cov[common, common] = solve_discrete_lyapunov(
        damping * transition[common, common], shock_cov[common, common]
    )
    for i, (link, first) in enumerate(zip(layout.links, layout.own_states, strict=True)):
        own = slice(first, first + len(link))
        persistence, variance = parameters.persistence[i], parameters.variance[i]
        design[i, : layout.factors * len(link)] = np.outer(link, parameters.loadings[i]).ravel()
        design[i, own] = link
        transition[own, own] = np.eye(len(link), k=-1)
        transition[first, first], shock_cov[first, first] = persistence, variance
        correlations = toeplitz(persistence ** np.arange(len(link))) if len(link) > 1 else 1
        start_cov[own, own] = correlations * variance / (1 - persistence**2)
    noise, start_mean = np.zeros(len(design)), np.zeros(layout.size)
    return StateSpace(design, noise, transition, shock_cov, start_mean, start_cov)


@dataclass(frozen=True)
class Model:
    """Parameters with the standardisation that they belong to. Tables are months by series."""

    layout: Layout
    parameters: Parameters
    means: pd.Series
    deviations: pd.Series

    @cached_property
    def system(self) -> StateSpace:
        return state_space(self.layout, self.parameters)

    def standardise(self, table: pd.DataFrame) -> np.ndarray:
        """Series that the model does not know are ignored, and absent ones are gaps."""
        values = table.reindex(columns=self.means.index).to_numpy(dtype=float)
        return (values - self.means.to_numpy()) / self.deviations.to_numpy()

    def smooth(self, table: pd.DataFrame) -> Smoothed:
        return smooth(self.system, self.standardise(table))

    def reading(self, name: str) -> np.ndarray:
        """Give the weights on the states that yield a series' deviation from its mean."""
        return self.deviations[name] * self.system.design[self.means.index.get_loc(name)]

    def expected(self, smoothed: Smoothed) -> np.ndarray:
        """Give the expected value of every series in every month, in its own units."""
        standardised = smoothed.mean @ self.system.design.T
        return self.means.to_numpy() + self.deviations.to_numpy() * standardised
