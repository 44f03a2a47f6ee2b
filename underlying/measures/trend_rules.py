"""The simple rules that Trend mixes. Each is one-sided, and all rates here are log changes."""

import numpy as np
import pandas as pd

from underlying.measures.cross_section import trimmed_mean

# The weight of the newest month, from slow smoothing to quick.
GAINS = (0.06, 0.12, 0.24, 0.48)
# How far a rule is pulled towards the headline's long-run mean.
PULLS = (0.0, 0.2, 0.4)
LONG_RUN_GAIN = 0.015
TRIMS = {"trim_25": 0.25, "trim_40": 0.4}
SMOOTHED_ITEMS_TRIM = 0.15
# A surprise counts for at most this many times the running scale of surprises.
CLIP = 2.0
_SCALE_GAIN = 0.08
_MONTHS_TO_FIND_SCALE = 12
# About the rounding of a published index. With no floor, a flat stretch would freeze the rule.
_LEAST_SCALE = 0.02
_DEVIATION_PER_MEAN_SIZE = np.sqrt(np.pi / 2)


def rules(items: pd.DataFrame, weights: pd.DataFrame, headline: pd.Series) -> pd.DataFrame:
    """Months by rules, whose columns have the levels `pull`, `signal` and `gain`."""
    trimmed = {name: trimmed_mean(items, weights, trim) for name, trim in TRIMS.items()}
    signals = pd.DataFrame({"headline": headline, **trimmed})
    # Prices jump up more than down, so a trimmed mean runs low by about what it has so far.
    biases = _long_run(signals.rsub(headline, axis=0))
    levels = {}
    for gain in GAINS:
        for name, level in (clipped_mean(signals, gain) + biases).items():
            levels[name, gain] = level
        # Smoothing first spreads out a price that moves once a year, so this needs no bias.
        smoothed = items.ewm(alpha=gain).mean().where(items.notna())
        levels["smoothed_items", gain] = trimmed_mean(smoothed, weights, SMOOTHED_ITEMS_TRIM)
    free, anchor = pd.DataFrame(levels), _long_run(headline)
    pulled = {pull: ((1 - pull) * free).add(pull * anchor, axis=0) for pull in PULLS}
    return pd.concat(pulled, axis=1, names=["pull", "signal", "gain"])


def _long_run(values: pd.DataFrame | pd.Series) -> pd.DataFrame | pd.Series:
    return values.ewm(alpha=LONG_RUN_GAIN).mean()


def clipped_mean(signals: pd.DataFrame, gain: float) -> pd.DataFrame:
    """Exponentially weighted means that a single leap moves little, and a lasting one fully."""
    level, scale, weight, scale_weight, count = np.zeros((5, signals.shape[1]))
    levels = np.empty(signals.shape)
    for month, values in enumerate(signals.to_numpy()):
        is_seen = ~np.isnan(values)
        surprise = np.where(is_seen, values - level, 0.0)
        limit = np.where(
            count > _MONTHS_TO_FIND_SCALE, CLIP * np.maximum(scale, _LEAST_SCALE), np.inf
        )
        weight = (1 - gain) * weight + is_seen
        level = level + surprise.clip(-limit, limit) / np.maximum(weight, 1)
        is_error = is_seen & (count > 0)
        size = np.minimum(_DEVIATION_PER_MEAN_SIZE * np.abs(surprise), 2 * limit)
        scale_weight = (1 - _SCALE_GAIN) * scale_weight + is_error
        scale = scale + is_error * (size - scale) / np.maximum(scale_weight, 1)
        count = count + is_seen
        levels[month] = np.where(count > 0, level, np.nan)
    return pd.DataFrame(levels, signals.index, signals.columns)
