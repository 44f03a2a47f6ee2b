"""The study's spec file, and the simulated series of `--demo`."""

from typing import Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from underlying.macro import MacroSpec, SeriesSpec
from underlying.persistence.settings import Settings


class PersistenceSpec(MacroSpec[SeriesSpec]):
    series: list[SeriesSpec] = Field(default_factory=list)
    # Test the warehouse's newest measures instead of `series`.
    measures: bool = False
    # The significance level of the verdicts.
    level: float = Field(default=0.05, ge=0.01, le=0.2)
    tests: Settings = Settings()

    @model_validator(mode="after")
    def _one_kind_of_monthly_input(self) -> Self:
        if self.measures == bool(self.series):
            raise ValueError("give either `[[series]]` or `measures = true`")
        if quarterly := [each.name for each in self.series if each.frequency != "monthly"]:
            raise ValueError(f"the tests take monthly series, not {', '.join(quarterly)}")
        return self


def simulate(seed: int = 0) -> tuple[PersistenceSpec, dict[str, pd.Series]]:
    """Price indices whose inflation becomes persistent, ceases to be, and never is."""
    months = pd.date_range("2005-12", "2025-12", freq="MS")
    noise = np.random.default_rng(seed).normal(0, 0.4, (3, 2, 120))
    inflation = {
        "Simulated rise after 2015-12": np.r_[noise[0, 0], noise[0, 1].cumsum()],
        "Simulated fall after 2015-12": np.r_[noise[1, 0].cumsum()[::-1], noise[1, 1]],
        "Simulated, no change": noise[2].ravel(),
    }
    names = ("SIM_RISE", "SIM_FALL", "SIM_NONE")
    spec = PersistenceSpec(
        title="Persistence of simulated inflation",
        series=[
            SeriesSpec(name=name, label=label, transform="log_diff")
            for name, label in zip(names, inflation, strict=True)
        ],
    )
    return spec, {
        name: pd.Series(100 * np.exp(np.r_[0, (1 + rates).cumsum()] / 100), months)
        for name, rates in zip(names, inflation.values(), strict=True)
    }
