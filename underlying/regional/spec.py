"""The regional study's spec: a macro spec whose series are regions, and the model's settings."""

from typing import Any, Literal, Self

import pandas as pd
from pydantic import Field, NonNegativeInt, PositiveInt, model_validator

from underlying.macro.spec import MacroSpec, Section, SeriesSpec
from underlying.regional.evaluate import Plan
from underlying.regional.forecast import TOTAL
from underlying.regional.model import Covariance, Intercept, Likelihood, Starma
from underlying.regional.search import Criterion, Search, choose_differences, grid, search_order
from underlying.regional.unit_roots import Trend
from underlying.regional.weights import SpatialWeights
from underlying.sources.text import fold

PERIODS_A_YEAR = {"monthly": 12, "quarterly": 4}


def _changed(section: Section) -> set[str]:
    """Name the settings whose values differ from their defaults.

    Values are compared so that a spec stored with its defaults filled in still validates.
    """
    return set(section.model_dump(exclude_defaults=True))


class Region(SeriesSpec):
    """A region's price index or, marked `national`, the index that the regions add up to."""

    transform: Literal["log_diff", "level"] = "log_diff"
    latitude: float | None = Field(default=None, ge=-90, le=90)
    longitude: float | None = Field(default=None, ge=-180, le=180)
    share: float | None = Field(default=None, ge=0)
    national: bool = False


class Locations(Section):
    file: str | None = None
    key: str | None = None


class Weights(Section):
    method: Literal["bands", "nearest", "inverse_distance", "matrices"] = "bands"
    orders: PositiveInt = 2
    band_km: float | None = Field(default=None, gt=0)
    neighbours: PositiveInt | None = None
    power: float = Field(default=1.0, gt=0)
    files: list[str] = Field(default_factory=list)

    @model_validator(mode="after")
    def _fits_the_method(self) -> Self:
        known = {
            "bands": {"orders", "band_km"},
            "nearest": {"orders", "neighbours"},
            "inverse_distance": {"orders", "neighbours", "power"},
            "matrices": {"orders", "files"},
        }[self.method]
        if idle := sorted(_changed(self) - known - {"method"}):
            raise ValueError(f'`{idle[0]}` has no meaning with method = "{self.method}"')
        if self.method == "matrices" and not self.files:
            raise ValueError("name one file for each spatial order in `files`")
        return self

    @property
    def count(self) -> int:
        return len(self.files) or self.orders


class Model(Section):
    """Orders to search over, or the exact terms as [time lag, space lag] pairs."""

    ar: list[NonNegativeInt] = Field(default=[1, 2, 3], min_length=1)
    ma: list[NonNegativeInt] = Field(default=[0, 1, 2], min_length=1)
    space: list[NonNegativeInt] = Field(default_factory=list)
    ar_terms: list[tuple[PositiveInt, NonNegativeInt]] = Field(default_factory=list)
    ma_terms: list[tuple[PositiveInt, NonNegativeInt]] = Field(default_factory=list)
    criterion: Criterion = "bic"
    differences: Literal[0, 1, 2, "auto"] = 0
    national: bool = False
    ma_prior: float | None = Field(default=None, gt=0)
    intercept: Intercept | None = None
    covariance: Covariance = "common"
    likelihood: Likelihood = "conditional"

    @model_validator(mode="after")
    def _orders_or_terms(self) -> Self:
        if (self.ar_terms or self.ma_terms) and _changed(self) & {"ar", "ma", "space"}:
            raise ValueError("give `ar_terms` and `ma_terms`, or `ar`, `ma` and `space`, not both")
        return self

    def candidates(self, orders: int, differences: int | None = None) -> list[Starma]:
        """List the models to search. Until the data have chosen, "auto" means no differences."""
        if differences is None:
            differences = 0 if self.differences == "auto" else self.differences
        options: dict[str, Any] = {
            "differences": differences,
            # An intercept in a differenced rate would make inflation rise or fall for ever.
            "intercept": self.intercept or ("none" if differences else "pooled"),
            "covariance": self.covariance,
            "likelihood": self.likelihood,
            "ma_prior": self.ma_prior,
        }
        if self.ar_terms or self.ma_terms:
            models = [Starma(tuple(self.ar_terms), tuple(self.ma_terms), **options)]
        else:
            models = grid(self.ar, self.ma, self.space or range(orders + 1), **options)
        return [model.with_national() for model in models] if self.national else models

    def differences_for(self, rates: pd.DataFrame) -> int:
        return choose_differences(rates) if self.differences == "auto" else self.differences

    def search(self, rates: pd.DataFrame, weights: SpatialWeights) -> Search:
        """Choose the differencing and the orders, from these rates alone."""
        candidates = self.candidates(weights.orders, self.differences_for(rates))
        return search_order(rates, weights, candidates, self.criterion)


class Diagnostics(Section):
    lags: PositiveInt | None = None
    unit_root_lags: NonNegativeInt | None = None
    trend: Trend = "constant"


class Forecast(Section):
    horizon: int | None = Field(default=None, ge=1, le=120)
    level: float = Field(default=0.9, gt=0, lt=1)
    volatility_decay: float = Field(default=0.9, ge=0.5, le=1)


class Evaluation(Section):
    periods: NonNegativeInt | None = None
    horizons: list[PositiveInt] = Field(default_factory=list)
    refit_every: PositiveInt | None = None


class RegionalSpec(MacroSpec[Region]):
    """`subject` is what the prices are of; every output uses these words."""

    title: str = "Regional prices"
    subject: str = Field(default="prices", min_length=1)
    subject_tr: str = ""
    locations: Locations = Locations()
    weights: Weights = Weights()
    model: Model = Model()
    diagnostics: Diagnostics = Diagnostics()
    forecast: Forecast = Forecast()
    evaluation: Evaluation = Evaluation()

    @model_validator(mode="after")
    def _is_a_panel(self) -> Self:
        regions = self.regions
        if len(regions) < 2 or len(self.series) > len(regions) + 1:
            raise ValueError("list two regions or more, and at most one national series")
        if len({(series.frequency, series.transform) for series in self.series}) > 1:
            raise ValueError("all series must have one `frequency` and one `transform`")
        if len({fold(region.name) for region in regions} - {TOTAL}) < len(regions):
            raise ValueError(f'regions need names that differ, and none can be called "{TOTAL}"')
        if any(region.optional for region in regions):
            raise ValueError("a region cannot be optional: its neighbours depend on it")
        shares = [region.share for region in regions if region.share is not None]
        if shares and (len(shares) < len(regions) or not any(shares)):
            raise ValueError("give every region a `share`, not all zero, or give none")
        if (deepest := max(model.space for model in self.candidates)) > self.weights.count:
            raise ValueError(
                f"the model uses space lag {deepest}, but the weights have only "
                f"{self.weights.count} orders"
            )
        return self

    @property
    def regions(self) -> list[Region]:
        return [series for series in self.series if not series.national]

    @property
    def national(self) -> Region | None:
        return next((series for series in self.series if series.national), None)

    @property
    def frequency(self) -> str:
        return self.series[0].frequency

    @property
    def year(self) -> int:
        """Count the periods in a year, which is the default horizon, lags and refit interval."""
        return PERIODS_A_YEAR[self.frequency]

    @property
    def candidates(self) -> list[Starma]:
        return self.model.candidates(self.weights.count)

    def evaluation_plan(self, periods: int) -> Plan:
        """Plan to forecast the last five years by default, or a shorter panel's last third."""
        chosen = self.evaluation
        return Plan(
            min(5 * self.year, periods // 3) if chosen.periods is None else chosen.periods,
            chosen.horizons or sorted({1, self.year // 4, self.year // 2, self.year}),
            chosen.refit_every or self.year,
            self.year,
            self.forecast.level,
            self.forecast.volatility_decay,
        )

    @property
    def attachments(self) -> list[str]:
        """The files that the spec names, relative to itself."""
        return [name for name in (self.locations.file, *self.weights.files) if name]
