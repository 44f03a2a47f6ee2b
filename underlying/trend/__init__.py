"""Models of the trend of inflation, for any country's basket, and forecasts from them."""

from typing import TYPE_CHECKING

from underlying.lazy import on_first_use

if TYPE_CHECKING:
    from underlying.trend.forecast import forecast_annual
    from underlying.trend.mct import MultivariateTrend, multivariate_trend
    from underlying.trend.settings import Sampling
    from underlying.trend.uig import underlying_gauge

__all__ = [
    "MultivariateTrend",
    "Sampling",
    "forecast_annual",
    "multivariate_trend",
    "underlying_gauge",
]
__getattr__, __dir__ = on_first_use(__name__)
