"""One result type for every test, and the results of all tests on one series."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from underlying.display import Summarised, Summary, draw, span
from underlying.persistence.catalogue import Direction, Variant
from underlying.persistence.level_shift import LevelShift

if TYPE_CHECKING:
    from matplotlib.axes import Axes

REPORTED_LEVELS = (0.10, 0.05, 0.01)


@dataclass(frozen=True)
class PersistenceResult:
    """The outcome of one test.

    `points_to` is the test's own direction or, for a two-sided one, that of its stronger side.
    `break_month` is the last month of the earlier regime; it is None where a regression test
    is strongest on the whole sample. `at_edge` marks a date on the limit of the search, where
    the true date may lie beyond. Both mean something only if the test rejects. P-values stop
    at 0.001 and 0.999.
    """

    name: str
    test: str
    summary: str
    variant: Variant
    direction: Direction
    null_hypothesis: str
    alternative: str
    statistic: float
    p_value: float
    critical_values: Mapping[float, float]
    rejects_large: bool
    points_to: Direction
    break_month: pd.Timestamp | None
    at_edge: bool
    lags: int | None

    def rejects(self, level: float = 0.05) -> bool:
        return self.p_value <= level

    def __str__(self) -> str:
        outcome = "rejected" if self.rejects() else "not rejected"
        return (
            f"{self.name} ({self.variant}) = {self.statistic:.4g}, {p_text(self.p_value)}. "
            f"Null, {outcome} at 5%: {self.null_hypothesis}. Alternative: {self.alternative}."
        )


def p_text(p_value: float) -> str:
    return "p ≤ 0.001" if p_value <= 0.001 else f"p = {p_value:.3f}"


@dataclass(frozen=True, repr=False)
class Battery(Summarised):
    """Every test on one series. `paths` has each statistic by candidate break month."""

    series: pd.Series
    trend: bool
    results: tuple[PersistenceResult, ...]
    paths: pd.DataFrame
    level_shift: LevelShift | None = None

    def result(self, name: str, variant: Variant = "plain") -> PersistenceResult:
        """The test with the paper's `name`, such as "KL_2", "RS_1^-1" or "ADF^F"."""
        return {(each.name, each.variant): each for each in self.results}[name, variant]

    def to_frame(self) -> pd.DataFrame:
        """One row a test, with a column for each critical value."""
        frame = pd.DataFrame([vars(result) for result in self.results])
        critical = frame.pop("critical_values")
        for level in REPORTED_LEVELS:
            frame[f"critical_{level * 100:.0f}"] = [values[level] for values in critical]
        return frame.astype({"lags": "Int64", "break_month": "datetime64[us]"})

    def summary(self) -> Summary:
        """Show each test's p-value. `to_frame` has the statistics and the critical values."""
        tests = self.to_frame()
        table = tests.pivot(index="name", columns="variant", values="p_value")
        facts = {"Sample": span(self.series.index), "About": "a trend" if self.trend else "a mean"}
        note = "These are p-values. Many tests reject without any change, so ask `judge`."
        table = table.loc[tests["name"].unique()]
        return Summary("Tests for a change in persistence", facts, table, [note], digits=3)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the series, and its mean on each side of the likeliest shift in level."""
        lines = self.series.to_frame(self.series.name or "Series")
        if self.level_shift:
            is_earlier = self.series.index <= self.level_shift.shift_month
            lines["Mean on each side"] = self.series.groupby(is_earlier).transform("mean")
        return draw(lines, "The series that was tested", "", ax)
