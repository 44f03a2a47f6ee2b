"""The `[trend]` section of settings.toml."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

# R-hat has one limit for the newest month, and a looser one for the worst month.
NEWEST_R_HAT, WORST_R_HAT = 1.05, 1.2


class Sampling(BaseModel):
    """How long the MCT's Gibbs sampler runs."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    chains: int = Field(default=3, ge=2, le=16, description="The MCT's independent chains.")
    burn_in: int = Field(default=150, ge=0, description="The draws that each chain discards first.")
    draws: int = Field(default=350, ge=20, description="The draws that each chain then keeps.")
    extensions: int = Field(
        default=3,
        ge=0,
        description="How many more times the chains may make that many draws, while they disagree.",
    )
    seed: int = Field(default=0, ge=0, description="The seed of the random numbers.")


class TrendSettings(Sampling):
    core: Literal["B", "C", "D", "CPI"] = Field(
        default="B", description="The aggregate whose groups have weight in the MCT."
    )
    base_years: tuple[int, int] = Field(
        default=(2017, 2019),
        description="The first and last year against which the MCT's parts are shown. "
        "A vintage that lacks them takes its first three years.",
    )
    spec: str = Field(
        default="default", description="The full UIG's series: a spec's path, or a shipped name."
    )
    survey_year_ahead: tuple[str, ...] = Field(
        default=("TP.PKAUO.S01.E.U", "TP.ENFBEK.PKA12ENF"),
        description="The codes of the annual inflation expected in twelve months, best first.",
    )
    survey_year_end: tuple[str, ...] = Field(
        default=("TP.PKAUO.S01.D.U",), description="The same for the end of the current year."
    )
