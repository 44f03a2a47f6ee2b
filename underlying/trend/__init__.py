"""Models of the trend of inflation, for any country's basket, and forecasts from them."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from underlying.trend.settings import Sampling

if TYPE_CHECKING:
    from underlying.trend.forecast import forecast_annual
    from underlying.trend.mct import MultivariateTrend, multivariate_trend
    from underlying.trend.uig import underlying_gauge

__all__ = [
    "MultivariateTrend",
    "Sampling",
    "forecast_annual",
    "multivariate_trend",
    "underlying_gauge",
]
_MODULES = {
    "MultivariateTrend": "mct",
    "forecast_annual": "forecast",
    "multivariate_trend": "mct",
    "underlying_gauge": "uig",
}


def __getattr__(name: str) -> Any:
    """Every command reads this package's settings, and few need SciPy."""
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
