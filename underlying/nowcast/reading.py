"""One model's reading on one day, and the tables that describe it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from underlying.display import Summary, draw
from underlying.nowcast.dataset import Dataset
from underlying.nowcast.diagnostics import explained_pct, relative_variance
from underlying.nowcast.estimate import Estimation, Fit, estimate
from underlying.nowcast.model import Model
from underlying.nowcast.news import Change, explain_change
from underlying.nowcast.predict import Prediction, annual_growth, kind_of, predict, with_interval

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False)
class Nowcast:
    """One model's estimates of GDP growth on one day, from `take_reading`."""

    dataset: Dataset
    fit: Fit
    prediction: Prediction

    @property
    def day(self) -> pd.Timestamp:
        return self.dataset.day

    def since(self, earlier: "Nowcast", quarters: list[pd.Timestamp]) -> list[Change]:
        return explain_change(
            earlier.fit.model, earlier.dataset, self.fit.model, self.dataset, quarters
        )

    def quarters(self) -> pd.DataFrame:
        growth = self.prediction.growth
        return pd.DataFrame(
            {
                "quarter": growth.index,
                "kind": [kind_of(quarter, self.day) for quarter in growth.index],
                "growth_pct": growth.to_numpy(),
                "standard_error_pp": self.prediction.standard_errors.to_numpy(),
            }
        )

    def years(self) -> pd.DataFrame:
        return annual_growth(self.dataset, self.prediction)

    def summary(self) -> dict[str, object]:
        layout = self.fit.model.layout
        return {
            "n_series": len(layout.links),
            "n_factors": layout.factors,
            "n_lags": layout.lags,
            "iterations": self.fit.iterations,
            "converged": self.fit.converged,
            "log_likelihood": self.prediction.log_likelihood,
            "largest_root": self.fit.largest_root,
        }

    def diagnostics(self) -> dict[str, object]:
        model = self.fit.model
        first = pd.Series(model.parameters.loadings[:, 0], model.means.index)
        first = first[first.index.isin(self.dataset.monthly)]
        return {
            "explained_pct": explained_pct(model, self.dataset),
            "volatility_ratio": self.prediction.volatility,
            "leading_series": ", ".join(first.abs().nlargest(3).index),
            "blocks": ", ".join(model.layout.blocks),
        }

    def criteria(self) -> pd.DataFrame:
        layout = self.fit.model.layout
        rows = [
            (choice, candidate, value, candidate == used)
            for choice, values, used in (
                ("factors", self.fit.factor_criterion, layout.global_factors),
                ("lags", self.fit.lag_criterion, layout.lags),
            )
            for candidate, value in values.items()
        ]
        return pd.DataFrame(rows, columns=["choice", "candidate", "criterion", "is_used"])

    def parameters(self) -> pd.DataFrame:
        """A row for each series and factor. A factor is signed to move with the target."""
        model = self.fit.model
        names, found, factors = model.means.index, model.parameters, model.layout.factors
        signs = np.where(found.loadings[names.get_loc(self.dataset.target)] < 0, -1, 1)
        return pd.DataFrame(
            {
                "series": names.repeat(factors),
                "factor": np.tile(np.arange(1, factors + 1), len(names)),
                "loading": (signs * found.loadings).ravel(),
                "own_persistence": found.persistence.repeat(factors),
                "own_variance": found.variance.repeat(factors),
            }
        )

    def overview(self) -> Summary:
        """Show the estimates of growth. `summary()` has the facts of the fit, as a dictionary."""
        rows, layout = self.quarters(), self.fit.model.layout
        headings = {"kind": "Kind", "growth_pct": "Growth, %", "standard_error_pp": "Std. error"}
        table = rows.set_index(rows["quarter"].dt.to_period("Q"))[list(headings)]
        facts = {
            "As of": f"{self.day:%Y-%m-%d}",
            "Series": len(layout.links),
            "Factors": f"{layout.factors}, in a VAR of order {layout.lags}",
            "Converged": "yes" if self.fit.converged else "NO",
        }
        return Summary(f"Nowcast of {self.dataset.target}", facts, table.rename(columns=headings))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the estimates and their 90% interval, after five years of published growth."""
        rows = with_interval(self.quarters(), 90).set_index("quarter")
        published = self.dataset.growth.tail(20).rename("Published")
        estimates, band = rows["growth_pct"].to_frame("Estimate"), rows[["lower_pct", "upper_pct"]]
        return draw(estimates, self.overview().title, "Percent", ax, band, published)

    def __repr__(self) -> str:
        return repr(self.overview())

    def _repr_html_(self) -> str:
        return self.overview()._repr_html_()


Reading = Nowcast  # The first release used this name.


def take_reading(dataset: Dataset, settings: Estimation, warm: Model | None = None) -> Nowcast:
    """Fit the nowcast's factor model, and estimate GDP growth in the unpublished quarters.

    Parameters
    ----------
    dataset : Dataset
        One model's data, from `datasets_on`.
    settings : Estimation
        The numbers of factors and lags, and when EM stops.
    warm : Model, optional
        An earlier fit's model, to start from.

    Returns
    -------
    Nowcast
        Its `quarters()` has the growth in percent, and its standard error in points.

    Examples
    --------
    >>> spec, levels = underlying.nowcast.simulate.simulate(first_month="2017-01")
    >>> content = underlying.macro.simulated_csv(levels)
    >>> store = underlying.macro.Store(underlying.macro.read_macro(content, "simulated.csv"))
    >>> known = underlying.nowcast.datasets_on(spec, store, pd.Timestamp("2024-07-15"))
    >>> reading = underlying.nowcast.take_reading(known["qoq"], spec.estimation)
    >>> reading.quarters()["kind"].tolist()[:2]
    ['backcast', 'nowcast']
    """
    fit = estimate(dataset, settings, warm)
    decay = settings.volatility_decay
    volatility = np.sqrt(relative_variance(fit.model, dataset, decay)) if decay < 1 else 1.0
    return Nowcast(dataset, fit, predict(fit.model, dataset, volatility))


def stack(frames: list[pd.DataFrame], columns: list[str]) -> pd.DataFrame:
    """Concatenate the frames. If they hold no row, give an empty frame with `columns`."""
    filled = [frame for frame in frames if len(frame)]
    return pd.concat(filled, ignore_index=True) if filled else pd.DataFrame(columns=columns)
