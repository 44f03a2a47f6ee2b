"""The scoreboard's two tests against statsmodels and arch, on one cell of simulated errors.

python -m benchmarks.accuracy
"""

import numpy as np
import pandas as pd
from arch.bootstrap import MCS
from statsmodels.tsa.stattools import diebold_mariano_test
from threadpoolctl import threadpool_limits

from benchmarks.factor_model import report, timed
from underlying.evaluation.accuracy import confidence_set, paired_test

MONTHS, MEASURES, HORIZON = 144, 22, 12


def by_arch(errors: pd.DataFrame) -> pd.Series:
    test = MCS(errors**2, 0.1, reps=1000, block_size=HORIZON, method="r", seed=0)
    test.compute()
    return test.pvalues["Pvalue"].sort_index()


def by_statsmodels(own: np.ndarray, other: np.ndarray) -> float:
    options = {"lags": HORIZON, "harvey_adj": True, "horizon": HORIZON}
    return diebold_mariano_test(np.zeros(MONTHS), own, other, **options).pvalue


def main() -> None:
    errors = pd.DataFrame(np.random.default_rng(0).normal(size=(MONTHS, MEASURES)))
    first, *others = errors.to_numpy().T
    ours, our_time = timed(lambda: [paired_test(own, first, HORIZON)[1] for own in others], 5)
    theirs, their_time = timed(lambda: [by_statsmodels(own, first) for own in others], 5)
    report("Diebold-Mariano", our_time, their_time, 3, np.allclose(ours, theirs))
    # The four lengths of rate share their resamples, as they do on the scoreboard.
    ours, our_time = timed(lambda: [confidence_set(errors, HORIZON) for _ in range(4)])
    theirs, their_time = timed(lambda: [by_arch(errors) for _ in range(4)])
    report("Model confidence set", our_time, their_time, 3, np.allclose(ours, theirs))


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
