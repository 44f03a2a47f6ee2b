"""Models of the trend of inflation, for any country's basket, and forecasts from them."""

from underlying.trend.mct import MultivariateTrend, multivariate_trend
from underlying.trend.settings import Sampling

__all__ = ["MultivariateTrend", "Sampling", "multivariate_trend"]
