"""The recursive residual bootstrap, which builds a new panel and extracts its factors afresh."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from underlying.favar import kernel
from underlying.favar.kernel import Design, Fit

# Each batch has a seed of its own, so results do not depend on which worker takes it.
BATCH = 25


def bootstrap(
    panel: np.ndarray,
    fit: Fit,
    design: Design,
    statistic: Callable[[Fit], np.ndarray],
    draws: int,
    seed: int,
    workers: int = 1,
    progress: Callable[[int, int], None] = lambda done, total: None,
    identify: Callable[[Fit, np.random.Generator], Fit] = lambda fits, rng: fits,
) -> np.ndarray:
    """Stack the statistic of each draw's fit along the first axis. `identify` may drop fits."""
    noise = kernel.idiosyncratic(panel, fit)
    sizes = [min(BATCH, draws - done) for done in range(0, draws, BATCH)]

    def batch(size: int, seeds: np.random.SeedSequence) -> np.ndarray:
        rng = np.random.default_rng(seeds)
        panels = simulate_panels(fit, design, noise, size, rng)
        state = kernel.state_of(panels, design, kernel.leading_components)
        fits = identify(kernel.fit_state(panels, state, design), rng)
        return statistic(fits) if len(fits.state) else statistic(fit)[:0]

    results = []
    with ThreadPoolExecutor(workers) as pool:
        for result in pool.map(batch, sizes, np.random.SeedSequence(seed).spawn(len(sizes))):
            results.append(result)
            progress(sum(sizes[: len(results)]), draws)
    return np.concatenate(results)


def simulate_panels(
    fit: Fit, design: Design, noise: np.ndarray, size: int, rng: np.random.Generator
) -> np.ndarray:
    """Panels from the fitted model. Whole months of residuals are drawn, which keeps their
    correlation across series. The exogenous terms stay as they were."""
    state, shocks, lags = fit.state[0], fit.residuals[0], design.lags
    months, fixed = len(state), design.exogenous.shape[1]
    # Least-squares residuals are smaller than the shocks behind them.
    shocks = shocks * np.sqrt(len(shocks) / (len(shocks) - fit.coefficients.shape[1]))
    starts = rng.integers(months - lags + 1, size=(size, 1))
    drawn = shocks[rng.integers(len(shocks), size=(size, months - lags))]
    forced = drawn + design.exogenous[lags:] @ fit.coefficients[0, :fixed]
    path = np.concatenate([state[starts + np.arange(lags)], forced], axis=1)
    kernel.run_forward(path, fit.coefficients[:, fixed:], lags)
    errors = noise[rng.integers(months, size=(size, months))]
    for rows, columns in design.coverage[1:]:
        errors[..., columns] = noise[:, columns][rng.choice(rows, size=(size, months))]
    errors += kernel.with_constant(path) @ fit.loadings[0]
    return errors
