"""The spec file: which series a study uses, and how each is prepared."""

import datetime as dt
import re
from collections import Counter
from typing import Annotated, Any, Generic, Literal, Self, TypeVar

import pandas as pd
from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)

from underlying.errors import InputError
from underlying.macro.frequency import Aggregate
from underlying.macro.splice import Link
from underlying.macro.transform import Transform
from underlying.toml_file import parse_toml


def _month(value: Any) -> pd.Timestamp:
    if isinstance(value, dt.date):
        return pd.Timestamp(value.year, value.month, 1)
    if match := re.fullmatch(r"(\d{4})-?Q([1-4])", str(value)):
        return pd.Timestamp(int(match[1]), 3 * int(match[2]) - 2, 1)
    if match := re.fullmatch(r"(\d{4})-(0?[1-9]|1[0-2])(-\d\d)?([T ]00:00:00)?", str(value)):
        return pd.Timestamp(int(match[1]), int(match[2]), 1)
    raise ValueError(f'{value!r} is not a month: write it as "2005-12" or "2005-Q4"')


Month = Annotated[dt.datetime, BeforeValidator(_month)]


class Section(BaseModel):
    """A table of a spec file. A key that it does not know is an error, not a silent default."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Source(Section):
    """One stored series, or a weighted sum of several.

    A series that was recoded lists its codes, oldest first. The last is then `code`.
    """

    code: str | None = None
    formerly: list[str] = []
    sum: dict[str, float] = {}
    file: str | None = None
    start: Month | None = None
    end: Month | None = None
    optional: bool = False

    @model_validator(mode="before")
    @classmethod
    def _bare_word(cls, value: Any) -> Any:
        key = "name" if "name" in cls.model_fields else "code"
        value = {key: value} if isinstance(value, str) else value
        if isinstance(value, dict) and isinstance(codes := value.get("code"), list) and codes:
            return value | {"code": codes[-1], "formerly": codes[:-1]}
        return value

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.code and self.sum:
            raise ValueError("give `code` or `sum`, not both")
        if self.formerly and not self.code:
            raise ValueError("`formerly` needs a `code`")
        if self.start and self.end and self.start > self.end:
            raise ValueError("`start` is after `end`")
        return self

    @property
    def terms(self) -> dict[str, float]:
        return {self.code: 1.0} if self.code else self.sum


class SeriesSpec(Source):
    """One series of a study. With no `code`, `sum` or `splice`, its name is its code."""

    name: str = Field(min_length=1)
    label: str = ""
    group: str = ""
    splice: list[Source] = []
    link: Link = "growth"
    times: str | None = None
    over: str | None = None
    frequency: Literal["monthly", "quarterly"] = "monthly"
    aggregate: Aggregate = "mean"
    carry: bool = False
    seasonal: bool = False
    seasonal_from: Month | None = None
    transform: Transform = "level"
    lag_days: int = Field(default=0, ge=-92, le=730)
    discontinued: bool = False
    known_jumps: list[Month] = []

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        if self.splice and (self.terms or self.file):
            raise ValueError("with `splice`, put `code`, `sum` and `file` inside its pieces")
        if not all(piece.terms for piece in self.splice):
            raise ValueError("each piece of `splice` needs a `code` or a `sum`")
        return self

    @property
    def title(self) -> str:
        return self.label or self.name

    @property
    def pieces(self) -> list[Source]:
        """What the series is made of, oldest first."""
        if self.formerly:
            return [Source(code=self.code, formerly=self.formerly, file=self.file)]
        return self.splice or [Source(sum=self.terms or {self.name: 1.0}, file=self.file)]

    @property
    def codes(self) -> list[str]:
        named = [code for piece in self.pieces for code in (*piece.formerly, *piece.terms)]
        return list(dict.fromkeys(named + [code for code in (self.times, self.over) if code]))


S = TypeVar("S", bound=SeriesSpec)


class MacroSpec(Section, Generic[S]):
    """What every study's spec holds. A study subclasses it, and `SeriesSpec`, to add its own."""

    title: str = ""
    start: Month | None = None
    end: Month | None = None
    stale_after_months: int = Field(default=3, ge=0)
    series: list[S]

    @model_validator(mode="before")
    @classmethod
    def _apply_defaults(cls, value: Any) -> Any:
        """Copy the `[defaults]` table into every series that does not set the key itself."""
        if not isinstance(value, dict) or not isinstance(value.get("defaults"), dict):
            return value
        value = dict(value)
        defaults = value.pop("defaults")
        if isinstance(value.get("series"), list):
            entries = [{"name": e} if isinstance(e, str) else e for e in value["series"]]
            value["series"] = [defaults | e if isinstance(e, dict) else e for e in entries]
        return value

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        repeated = [name for name, n in Counter(s.name for s in self.series).items() if n > 1]
        if repeated:
            raise ValueError(f"more than one series is named {', '.join(repeated)}")
        if self.start and self.end and self.start > self.end:
            raise ValueError("`start` is after `end`")
        return self

    @property
    def codes(self) -> list[str]:
        return list(dict.fromkeys(code for series in self.series for code in series.codes))

    @property
    def attachments(self) -> list[str]:
        """Side files that the spec names, relative to itself. A study overrides this."""
        return []


M = TypeVar("M", bound=BaseModel)


def parse_spec(text: str, model: type[M], origin: str = "the spec") -> M:
    """Read a study's spec from TOML.

    Parameters
    ----------
    text : str
        The TOML.
    model : type
        The study's kind of spec.
    origin : str
        What messages call the text.

    Returns
    -------
    MacroSpec
        The spec, of the kind asked for.

    Examples
    --------
    >>> from underlying.macro import MacroSpec, SeriesSpec, parse_spec
    >>> parse_spec('series = [{name = "oil"}]', MacroSpec[SeriesSpec]).series[0].frequency
    'monthly'
    """
    return validate_spec(parse_toml(text, origin), model, origin)


def validate_spec(content: dict[str, Any], model: type[M], origin: str = "the spec") -> M:
    try:
        return model.model_validate(content)
    except ValidationError as error:
        faults = [_describe(fault, content) for fault in error.errors()]
        more = [f"and {len(faults) - 8} more"] if len(faults) > 8 else []
        raise InputError("\n  ".join([f"{origin} cannot be used:", *faults[:8], *more])) from error


def _describe(fault: Any, content: dict[str, Any]) -> str:
    place = list(fault["loc"])
    if place[:1] == ["series"] and len(place) > 1 and isinstance(place[1], int):
        entry = content["series"][place[1]]
        name = entry.get("name") if isinstance(entry, dict) else entry
        place[:2] = [f"series {name or place[1] + 1!r}"]
    message = {"extra_forbidden": "no such setting", "missing": "is required"}.get(
        fault["type"], fault["msg"].removeprefix("Value error, ")
    )
    return ": ".join([*map(str, place), message])
