"""The home's optional settings.toml."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError, ValidationInfo, field_validator

from underlying.economy import Economy, PriceEvent, Trim, default_economy, described
from underlying.economy.description import MeasureName, Month
from underlying.errors import InputError
from underlying.sources.settings import SourceSettings
from underlying.toml_file import parse_toml
from underlying.trend.settings import TrendSettings


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class OfficialOutlier(Section):
    """An outlier for one of TurkStat's seasonal groups, beyond those in its table."""

    group: str = Field(description="The group, such as other_services.")
    kind: Literal["AO", "LS", "TC"] = Field(
        description="AO for one month, LS for a level shift, TC for one that fades."
    )
    month: Month = Field(description="The month in which it comes.")


class SeasonalSettings(Section):
    policy: Literal["annual", "concurrent"] = Field(
        default="annual",
        description="`annual` identifies models each December and January and re-estimates "
        "December's in the other months; `concurrent` identifies them afresh every month.",
    )
    calendar: Literal["standard", "turkish"] = Field(
        default="standard",
        description="`standard` is RSAfull's trading days and Easter; `turkish` pre-tests "
        "working days, Ramadan and the two feasts instead.",
    )
    outliers: tuple[OfficialOutlier, ...] = Field(
        default=(), description="Further outliers in the figures by TurkStat's method."
    )


class MeasureSettings(Section):
    trim: float = Field(
        default=0.18, ge=0, lt=0.5, description="SATRIM's share cut from each tail."
    )
    shock_months: tuple[Month, ...] = Field(
        default=default_economy().shock_months,
        description="Months with a dummy in the DFM's scaling and the predictive regressions.",
    )
    trims: dict[MeasureName, Trim] = Field(
        default={}, description="Further trimmed means and percentiles, by name."
    )


class DfmSettings(Section):
    factors: (
        Annotated[int, Field(ge=1, le=12)] | Literal["IC1", "IC2", "IC3", "Onatski", "ER", "GR"]
    ) = Field(default=3, description="The number of factors, or the criterion that chooses it.")
    lags: Annotated[int, Field(ge=1, le=12)] | Literal["AIC", "SC", "HQ"] = Field(
        default=4, description="The order of the factors' VAR, or the criterion that chooses it."
    )
    method: Literal["two_step", "em"] = Field(default="two_step", description="The estimator.")
    band: float = Field(default=0.9, gt=0, lt=1, description="The coverage of the smoother's band.")


class GateSettings(Section):
    largest_monthly_ratio: float = Field(
        default=5.0, gt=1, description="An unlisted monthly move beyond this factor blocks."
    )
    largest_missing_weight_pct: float = Field(
        default=0.5, ge=0, description="More of the basket than this missing in a month blocks."
    )


class AutomationSettings(Section):
    webhook_url: str | None = Field(
        default=None,
        pattern=r"^https?://\S+$",
        repr=False,
        description="Gets a JSON POST when a run publishes or fails. "
        "`UNDERLYING_WEBHOOK_URL` overrides it.",
    )
    retry_days: int = Field(
        default=7, ge=1, le=25, description="How long the schedule keeps asking for a late release."
    )
    grace_hours: int = Field(
        default=24,
        ge=0,
        description="How late a release may be before the freshness check turns red.",
    )


class BulletinSettings(Section):
    language: Literal["en", "tr"] = Field(
        default="en", description="The language of the bulletin that each run rebuilds."
    )


class Settings(Section):
    economy: Economy = Field(default_factory=default_economy)
    seasonal: SeasonalSettings = SeasonalSettings()
    measures: MeasureSettings = Field(default=MeasureSettings(), validate_default=True)
    dfm: DfmSettings = DfmSettings()
    trend: TrendSettings = TrendSettings()
    gates: GateSettings = GateSettings()
    events: tuple[PriceEvent, ...] = ()
    automation: AutomationSettings = AutomationSettings()
    bulletin: BulletinSettings = BulletinSettings()
    # A factory, so that the addresses in the environment are read when the settings are.
    sources: SourceSettings = Field(default_factory=lambda: SourceSettings.model_validate({}))

    @field_validator("economy", mode="before")
    @classmethod
    def _described(cls, section: Any) -> Any:
        return described(section) if isinstance(section, dict) else section

    @field_validator("measures")
    @classmethod
    def _with_shocks(cls, measures: MeasureSettings, info: ValidationInfo) -> MeasureSettings:
        if "shock_months" in measures.model_fields_set or "economy" not in info.data:
            return measures
        return measures.model_copy(update={"shock_months": info.data["economy"].shock_months})

    @field_validator("events")
    @classmethod
    def _placed(cls, events: tuple[PriceEvent, ...], info: ValidationInfo) -> Any:
        if (economy := info.data.get("economy")) is None:
            return events
        for event in events:
            if economy.bases and event.base_year not in economy.bases:
                raise ValueError(f"base_year must be {' or '.join(map(str, economy.bases))}")
            if economy.has("tree") and not re.fullmatch(r"\d{5}", event.code):
                raise ValueError("code must be a five-digit subgroup, in quotes")
        return events

    @property
    def economy_in_use(self) -> Economy:
        """The economy with what the other sections add to it."""
        own, has_spec = self.economy, self.trend.spec != TrendSettings().spec
        features = (*own.features, *["macro"] * (has_spec and not own.has("macro")))
        return own.model_copy(
            update={"trims": own.trims | self.measures.trims, "features": features}
        )


def load_settings(path: Path) -> Settings:
    """The settings in a file, or the defaults where there is none."""
    content = parse_toml(path.read_bytes(), str(path)) if path.exists() else {}
    try:
        return Settings.model_validate(content)
    except ValidationError as error:
        # Pydantic's own text repeats the values, and a webhook's address is a secret.
        faults = [f"{'.'.join(map(str, e['loc']))}: {e['msg']}" for e in error.errors()]
        raise InputError(
            f"{path} has settings that cannot be used: {'; '.join(faults)}. "
            "docs/reference/settings.md lists them all."
        ) from None
