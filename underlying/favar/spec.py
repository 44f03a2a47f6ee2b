"""The FAVAR's part of a spec: each series' role, the models, and the monetary assets."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from underlying.errors import InputError
from underlying.macro import MacroSpec, Month, Section, SeriesSpec
from underlying.macro.spec import validate_spec

# An `input` serves only as an instrument or in a Divisia index.
Role = Literal["slow", "fast", "policy", "foreign", "input"]
FactorCriterion = Literal["PC1", "PC2", "PC3", "IC1", "IC2", "IC3", "AIC3", "BIC3"]
ENVELOPE = "envelope"


class FavarSeries(SeriesSpec):
    frequency: Literal["monthly"] = "monthly"
    role: Role
    outliers: bool = True
    # These three are for data that come transformed. Otherwise they follow from `transform`.
    cumulate: bool | None = None
    scale: float | None = None
    unit: str | None = None
    # What theory expects. An instrument that does not say is taken to rise.
    after_tightening: Literal["rises", "falls"] | None = None

    @property
    def sign(self) -> int:
        return -1 if self.after_tightening == "falls" else 1


class Span(Section):
    start: Month
    end: Month

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.start > self.end:
            raise ValueError("`start` is after `end`")
        return self


class Dummy(Section):
    """A dummy that equals one from `start` to `end`, or to the end of the sample."""

    start: Month
    end: Month | None = None

    @model_validator(mode="before")
    @classmethod
    def _bare_month(cls, value: Any) -> Any:
        return value if isinstance(value, dict | Dummy) else {"start": value}


class ModelSpec(Section):
    instrument: str
    label: str = ""
    enabled: bool = True
    start: Month | None = None
    end: Month | None = None
    factors: Annotated[int, Field(ge=0)] | FactorCriterion = 3
    policy_factors: int = Field(default=0, ge=0)
    foreign_factors: int = Field(default=0, ge=0)
    observed: list[str] = Field(default_factory=list)
    lags: Annotated[int, Field(ge=1)] | Literal["LR", "AIC", "SC", "HQ"] = 2
    dummies: list[Dummy] = Field(default_factory=list)
    outlier_iqr: float = Field(default=6, ge=0)
    # Groups of series whose largest moves are events, which the outlier rule must leave alone.
    spared: list[str] = Field(default=["prices", "interest_rates", "exchange_rates"])
    # Months that take no part in the estimate.
    skip: list[Span] = Field(default_factory=list)
    identification: Literal["recursive", "signs"] = "recursive"
    # With signs: the series that must move as their `after_tightening` says, and for how long.
    restrict: list[str] = Field(default_factory=list)
    restrict_months: int = Field(default=6, ge=1, le=60)
    candidates: int = Field(default=5000, ge=100, le=200_000)
    # The shock's size is in standard deviations, unless `shock_in` is "units".
    shock: float = 1
    shock_in: Literal["deviations", "units"] = "deviations"
    horizon: int = Field(default=24, ge=1, le=120)
    variance_horizon: int = Field(default=15, ge=1, le=120)
    max_factors: int = Field(default=10, ge=1)
    max_lags: int = Field(default=8, ge=1)
    draws: int = Field(default=1000, ge=20, le=10_000)
    band: float = Field(default=0.9, gt=0, lt=1)
    permutations: int = Field(default=4999, ge=99, le=99_999)
    seed: int = Field(default=0, ge=0)
    workers: int = Field(default=1, ge=1, le=64)

    @model_validator(mode="after")
    def _usable(self) -> Self:
        if self.shock == 0:
            raise ValueError("`shock` is zero")
        if self.identification == "signs" and not set(self.restrict) - {self.instrument}:
            raise ValueError('identification = "signs" needs series under `restrict`')
        if self.start and self.end and self.start > self.end:
            raise ValueError("`start` is after `end`")
        return self


class MonetaryAsset(Section):
    quantity: str
    # The asset's return is a series or a fixed rate, in percent a year.
    rate: str | float = 0.0


class Aggregate(Section):
    label: str = ""
    assets: list[str] = Field(min_length=1)
    role: Literal["fast", "input"] = "input"


class Divisia(Section):
    # A series, or the highest rate that any of the assets pays in the month.
    benchmark: str = ENVELOPE
    premium: float = 0.0
    assets: dict[str, MonetaryAsset] = Field(default_factory=dict)
    aggregates: dict[str, Aggregate] = Field(default_factory=dict)


class FavarSpec(MacroSpec[FavarSeries]):
    models: dict[str, ModelSpec]
    divisia: Divisia = Divisia()
    # The series of the summary and the bulletin.
    show: list[str] = Field(default_factory=list)
    # Each labelled variant holds settings to try in the first model.
    sensitivity: dict[str, dict[str, Any]] = Field(default_factory=dict)

    @field_validator("sensitivity")
    @classmethod
    def _known_settings(cls, variants: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
        for label, settings in variants.items():
            try:
                _parsed(settings)
            except InputError as error:
                raise ValueError(f"{label}: {str(error).splitlines()[-1].strip()}") from error
        return variants

    @model_validator(mode="before")
    @classmethod
    def _share_settings(cls, value: Any) -> Any:
        """Copy `[model]` into each of `[models.*]`. If there are none, it is the only model."""
        if not isinstance(value, dict) or not isinstance(value.get("model"), dict):
            return value
        value = dict(value)
        shared, models = value.pop("model"), value.get("models", {"baseline": {}})
        if isinstance(models, dict):
            models = {k: shared | v if isinstance(v, dict) else v for k, v in models.items()}
        return value | {"models": models}

    @model_validator(mode="after")
    def _names_exist(self) -> Self:
        money, names = self.divisia, {series.name for series in self.series}
        if clash := names & set(money.aggregates):
            raise ValueError(f"{min(clash)} names both a series and a Divisia aggregate")
        _require("divisia.benchmark", [money.benchmark], names | {ENVELOPE})
        for key, asset in money.assets.items():
            used = [name for name in (asset.quantity, asset.rate) if isinstance(name, str)]
            _require(f"divisia.assets.{key}", used, names)
        for key, aggregate in money.aggregates.items():
            _require(f"divisia.aggregates.{key}", aggregate.assets, set(money.assets))
        names |= set(money.aggregates)
        _require("show", self.show, names)
        for key, model in self.active_models.items():
            _require(f"models.{key}", [*model.observed, model.instrument], names)
            _require(f"models.{key}.restrict", model.restrict, names)
        if not self.active_models:
            raise ValueError("no model is enabled")
        return self

    @property
    def active_models(self) -> dict[str, ModelSpec]:
        return {name: model for name, model in self.models.items() if model.enabled}

    @property
    def variants(self) -> dict[str, ModelSpec]:
        first = next(iter(self.active_models.values()))
        models = {k: first.model_copy(update=_parsed(v)) for k, v in self.sensitivity.items()}
        return {label: model for label, model in models.items() if model.enabled}


def _parsed(settings: dict[str, Any]) -> dict[str, Any]:
    model = validate_spec({"instrument": ""} | settings, ModelSpec)
    return {key: getattr(model, key) for key in settings}


def _require(place: str, used: list[str], known: set[str]) -> None:
    for name in used:
        if name not in known:
            raise ValueError(f"{place} names {name!r}, which the spec does not define")
        if used.count(name) > 1:
            raise ValueError(f"{place} names {name!r} twice")
