"""A simulated economy whose responses to a policy shock are known."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from underlying.favar.data import Dataset
from underlying.favar.spec import FavarSeries, FavarSpec, Role
from underlying.macro.spec import validate_spec

# Activity, prices and the policy rate. A rise in the rate slows activity, and then prices.
DYNAMICS = np.array([[0.55, 0.0, -0.30], [0.15, 0.60, -0.15], [0.10, 0.15, 0.50]])
IMPACT = np.array([[1.0, 0.0, 0.0], [0.1, 0.8, 0.0], [0.15, 0.2, 0.6]])
_BURN_IN = 50
_NOISE = 0.7


@dataclass(frozen=True)
class Economy:
    """Stationary series named `slow_*`, `fast_*` and `rate`, and their loadings on the state."""

    values: pd.DataFrame
    loadings: pd.DataFrame
    impact: np.ndarray = field(default_factory=lambda: IMPACT)

    @property
    def dataset(self) -> Dataset:
        roles: dict[str, Role] = {
            n: "slow" if n.startswith("slow") else "fast" for n in self.values
        }
        series = {name: FavarSeries(name=name, role=role) for name, role in roles.items()}
        return Dataset(self.values, series, self.values.index[-1])

    def true_responses(self, horizon: int) -> pd.DataFrame:
        """Give the true responses to a policy shock of one standard deviation, not cumulated."""
        paths = [
            np.linalg.matrix_power(DYNAMICS, h) @ self.impact[:, 2] for h in range(horizon + 1)
        ]
        return pd.DataFrame(np.array(paths) @ self.loadings.to_numpy(), columns=self.values.columns)


def simulate_economy(
    seed: int = 0, months: int = 200, slow: int = 30, fast: int = 20, impact: np.ndarray = IMPACT
) -> Economy:
    rng = np.random.default_rng(seed)
    state = rng.standard_normal((months + _BURN_IN, 3)) @ impact.T
    for month in range(1, len(state)):
        state[month] += DYNAMICS @ state[month - 1]
    loadings = rng.standard_normal((3, slow + fast + 1))
    loadings[2, :slow] = 0
    loadings[:, 0], loadings[:, 1], loadings[:, -1] = np.eye(3)
    noise = _NOISE * rng.standard_normal((months, slow + fast + 1))
    noise[:, -1] = 0
    names = [f"slow_{i + 1}" for i in range(slow)] + [f"fast_{i + 1}" for i in range(fast)]
    index = pd.date_range(end="2025-09-01", periods=months, freq="MS")
    values = pd.DataFrame(state[_BURN_IN:] @ loadings + noise, index, [*names, "rate"])
    return Economy(values, pd.DataFrame(loadings, columns=values.columns), impact)


def simulate(seed: int = 0) -> tuple[FavarSpec, dict[str, pd.Series]]:
    """The economy as levels, with a policy corridor, foreign prices and money, for `--demo`."""
    changes = simulate_economy(seed).values
    rng = np.random.default_rng([seed, 1])

    def walk(step: float, drift: float = 0.0) -> pd.Series:
        return pd.Series(rng.normal(drift, step, len(changes)).cumsum(), changes.index)

    levels = dict((100 * np.exp((changes.drop(columns="rate") + 0.3).cumsum() / 100)).items())
    rate = changes["rate"].cumsum() / 4
    rate += 8 - rate.min()
    series = [{"name": name, "role": name.split("_")[0]} for name in levels]
    series[0]["label"], series[1]["label"] = "Simulated output", "Simulated prices"
    series[0]["after_tightening"] = series[1]["after_tightening"] = "falls"
    rates = {"rate": rate} | {f"corridor_{i}": rate + walk(0.1) for i in (1, 2, 3)}
    series += [{"name": n, "role": "policy", "transform": "diff", "unit": "pp"} for n in rates]
    others = {name: 100 * np.exp(walk(0.02)) for name in ("foreign_1", "foreign_2")}
    series += [{"name": name, "role": "foreign"} for name in others]
    money = {"cash": np.exp(walk(0.01, 0.01) - rate / 50), "deposits": 4 * np.exp(walk(0.01, 0.01))}
    series += [{"name": name, "role": "input"} for name in money]
    content = {
        "title": "Monetary transmission in a simulated economy",
        "show": ["slow_1", "slow_2", "fast_1", "fast_2", "rate"],
        "defaults": {"transform": "log_diff"},
        "series": series,
        "model": {"instrument": "rate", "factors": 2, "foreign_factors": 1, "lags": 1},
        "models": {
            "baseline": {"label": "Policy rate"},
            "extended": {"label": "Policy rate, extended", "policy_factors": 1},
            "divisia": {"label": "Divisia money", "instrument": "divisia_m2", "shock": -1},
        },
        "sensitivity": {"Ends in 2019": {"end": "2019-12"}, "3 factors": {"factors": 3}},
        "divisia": {
            "premium": 2,
            "assets": {
                "cash": {"quantity": "cash"},
                "deposits": {"quantity": "deposits", "rate": "rate"},
            },
            "aggregates": {"divisia_m2": {"label": "Divisia money", "assets": list(money)}},
        },
    }
    return validate_spec(content, FavarSpec), levels | rates | others | money
