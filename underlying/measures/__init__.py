"""Measures of underlying inflation, for any country's basket.

`changes` and `weights` are frames of months by items, and a result is a series by month.
"""

from underlying.measures.cross_section import (
    diffusion,
    kept_by_trimming,
    mean_without_outliers,
    median,
    outliers,
    trimmed_mean,
    weighted_mean,
    weighted_median,
    weighted_percentile,
)
from underlying.measures.factor_based import first_component, scale_to_headline
from underlying.measures.rates import rates
from underlying.measures.trend_mix import trend

__all__ = [
    "diffusion",
    "first_component",
    "kept_by_trimming",
    "mean_without_outliers",
    "median",
    "outliers",
    "rates",
    "scale_to_headline",
    "trend",
    "trimmed_mean",
    "weighted_mean",
    "weighted_median",
    "weighted_percentile",
]
