"""The fields that describe an economy."""

import re
from typing import Annotated, Any, Literal, Self, TypeAlias
from zoneinfo import available_timezones

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

Month = Annotated[str, Field(pattern=r"^\d{4}-(0[1-9]|1[0-2])$")]
MeasureName = Annotated[str, Field(pattern=r"^\w[\w .%+-]{0,39}$")]
Feature: TypeAlias = Literal[
    "tree",
    "listed_weights",
    "groups",
    "official",
    "seasonal",
    "final",
    "bands",
    "macro",
    "published_exclusions",
    "composite",
]
# The base of a basket that states none.
NO_BASE = 0


class Part(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)


class PriceEvent(Part):
    """A real but extreme price move. Its monthly changes stay out of models and measures."""

    model_config = ConfigDict(coerce_numbers_to_str=False)

    base_year: int = Field(default=NO_BASE, description="The base whose code this is, if any.")
    code: str = Field(min_length=1, description="The subgroup's code, in quotes.")
    first_month: Month = Field(description="The first month whose change is left out.")
    last_month: Month = Field(description="The last month whose change is left out.")
    reason: str = Field(description="What happened.")

    @model_validator(mode="after")
    def _months_in_order(self) -> Self:
        if self.last_month < self.first_month:
            raise ValueError("last_month is before first_month")
        return self


class Trim(Part):
    """A trimmed mean with its own cut from each tail, or a weighted percentile."""

    lower: float = Field(default=0, ge=0, lt=1, description="The share cut from below.")
    upper: float = Field(default=0, ge=0, lt=1, description="The share cut from above.")
    percentile: float | None = Field(default=None, ge=1, le=99, description="50 is the median.")
    rates: Literal["monthly", "annual"] = Field(
        default="monthly", description="Adjusted monthly rates, or unadjusted annual ones."
    )

    @model_validator(mode="after")
    def _keeps_something(self) -> Self:
        if self.lower + self.upper >= 1:
            raise ValueError("lower and upper are shares, and must sum to under 1")
        if self.percentile and (self.lower or self.upper):
            raise ValueError("give lower and upper, or a percentile, and not both")
        return self


class Exclusion(Part):
    """The headline without some of the basket. A bare list of codes stands for `without`."""

    without: tuple[str, ...] = ()
    # The same where codes differ between bases. Those that a country lacks are passed over.
    without_by_base: dict[int, tuple[str, ...]] = {}
    # The code of its published index, which goes before one that is computed.
    published: str = ""
    # The economy's groups that it keeps.
    groups: tuple[str, ...] = ()
    description: str = ""
    description_tr: str = ""

    @model_validator(mode="before")
    @classmethod
    def _from_list(cls, given: Any) -> Any:
        return {"without": given} if isinstance(given, list | tuple) else given

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        if not (self.without or self.without_by_base or self.published):
            raise ValueError("list the codes to leave out, or name the published one")
        return self


class Calendar(Part):
    """A month is released on this day of the next, or else on the next working day."""

    day: int = Field(ge=1, le=28, description="The day of the next month, or the earliest one.")
    hour: int = Field(default=12, ge=0, le=23, description="The hour of the release.")
    zone: str = Field(default="UTC", description="The time zone, such as America/New_York.")
    holidays: str = Field(default="", description="The country whose holidays apply, such as DE.")
    late_days: int = Field(
        default=0, ge=0, le=25, description="How many further days are not yet late."
    )

    @field_validator("holidays")
    @classmethod
    def _known_country(cls, country: str) -> str:
        # The lists are slow to load, and every command reads the default economy.
        if country not in ("", "TR"):
            import holidays

            if country not in holidays.list_supported_countries():
                raise ValueError("must be a country's two-letter code, such as US")
        return country

    @field_validator("zone")
    @classmethod
    def _known_zone(cls, zone: str) -> str:
        if zone not in ("UTC", "Europe/Istanbul") and zone not in available_timezones():
            raise ValueError("must be a time zone, such as America/New_York")
        return zone


class Economy(Part):
    """docs/how-to/economies.md explains the fields that a user may set."""

    code: str = Field(default="", description="A shipped economy; empty for your own basket.")
    name: str = Field(min_length=1, description="As it reads after 'Underlying inflation in'.")
    name_tr: str = Field(default="", description="The name in the Turkish bulletin.")
    publisher: str = Field(default="", description="Whom the bulletin credits with the prices.")
    headline: str = Field(min_length=1, description="The headline's code.")
    adjusted: bool = Field(default=False, description="Whether the components come adjusted.")
    components: str = Field(default=".*", description="A pattern that components' codes match.")
    division_length: int | None = Field(
        default=None, ge=1, description="How many of a code's first letters name its division."
    )
    first_month: Month | None = Field(default=None, description="Earlier months are left out.")
    headline_tolerance_pp: float = Field(
        default=0.1, gt=0, description="How far the rebuilt monthly rate may be from the headline."
    )
    shock_months: tuple[Month, ...] = Field(
        default=(), description="The default of measures.shock_months."
    )
    exclusions: dict[MeasureName, Exclusion] = Field(
        default={}, description="Exclusion measures by name, each a list of codes to leave out."
    )
    trims: dict[MeasureName, Trim] = Field(
        default={}, description="As measures.trims, which adds to these."
    )
    calendar: Calendar | None = Field(
        default=None, description="When each month is due, for the freshness check."
    )

    # The rest is for shipped descriptions alone.
    source: Literal["files", "eurostat", "turkstat"] = "files"
    geo: str = ""
    # Where the usual title and credit will not do in Turkish.
    title_tr: str = ""
    credit_tr: str = ""
    features: tuple[Feature, ...] = ("listed_weights",)
    # Oldest first. Vintages up to `old_base_until` use the old one where it is stored.
    bases: tuple[int, ...] = ()
    old_base_until: str = ""
    events: tuple[PriceEvent, ...] = ()
    # By base, each group's code prefixes. The longest prefix decides.
    groups: dict[int, dict[str, tuple[str, ...]]] = {}
    composite: tuple[str, ...] = ()
    natural_gas: str = ""

    @field_validator("components")
    @classmethod
    def _is_pattern(cls, pattern: str) -> str:

        try:
            re.compile(pattern)
        except re.error as error:
            raise ValueError(f"is no regular expression ({error})") from error
        return pattern

    def events_on(self, base_year: int, own: tuple[PriceEvent, ...] = ()) -> list[PriceEvent]:
        return [e for e in (*self.events, *own) if not self.bases or e.base_year == base_year]

    def has(self, feature: Feature | None) -> bool:
        follows = {
            None: True,
            "seasonal": not self.adjusted,
            "groups": bool(self.groups),
            "composite": bool(self.composite),
            "published_exclusions": any(one.published for one in self.exclusions.values()),
        }
        return follows.get(feature, feature in self.features)
