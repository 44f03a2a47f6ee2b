"""Sum up the 92 test results in one plain answer, and say where they disagree.

Most of the tests can reject without any change: the plain ratio tests when the series is I(1)
throughout, the ADF and DF-GLS minima when it is I(0) throughout. So only four vote: the mean
forms of KL, KS and RS with the HLT modification, and R, each with the direction unknown.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from underlying.persistence.catalogue import Direction, Variant
from underlying.persistence.results import Battery, PersistenceResult
from underlying.persistence.wording import Note, sentence

Finding = Literal["rose", "fell", "unclear", "no change found"]

VOTING: tuple[tuple[str, Variant], ...] = (
    ("KL_5", "hlt"),
    ("KS_5", "hlt"),
    ("RS_5", "hlt"),
    ("R", "plain"),
)
_DATES_AGREE_MONTHS = 12


@dataclass(frozen=True)
class Regime:
    """Plain description of the months on one side of a break."""

    mean: float
    stdev: float
    autocorrelation: float


@dataclass(frozen=True)
class Verdict:
    """A change needs two of the four votes in one direction, and none in the other."""

    finding: Finding
    votes_rise: int
    votes_fall: int
    break_month: pd.Timestamp | None
    at_edge: bool
    before: Regime | None
    after: Regime | None
    notes: tuple[Note, ...]

    @property
    def sentence(self) -> str:
        return sentence(self.finding, self.votes_rise, self.votes_fall, self.break_month)


def voters(battery: Battery) -> list[PersistenceResult]:
    return [battery.result(*voter) for voter in VOTING]


def judge(battery: Battery, level: float = 0.05) -> Verdict:
    """Say whether, which way and when persistence changed.

    Parameters
    ----------
    battery : Battery
        The result of `persistence_tests`.
    level : float
        The significance level, as a share.

    Returns
    -------
    Verdict
        Its `sentence` is the answer in words.

    Examples
    --------
    >>> shocks = np.random.default_rng(1).normal(size=200)
    >>> values = np.append(shocks[:100], shocks[100:].cumsum())  # Noise, then a random walk.
    >>> series = pd.Series(values, pd.date_range("2005-01", periods=200, freq="MS"))
    >>> underlying.persistence.judge(underlying.persistence.persistence_tests(series)).finding
    'rose'
    """
    votes = [result for result in voters(battery) if result.rejects(level)]
    rise = sum(vote.points_to == "rise" for vote in votes)
    fall = len(votes) - rise
    if len(votes) < 2 or (rise and fall):
        finding: Finding = "unclear" if votes else "no change found"
        notes = tuple(_notes_without_change(battery, votes, level))
        return Verdict(finding, rise, fall, None, False, None, None, notes)
    # Any two votes include a ratio test. Those are listed first, and always carry a date.
    lead = votes[0]
    earlier = battery.series.index <= lead.break_month
    before, after = _regime(battery.series[earlier]), _regime(battery.series[~earlier])
    notes = tuple(_notes_on_change(battery, lead, level))
    finding = "rose" if rise else "fell"
    return Verdict(finding, rise, fall, lead.break_month, lead.at_edge, before, after, notes)


def _regime(values: pd.Series) -> Regime:
    centred = (values - values.mean()).to_numpy()
    autocorrelation = centred[1:] @ centred[:-1] / (centred @ centred)
    return Regime(float(values.mean()), float(values.std()), float(autocorrelation))


def _rejecting(
    battery: Battery, variant: Variant, direction: Direction, level: float, summary: str = "mean"
) -> list[PersistenceResult]:
    """The ratio tests of one form that reject."""
    return [
        each
        for each in battery.results
        if (each.variant, each.direction, each.summary) == (variant, direction, summary)
        and each.rejects(level)
    ]


def _names(results: list[PersistenceResult]) -> str:
    return ", ".join(dict.fromkeys(result.test for result in results))


def _dated(kind: str, tests: str, result: PersistenceResult) -> Note:
    return Note(kind, tests, result.points_to, result.break_month, result.at_edge)


def _notes_on_change(battery: Battery, lead: PersistenceResult, level: float) -> Iterator[Note]:
    if battery.level_shift is None:
        yield Note("shift_untested")
    elif not battery.level_shift.confirms(lead.points_to, level):
        yield Note("level_shift")
    if battery.result("ADF^F").rejects(level) and battery.result("ADF^B").rejects(level):
        yield Note("stationary_ends")
    if lead.at_edge:
        yield Note("edge")
    if silent := [each for each in voters(battery) if not each.rejects(level)]:
        yield Note("unconfirmed", _names(silent))
    if len(_rejecting(battery, "wild", "either", level)) < 2:
        yield Note("volatility")
    opposite: Direction = "fall" if lead.points_to == "rise" else "rise"
    if contrary := _rejecting(battery, "hlt", opposite, level):
        yield _dated("opposite", _names(contrary), contrary[0])
    for name in ("ADF^F", "DFGLS^F") if lead.points_to == "rise" else ("ADF^B", "DFGLS^B"):
        other = battery.result(name)
        if other.rejects(level) and _months_apart(other, lead) > _DATES_AGREE_MONTHS:
            yield _dated("other_date", name, other)


def _months_apart(one: PersistenceResult, other: PersistenceResult) -> int:
    if one.break_month is None or other.break_month is None:
        return 0
    return abs((one.break_month.to_period("M") - other.break_month.to_period("M")).n)


def _notes_without_change(
    battery: Battery, votes: list[PersistenceResult], level: float
) -> Iterator[Note]:
    for vote in votes:
        yield _dated("lone_vote", vote.test, vote)
    voted = {vote.test for vote in votes}
    for kind, rejecting in (
        ("plain_only", _rejecting(battery, "plain", "either", level)),
        ("maximum_only", _rejecting(battery, "hlt", "either", level, "max")),
    ):
        if others := [each for each in rejecting if each.test not in voted]:
            yield Note(kind, _names(others))
    start, end = (battery.result(name).rejects(level) for name in ("ADF^F", "ADF^B"))
    if start and end:
        yield Note("stationary_ends")
    elif start or end:
        yield Note("stationary_start" if start else "stationary_end")
