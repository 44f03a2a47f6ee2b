"""The quarter-on-quarter model as statsmodels' DynamicFactorMQ, for benchmarks and tests."""

from itertools import groupby

import numpy as np
import pandas as pd
from statsmodels.tsa.statespace.dynamic_factor_mq import DynamicFactorMQ

from underlying.nowcast.dataset import Dataset
from underlying.nowcast.model import Model


def statsmodels_data(dataset: Dataset) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The monthly and the quarterly series."""
    quarterly = dataset.table.drop(columns=dataset.monthly)
    quarterly = quarterly[quarterly.index.month % 3 == 0]
    return dataset.table[dataset.monthly].to_period("M"), quarterly.to_period("Q")


def statsmodels_model(
    dataset: Dataset, factors: int, lags: int, blocks: tuple[str, ...] = ()
) -> DynamicFactorMQ:
    monthly, quarterly = statsmodels_data(dataset)
    loaded = {
        name: ["global", *(b for b in blocks if b in dataset.blocks.get(name, [group]))]
        for name, group in dataset.groups.items()
        if name in dataset.table
    }
    return DynamicFactorMQ(
        monthly,
        endog_quarterly=quarterly,
        factors=loaded,
        factor_multiplicities={"global": factors},
        factor_orders=dict.fromkeys(["global", *blocks], lags),
    )


def statsmodels_parameters(model: Model, reference: DynamicFactorMQ) -> np.ndarray:
    order, found = model.means.index.get_indexer(reference.endog_names), model.parameters
    layout = model.layout
    count = layout.global_factors
    names = [f"global.{i + 1}" for i in range(count)] if count > 1 else ["global"]
    places = pd.Index([*names, *layout.blocks]).get_indexer
    factors = places(reference.factor_names)
    coefficients, roots = [], []
    for _, block in groupby(reference.factor_names, lambda name: name.split(".")[0]):
        own = places(list(block))
        by_lag = found.var.coefficients.reshape(layout.factors, layout.lags, layout.factors)
        coefficients.append(by_lag[own][:, :, own].ravel())
        root = np.linalg.cholesky(found.var.shock_cov[np.ix_(own, own)])
        roots.append(root[np.tril_indices_from(root)])
    loadings = found.loadings[np.ix_(order, factors)][layout.loads[np.ix_(order, factors)]]
    own_terms = [found.persistence[order], found.variance[order]]
    return np.concatenate([loadings, *coefficients, *roots, *own_terms])
