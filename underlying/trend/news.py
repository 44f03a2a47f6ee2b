"""What the newest month's prices did to the MCT, with the parameters held fixed."""

import numpy as np

from underlying.trend.gibbs import Parameters, Smoother


def surprises_and_impacts(
    parameters: Parameters, data: np.ndarray, last_shares: np.ndarray
) -> np.ndarray:
    """Give each sector's forecast error, and what that added to the newest month's trend."""
    is_seen, values = ~np.isnan(data), np.nan_to_num(data)
    is_earlier = is_seen & (np.arange(data.shape[1]) < data.shape[1] - 1)
    # With the newest month hidden from the smoother, that month's own shock is the forecast error.
    errors = Smoother(parameters, is_earlier).paths(values).own_shocks[:, -1] * is_seen[:, -1]
    smoother, responses = Smoother(parameters, is_seen), np.empty(len(data))
    for sector in range(len(data)):
        unit = np.zeros(data.shape)
        unit[sector, -1] = 1.0
        paths = smoother.paths(unit)
        trends = parameters.trend_loadings[:, -1] * paths.common_trend[-1] + paths.own_trends[:, -1]
        responses[sector] = last_shares @ trends
    return np.array([errors, errors * responses])
