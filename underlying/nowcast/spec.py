"""The nowcast's spec: its series, by model and group, and its settings."""

import datetime as dt
from collections import Counter
from typing import Literal, Self

import pandas as pd
from pydantic import Field, NonNegativeInt, PositiveInt, model_validator

from underlying.macro import MacroSpec, Month, Section, SeriesSpec
from underlying.nowcast.estimate import MIN_BLOCK_SERIES, Estimation
from underlying.nowcast.layouts import REESTIMATION, REVISION
from underlying.nowcast.model import MONTHLY, QUARTER_ON_QUARTER, YEAR_ON_YEAR, Link

_LINKS = {"qoq": QUARTER_ON_QUARTER, "yoy": YEAR_ON_YEAR}
_TARGET_TRANSFORMS = {"qoq": "pct", "yoy": "yoy_pct"}


class EarlierLag(Section):
    """The publication lag up to some month: one number of days, or one for each quarter."""

    until: Month
    days: NonNegativeInt | tuple[NonNegativeInt, NonNegativeInt, NonNegativeInt, NonNegativeInt]


class NowcastSeries(SeriesSpec):
    """A `forecast` is others' expectation of the current year's growth, and enters no model."""

    role: Literal["indicator", "target", "forecast"] = "indicator"
    model: Literal["qoq", "yoy"] = "qoq"
    group: str = Field(default="real", min_length=1)
    # This is set only if the series belongs to other blocks than that of its group.
    blocks: list[str] | None = None
    earlier_lag: EarlierLag | None = None

    @model_validator(mode="after")
    def _fits_its_role(self) -> Self:
        transform = _TARGET_TRANSFORMS[self.model]
        if self.role == "target" and (self.frequency, self.transform) != ("quarterly", transform):
            raise ValueError(
                f'the target of the {self.model} model needs frequency = "quarterly" and '
                f'transform = "{transform}"'
            )
        if self.role == "forecast" and (self.frequency, self.transform) != ("monthly", "level"):
            raise ValueError("a forecast is a monthly series of rates, with no `transform`")
        by_quarter = self.earlier_lag and not isinstance(self.earlier_lag.days, int)
        if by_quarter and self.frequency != "quarterly":
            raise ValueError("a monthly series takes one number of `days` in its `earlier_lag`")
        if self.group in (REVISION, REESTIMATION):
            raise ValueError(f"{self.group} is a part of the news decomposition; rename the group")
        return self

    @property
    def aggregation(self) -> Link:
        return MONTHLY if self.frequency == "monthly" else _LINKS[self.model]

    def lag_on(self, day: dt.datetime) -> int:
        """Give the lag in days that selects exactly the values that were published by `day`."""
        earlier = self.earlier_lag
        if earlier is None or day.replace(day=1) > earlier.until:
            return self.lag_days
        if isinstance(earlier.days, int):
            return earlier.days
        ends = pd.date_range(end=day, periods=8, freq="QE")
        out = [end for end in ends if (day - end).days >= earlier.days[end.quarter - 1]]
        return (day - out[-1]).days if out else max(earlier.days)


class Sample(Section):
    """The quarters over which errors are averaged."""

    name: str = Field(min_length=1)
    start: Month | None = None
    end: Month | None = None
    skip_years: tuple[int, ...] = ()


class Evaluation(Section):
    """The `[evaluation]` table. With no `start`, the last five years are replayed."""

    start: Month | None = None
    end: Month | None = None
    without_group: str = "financial"
    forecasts: str | None = None
    samples: list[Sample] = Field(default=[Sample(name="all")], min_length=1)
    replications: int = Field(default=2000, ge=100)
    seed: NonNegativeInt = 0

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if len({sample.name for sample in self.samples}) < len(self.samples):
            raise ValueError("two samples have the same name")
        if self.start and self.end and self.start > self.end:
            raise ValueError("`start` is after `end`")
        return self


class NowcastSpec(MacroSpec[NowcastSeries]):
    day_of_month: int = Field(default=15, ge=1, le=28)
    path_months: PositiveInt = 6
    interval_pct: float = Field(default=90, gt=0, lt=100)
    # Which estimate of growth on the year comes first, where the spec has both models.
    lead: Literal["compounded", "yoy"] = "compounded"
    estimation: Estimation = Estimation()
    evaluation: Evaluation = Evaluation()

    @model_validator(mode="after")
    def _complete_models(self) -> Self:
        if not self.models:
            raise ValueError('no series has role = "target"')
        for model in self.models:
            members = self.members(model)
            targets = sum(series.role == "target" for series in members)
            if targets != 1:
                raise ValueError(
                    f'the {model} model needs one series with role = "target", and has {targets}'
                )
            if not any(series.frequency == "monthly" for series in members):
                raise ValueError(f"the {model} model needs a monthly series")
        return self

    @model_validator(mode="after")
    def _filled_blocks(self) -> Self:
        declared = self.estimation.blocks
        for series in self.series:
            for block in sorted(set(series.blocks or ()) - set(declared)):
                raise ValueError(
                    f"{series.name} names the block {block!r}: add it to estimation.blocks"
                )
        for block in declared:
            sizes = Counter(
                s.model
                for s in self.series
                if s.frequency == "monthly"
                and s.role == "indicator"
                and block in ([s.group] if s.blocks is None else s.blocks)
            )
            if max(sizes.values(), default=0) < MIN_BLOCK_SERIES:
                raise ValueError(
                    f"the block {block!r} needs {MIN_BLOCK_SERIES} monthly series of one model, "
                    "with that name as their `group` or among their `blocks`"
                )
        return self

    @property
    def models(self) -> list[str]:
        return [model for model in _LINKS if self.members(model)]

    @property
    def attachments(self) -> list[str]:
        return [self.evaluation.forecasts] if self.evaluation.forecasts else []

    def members(self, model: str) -> list[NowcastSeries]:
        return [s for s in self.series if s.model == model and s.role != "forecast"]
