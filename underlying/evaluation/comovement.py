"""How closely each measure moves with the headline, and with its trend."""

import numpy as np
import pandas as pd

CORRELATION_WINDOWS = (3, 6, 12, 36, 60, 96, 120, 144, 180)
TREND_WINDOWS = (4, 6, 8, 10, 12, 24, 36)
# Bands of cycle length, in months.
CYCLES = {"short": (2.0, 12.0), "medium": (12.0, 96.0), "long": (96.0, np.inf)}


def mean_rolling_correlations(rates: pd.DataFrame, headline: pd.Series) -> pd.DataFrame:
    """The mean of each measure's rolling correlations, for each window that fits the sample."""
    means = {}
    for window in CORRELATION_WINDOWS:
        rolling = rates.rolling(window).corr(headline)
        # A window in which a measure is constant has no correlation.
        means[window] = rolling.where(rates.rolling(window).std() > 1e-9).clip(-1, 1).mean()
    stacked = pd.concat(means, names=["window_months", "measure"]).dropna()
    return stacked.rename("correlation").reset_index()


def dynamic_correlation(x: pd.Series, y: pd.Series, shortest: float, longest: float) -> float:
    """Croux, Forni and Reichlin's (2001) correlation over the cycles of these lengths.

    The spectra use a Bartlett window of the square root of the sample's length. Integrating them
    over the band comes down to weighting each autocovariance.
    """
    pairs = np.array([side.sort_index().to_numpy(float) for side in x.align(y)])
    pairs = pairs[:, ~np.isnan(pairs).any(axis=0)]
    a, b = pairs - pairs.mean(axis=1, keepdims=True)
    lags = np.arange(1 - len(a), len(a))
    low, high = 2 * np.pi / longest, 2 * np.pi / shortest
    band = high * np.sinc(high * lags / np.pi) - low * np.sinc(low * lags / np.pi)
    weights = band * np.clip(1 - np.abs(lags) / (np.sqrt(len(a)) + 1), 0, None)
    ab, aa, bb = (weights @ np.correlate(u, v, "full") for u, v in ((a, b), (a, a), (b, b)))
    return float(ab / np.sqrt(aa * bb))


def dynamic_correlations(rates: pd.DataFrame, headline: pd.Series) -> pd.DataFrame:
    rows = [
        (measure, band, dynamic_correlation(values, headline, *lengths))
        for measure, values in rates.items()
        for band, lengths in CYCLES.items()
    ]
    return pd.DataFrame(rows, columns=["measure", "cycles", "correlation"])


def centred_average(rates: pd.Series, window: int) -> pd.Series:
    """An even window is centred by giving half weight to the months at both of its ends."""
    average = rates.rolling(window, center=True).mean()
    return average if window % 2 else (average + average.shift(-1)) / 2


def tracking_errors(rates: pd.DataFrame, headline: pd.Series) -> pd.DataFrame:
    """Measure each measure's distance from centred moving averages of the headline.

    Parameters
    ----------
    rates : pandas.DataFrame
        Months by measures, in percent a month.
    headline : pandas.Series
        The headline's seasonally adjusted change, in percent a month.

    Returns
    -------
    pandas.DataFrame
        For each window and measure, the `rmse` and the mean absolute distance `mad`, in points.
        Only months whose window is whole count.

    Examples
    --------
    >>> underlying.evaluation.tracking_errors(home.measures(), headline).columns.tolist()
    ['window_months', 'measure', 'n_obs', 'rmse', 'mad']
    """
    tables = {}
    for window in TREND_WINDOWS:
        errors = rates.sub(centred_average(headline, window), axis=0)
        tables[window] = pd.DataFrame(
            {"n_obs": errors.count(), "rmse": (errors**2).mean() ** 0.5, "mad": errors.abs().mean()}
        )
    return pd.concat(tables, names=["window_months", "measure"]).dropna().reset_index()
