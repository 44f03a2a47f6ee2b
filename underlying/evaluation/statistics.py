"""Descriptive statistics and volatility."""

import pandas as pd

# The first exchange-rate shock, which divides the calm years from the rest.
BREAK_MONTH = pd.Timestamp("2018-09")


def samples(rates: pd.DataFrame) -> dict[str, pd.DataFrame]:
    return {"full": rates, "pre_2018_09": rates[rates.index < BREAK_MONTH]}


def describe(rates: pd.DataFrame) -> pd.DataFrame:
    """Describe each measure's rates.

    Parameters
    ----------
    rates : pandas.DataFrame
        Months by measures, in percent. A column with fewer than four values is left out.

    Returns
    -------
    pandas.DataFrame
        Measures by statistics. Kurtosis is excess kurtosis, as in a spreadsheet.

    Examples
    --------
    >>> statistics = underlying.evaluation.describe(home.measures())
    >>> bool(statistics.at["SATRIM", "stdev"] < statistics.at["CPI", "stdev"])
    True
    """
    rates = rates.loc[:, rates.count() >= 4]
    steps = rates.diff()
    return pd.DataFrame(
        {
            "n_obs": rates.count(),
            "mean": rates.mean(),
            "median": rates.median(),
            "stdev": rates.std(),
            "cv": rates.std() / rates.mean().where(lambda mean: mean != 0),
            "min": rates.min(),
            "max": rates.max(),
            "kurtosis": rates.kurt(),
            "skewness": rates.skew(),
            "mean_abs_change": steps.abs().mean(),
            "stdev_of_change": steps.std(),
        }
    )


def describe_samples(by_frequency: dict[str, pd.DataFrame], name: str) -> pd.DataFrame:
    """Rows by frequency, sample and column; `name` heads the last."""
    tables = {
        (frequency, sample): describe(part)
        for frequency, rates in by_frequency.items()
        for sample, part in samples(rates).items()
    }
    return pd.concat(tables, names=["frequency", "sample", name]).reset_index()
