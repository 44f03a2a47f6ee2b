"""One FAVAR from end to end: estimate, responses with bands, variance shares, diagnostics."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from underlying.display import Summarised, Summary, draw, span
from underlying.errors import EstimationError, InputError
from underlying.factors.var import companion
from underlying.favar import kernel, signs
from underlying.favar.bootstrap import bootstrap
from underlying.favar.data import Dataset, Sample, sample_of, units
from underlying.favar.design import Layout, lay_out
from underlying.favar.diagnostics import factor_correlations, residual_tests
from underlying.favar.kernel import Fit
from underlying.favar.spec import ModelSpec

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False)
class Favar(Summarised):
    """An estimated model. Responses are months after the shock (from 0) by series."""

    model: ModelSpec
    sample: Sample
    layout: Layout
    fit: Fit
    # The moduli of the companion matrix's eigenvalues, largest first.
    roots: np.ndarray
    # Under sign restrictions, the share of candidate shocks that met them.
    admitted: float | None = None

    def expected_signs(self) -> dict[str, int]:
        """How theory expects series to respond to this shock, which may be an easing."""
        series = self.sample.series
        way = series[self.model.instrument].sign * (1 if self.model.shock > 0 else -1)
        return {name: way * entry.sign for name, entry in series.items() if entry.after_tightening}

    def responses(self) -> pd.DataFrame:
        """In each series' own units, and cumulated where the series was differenced.

        Under sign restrictions, the median over the admitted shocks.
        """
        return self._labelled(np.median(self._responses(self.fit), axis=0))

    def bands(
        self, progress: Callable[[int, int], None] = lambda done, total: None
    ) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The lower and upper percentiles of the bootstrap's responses, month by month."""
        model, design, panel = self.model, self.layout.design, self.layout.panel.to_numpy()
        try:
            draws = bootstrap(
                panel,
                self.fit,
                design,
                self._responses,
                model.draws,
                model.seed,
                model.workers,
                progress,
                self._identify,
            )
        except np.linalg.LinAlgError as error:
            raise EstimationError(
                "A bootstrap draw has collinear variables, because the instrument or a dummy "
                "changes in too few months. Use a longer sample, or fewer lags or factors."
            ) from error
        if 2 * len(draws) < model.draws:
            raise EstimationError(
                f"Only {len(draws)} of {model.draws} bootstrap draws have a shock with the signs "
                "asked for. Restrict fewer series, or set fewer `restrict_months` or more "
                "`candidates`."
            )
        tail = (1 - model.band) / 2
        lower, upper = np.quantile(draws, [tail, 1 - tail], axis=0, overwrite_input=True)
        return self._labelled(lower), self._labelled(upper)

    def variances(self) -> pd.DataFrame:
        """The forecast-error variance that each shock (columns) gives each series' common part.

        Under sign restrictions they are those of one admitted shock and an arbitrary rest.
        """
        by_shock = self._variances(self.fit.impact[0].T)
        return pd.DataFrame(by_shock.T, self.layout.panel.columns, self.layout.state.columns)

    def decomposition(self) -> pd.DataFrame:
        """R2, and the policy shock's share of the forecast-error variance.

        `common_share_pct` is of the common component's error alone. `share_pct` adds the series'
        own noise to that error, taking it as unforecastable.
        """
        panel, common = self.layout.panel, self.variances().sum(axis=1)
        noise = np.nanvar(kernel.idiosyncratic(panel.to_numpy(), self.fit), axis=0)
        shocks = self.fit.impact[..., self.layout.design.instrument]
        policy = np.median(self._variances(shocks), axis=0)
        return pd.DataFrame(
            {
                "r2_pct": 100 * (1 - noise / panel.var(ddof=0)),
                "share_pct": 100 * policy / (common + noise),
                "common_share_pct": 100 * policy / common,
            }
        )

    def diagnostics(self) -> pd.DataFrame:
        regressors = kernel.var_regressors(self.fit.state, self.layout.design)[0]
        residuals = pd.DataFrame(self.fit.residuals[0], columns=self.layout.state.columns)
        return residual_tests(residuals, regressors)

    def correlations(self) -> pd.DataFrame:
        factors = self.layout.state.drop(columns=[*self.model.observed, self.model.instrument])
        model = self.model
        return factor_correlations(factors, self.layout.panel, model.permutations, model.seed)

    def _variances(self, shocks: np.ndarray) -> np.ndarray:
        months = self.model.variance_horizon - 1
        paths = kernel.propagate(self.fit, self.layout.design, shocks, months)
        return np.square(paths @ self.fit.loadings[0, 1:]).sum(axis=1)

    def _identify(self, fits: Fit, rng: np.random.Generator) -> Fit:
        if self.model.identification == "recursive":
            return fits
        rules = _restrictions(self.model, self.sample, self.layout)
        return signs.at_random(fits, rng, self.layout.design, rules)

    def _responses(self, fit: Fit) -> np.ndarray:
        model, series = self.model, self.sample.series
        cumulate, scale, _ = zip(*(units(series[n]) for n in self.layout.panel), strict=True)
        in_units = model.shock_in == "units"
        shock = model.shock / units(series[model.instrument])[1] if in_units else model.shock
        paths = kernel.responses(fit, self.layout.design, model.horizon, shock, in_units)
        return np.where(cumulate, paths.cumsum(axis=1), paths) * scale

    def _labelled(self, values: np.ndarray) -> pd.DataFrame:
        return pd.DataFrame(values, columns=self.layout.panel.columns).rename_axis(
            index="horizon_months", columns="series"
        )

    def summary(self) -> Summary:
        """Show the model, and the twelve series to which its shock matters most."""
        responses = self.responses()
        shares = self.decomposition().nlargest(12, "share_pct")
        horizons = sorted({0, min(12, self.model.horizon), self.model.horizon})
        table = responses.loc[horizons, shares.index].T.add_prefix("Month ")
        facts = {
            "Sample": f"{span(self.layout.panel.index)}, {responses.shape[1]} series",
            "Shock": f"{self.model.instrument}, with {self.model.identification} identification",
            "Largest root": f"{self.roots[0]:.3f}",
        }
        table["Variance share, %"], table["R², %"] = shares["share_pct"], shares["r2_pct"]
        note = "Responses are in each series' own units. `bands()` gives their uncertainty."
        return Summary("Factor-augmented VAR", facts, table, [note])

    def plot(
        self, series: str | None = None, bands: bool = True, ax: "Axes | None" = None
    ) -> "Axes":
        """Draw one series' response, by default the instrument's, with its bootstrap band."""
        name, responses = series or self.model.instrument, self.responses()
        if name not in responses:
            raise InputError(f"{name} has no response. `responses()` has those that do.")
        band = pd.concat([edge[name] for edge in self.bands()], axis=1) if bands else None
        title = f"Response to a shock to {self.model.instrument}, by months after it"
        return draw(responses[[name]], title, "The series' own units", ax, band)


def fit_favar(data: Dataset, model: ModelSpec) -> Favar:
    """Estimate a factor-augmented VAR in two steps.

    Parameters
    ----------
    data : Dataset
        The stationary monthly series and the role of each, from `dataset`.
    model : ModelSpec
        The instrument, the numbers of factors and lags, and the identification.

    Returns
    -------
    Favar
        Its `responses()` are in each series' own units.

    Examples
    --------
    >>> data = underlying.favar.simulate.simulate_economy().dataset
    >>> model = underlying.favar.ModelSpec(instrument="rate", factors=2, lags=1, horizon=12)
    >>> underlying.favar.fit_favar(data, model).responses().shape
    (13, 51)
    """
    sample = sample_of(data, model)
    layout = lay_out(sample, model)
    fit = kernel.fit_state(
        layout.panel.to_numpy()[None], layout.state.to_numpy()[None], layout.design
    )
    dynamics = fit.coefficients[0, layout.design.exogenous.shape[1] :].T
    values, vectors = np.linalg.eig(companion(dynamics))
    largest = np.abs(values).argmax()
    if abs(values[largest]) >= 1:
        size = layout.state.diff().std().to_numpy()
        culprit = layout.state.columns[(np.abs(vectors[: len(size), largest]) / size).argmax()]
        raise EstimationError(
            f"The VAR is explosive: its largest root is {abs(values[largest]):.3f}, mostly in "
            f"{culprit}, so responses would grow without end. Difference the trending series, "
            "or use another sample or fewer lags."
        )
    admitted = None
    if model.identification == "signs":
        rules, rng = _restrictions(model, sample, layout), np.random.default_rng(model.seed)
        fit, admitted = signs.all_admitted(fit, layout.design, rules, rng)
    return Favar(model, sample, layout, fit, np.sort(np.abs(values))[::-1], admitted)


def _restrictions(model: ModelSpec, sample: Sample, layout: Layout) -> signs.Restrictions:
    """The signs that go with a rise of the instrument, which is itself restricted to rise."""
    names = list(dict.fromkeys([model.instrument, *model.restrict]))
    for name in names[1:]:
        if name not in layout.panel:
            raise EstimationError(
                f"{name} is under `restrict`, but has no response: it is foreign, an input, or "
                "without data in the sample."
            )
        if not sample.series[name].after_tightening:
            raise EstimationError(
                f'{name} is under `restrict`, so it needs after_tightening = "rises" or "falls".'
            )
    series = [sample.series[name] for name in names]
    return signs.Restrictions(
        columns=layout.panel.columns.get_indexer(names),
        signs=np.array([entry.sign * series[0].sign for entry in series]),
        cumulate=np.array([units(entry)[0] for entry in series]),
        months=model.restrict_months,
        candidates=model.candidates,
    )
