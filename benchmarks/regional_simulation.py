"""Bias, coverage and test sizes of the regional study, on simulated panels with a known truth."""

import argparse

import numpy as np
import pandas as pd

from underlying.macro.spec_files import load_spec
from underlying.regional import inputs
from underlying.regional.correlation import portmanteau
from underlying.regional.demo import COEFFICIENTS, MODEL
from underlying.regional.estimate import fit_starma
from underlying.regional.forecast import TOTAL, forecast
from underlying.regional.model import simulate
from underlying.regional.spec import Forecast, RegionalSpec
from underlying.regional.unit_roots import panel_tests
from underlying.regional.weights import SpatialWeights

REGIONS = 19
LENGTHS = (56, 188)
HORIZON = 12


def provinces() -> SpatialWeights:
    spec = load_spec("regional", RegionalSpec, "tunay-2010").spec
    return inputs.spatial_weights(spec, inputs.locate(spec, {}), {})


def one_fit(weights: SpatialWeights, periods: int, rng: np.random.Generator) -> dict[str, float]:
    """Shocks correlate at 0.4 and differ in size, so the likelihood's covariance is not theirs."""
    sizes = np.linspace(0.7, 1.3, REGIONS)
    shocks = (0.4 + 0.6 * np.eye(REGIONS)) * np.outer(sizes, sizes)
    values = simulate(MODEL.process(COEFFICIENTS, weights), shocks, periods + HORIZON, rng)
    fit = fit_starma(pd.DataFrame(values[:periods], columns=weights.regions), weights, MODEL)
    if not fit.converged:
        return {"converged": 0}
    terms = fit.to_frame().assign(error=fit.coefficients - COEFFICIENTS)[1:]
    found = {"converged": 100, **dict(zip("bias of " + terms["term"], terms["error"], strict=True))}
    covered = terms["error"].abs() < 1.96 * terms["std_error"]
    found["95% coefficient intervals"] = 100 * covered.mean()
    future = np.column_stack([values[periods:], values[periods:].mean(axis=1)])
    table = forecast(fit, HORIZON, decay=Forecast().volatility_decay)
    table["each"] = pd.Series(future.ravel()).between(table["lower"], table["upper"])
    summed = pd.Series(future.cumsum(axis=0).ravel())
    table["sum"] = summed.between(table["cumulative_lower"], table["cumulative_upper"])
    for scope, rows in table.groupby(np.where(table["region"] == TOTAL, "total", "regions")):
        means = 100 * rows.groupby("horizon")[["each", "sum"]].mean()
        found[f"90% intervals, {scope}, 1 ahead"] = means["each"][1]
        found[f"90% intervals, {scope}, {HORIZON} ahead"] = means["each"][HORIZON]
        found[f"90% intervals, {scope}, sum of {HORIZON}"] = means["sum"][HORIZON]
    for test in portmanteau(fit, 8).itertuples():
        found[f"5% {test.test} portmanteau rejects"] = 100 * (test.p_value < 0.05)
    return found


def rejections(periods: int, trend: str, inertia: float, correlation: float) -> pd.Series:
    """Of 1,000 panels with unit roots, whose changes are AR(1) with coefficient `inertia`."""
    rng, rows = np.random.default_rng(1), []
    for _ in range(1000):
        changes = np.sqrt(1 - correlation) * rng.standard_normal((periods, REGIONS))
        changes += np.sqrt(correlation) * rng.standard_normal((periods, 1))
        for period in range(1, periods):
            changes[period] += inertia * changes[period - 1]
        tests = panel_tests(pd.DataFrame(changes.cumsum(axis=0)), trend=trend)
        rows.append({test.test: test.p_value < 0.05 for test in tests})
    return 100 * pd.DataFrame(rows).mean()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only-fits", action="store_true", help="Skip the unit-root tests.")
    parser.add_argument("--panels", type=int, default=300, help="Fitted at each length.")
    options = parser.parse_args()
    weights, rng = provinces(), np.random.default_rng(0)
    fits = {
        periods: pd.DataFrame(
            [one_fit(weights, periods, rng) for _ in range(options.panels)]
        ).mean()
        for periods in LENGTHS
    }
    print(f"Simulated {MODEL.label}, {REGIONS} regions, {options.panels} panels of each length")
    print(pd.DataFrame(fits).round(3).to_string())
    if options.only_fits:
        return
    cases = [(n, "constant", inertia, 0.0) for n in LENGTHS for inertia in (0.0, 0.4)]
    cases += [(56, "trend", 0.0, 0.0), (56, "trend", 0.4, 0.0), (188, "constant", 0.0, 0.5)]
    sizes = pd.DataFrame({case: rejections(*case) for case in cases}).T
    print("\nRejections at the 5% level, per cent, with lags chosen by BIC")
    print(sizes.rename_axis(["periods", "trend", "inertia", "correlation"]).round(1).to_string())


if __name__ == "__main__":
    main()
