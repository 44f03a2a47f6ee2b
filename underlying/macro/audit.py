"""The evidence on which a study's series are accepted or refused."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from underlying.macro.frequency import MONTHS, last_month, release_dates
from underlying.macro.spec import SeriesSpec
from underlying.macro.transform import NEEDS_POSITIVE

# A lasting step in a positive series counts as a change of base when it is far outside the
# series' usual movement and is also this large. Rebasing an index under inflation lowers it.
CERTAIN_STEP = 3.0
SUSPECT_FALL = 0.8
UNUSUAL_DEVIATIONS = 12.0
# A smaller step counts too if it is clean: real shocks unsettle the periods around them, and
# are undone in part or go on, while a new base does nothing of the kind.
CLEAN_FALL, CLEAN_RISE = 0.85, 1.5


@dataclass(frozen=True)
class Finding:
    series: str
    check: str
    detail: str


# Checks that stop a study, and checks that only warn, each with what it demands.
BLOCKING = {
    "missing": "Every series is at hand.",
    "ambiguous": "No code stands for two different series.",
    "unlinked": "The pieces of every spliced series can be linked.",
    "not_positive": "Logarithms and growth rates are taken of positive values only.",
    "rebased": "No series changes base part of the way through.",
    "stale": "No series stops well before the others.",
}
WARNING = {
    "left_out": "Every optional series is at hand.",
    "new_base": "Every release of a series is on one base.",
    "short_update": "The newest release of a series has its whole history.",
    "sharp_fall": "No series has a lasting fall that could be a change of base.",
    "gap": "No series has a gap.",
}
REMEDIES = {
    "missing": "Name their files with --from, or in the spec correct the codes or set "
    "optional = true.",
    "ambiguous": 'Say which is meant with file = "name" in the spec, or load only one with --from.',
    "unlinked": "Correct the series' `splice`.",
    "not_positive": 'Use the transformation "diff" or "level", or a later `start`.',
    "rebased": "If the base or unit changed, link the two parts with `splice`. If the move is "
    "real, list its month in the series' `known_jumps`.",
    "stale": "Load a newer file, give the spec an earlier `end`, or set discontinued = true.",
    "left_out": "The study goes on with what there is.",
    "new_base": "Levels on the two bases were not joined.",
    "short_update": "Load a file with the whole revised history, if there is one.",
    "sharp_fall": "If the base changed, link the two parts with `splice`. If the move is real, "
    "list its month in the series' `known_jumps`.",
    "gap": "Gaps are left empty.",
}


def check_values(spec: SeriesSpec, levels: pd.Series) -> list[Finding]:
    findings = []
    gaps = levels.index[levels.isna()]
    if len(gaps):
        detail = f"{len(gaps)} periods have no value, the first {gaps[0]:%Y-%m}"
        findings.append(Finding(spec.name, "gap", detail))
    if spec.transform not in NEEDS_POSITIVE:
        return findings
    bad = levels[levels <= 0]
    if bad.empty:
        return findings + _steps(spec, levels.dropna())
    detail = f'is {bad.iloc[0]:g} in {bad.index[0]:%Y-%m}, so it cannot take "{spec.transform}"'
    return [*findings, Finding(spec.name, "not_positive", detail)]


def _steps(spec: SeriesSpec, levels: pd.Series) -> list[Finding]:
    logs = np.log(levels.to_numpy())
    changes = np.diff(logs)
    if len(changes) < 6:
        return []
    deviations = np.abs(changes - np.median(changes))
    usual = 1.4826 * np.median(deviations)
    findings = []
    for at in np.flatnonzero(deviations > UNUSUAL_DEVIATIONS * usual) + 1:
        lasting = np.median(logs[at : at + 7]) - np.median(logs[max(at - 7, 0) : at])
        step, month = changes[at - 1], levels.index[at]
        if month in spec.known_jumps or lasting / (step or np.inf) < 0.6:
            continue
        detail = f"steps from {levels.iloc[at - 1]:.6g} to {levels.iloc[at]:.6g} in {month:%Y-%m}"
        if abs(step) >= np.log(CERTAIN_STEP) or _is_clean(changes, int(at) - 1, levels.iloc[at]):
            findings.append(Finding(spec.name, "rebased", detail))
        elif step <= np.log(SUSPECT_FALL):
            findings.append(Finding(spec.name, "sharp_fall", detail))
    return findings


def _is_clean(changes: np.ndarray, at: int, level: float) -> bool:
    """Whether a step is like no other move of the series, and leaves its neighbours unmoved."""
    step, others = changes[at], np.delete(changes, at)
    is_administered = np.mean(others == 0) > 0.2
    # Interest and exchange rates also jump cleanly, so a rise counts only above 100, where an index
    # on an older base would be.
    if (
        is_administered
        or (step > 0 and level < 100)
        or np.log(CLEAN_FALL) < step < np.log(CLEAN_RISE)
    ):
        return False
    usual = np.median(changes)
    size, moves = abs(step - usual), np.abs(others - usual)
    after = changes[at + 1 : at + 4] - usual
    if len(after) < 2:
        # Too few periods follow to judge the step, so only a drop to about 100 counts as a new
        # base.
        return bool(step < 0 and 90 < level < 130 and moves.max() < size / 3)
    is_calm = moves[max(at - 2, 0) : at + 3].max() < size / 4 and abs(after.sum()) < size / 4
    # A jump is no sign of a new base if the series often jumps in that direction.
    rivals = others[np.sign(others - usual) == np.sign(step)] - usual
    return bool(is_calm and np.quantile(np.abs([0, *rivals]), 0.98) < size / 2)


def newest_release(spec: SeriesSpec, levels: pd.Series) -> pd.Timestamp:
    """The day on which the series' last value came out."""
    return release_dates(pd.DatetimeIndex(levels.index[-1:]), spec.frequency, spec.lag_days)[0]


def check_freshness(
    spec: SeriesSpec,
    levels: pd.Series,
    today: pd.Timestamp,
    end: pd.Timestamp | None,
    allowed_months: int,
) -> list[Finding]:
    """Compare a series' last period with the last that its publication lag would lead to expect."""
    if spec.discontinued or spec.end:
        return []
    last = last_month(levels.index[-1], spec.frequency)
    due = (today - pd.Timedelta(days=spec.lag_days - 1)).replace(day=1) - pd.DateOffset(months=1)
    due = min(due, end) if end else due
    behind = 12 * (due.year - last.year) + due.month - last.month
    behind -= behind % MONTHS[spec.frequency]
    if behind <= allowed_months:
        return []
    detail = f"ends in {last:%Y-%m}, {behind} months behind the other series"
    return [Finding(spec.name, "stale", detail)]
