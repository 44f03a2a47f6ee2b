"""Work out the model's shape from a sample and its settings, or refuse to estimate it."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from underlying.errors import EstimationError
from underlying.factors.components import BAI_NG, decompose, factor_criteria
from underlying.factors.var import LagCriteria, lag_criteria
from underlying.favar import kernel
from underlying.favar.data import Sample
from underlying.favar.kernel import Design
from underlying.favar.spec import ModelSpec

# Each equation needs this many months per variable of the VAR, beyond its coefficients.
SPARE_MONTHS = 2


@dataclass(frozen=True)
class Layout:
    design: Design
    # The series that respond: all but the foreign ones, which are exogenous.
    panel: pd.DataFrame
    state: pd.DataFrame
    exogenous: pd.DataFrame
    # The number of factors chosen, with a column for each criterion and a row for each upper limit.
    factor_choices: pd.DataFrame
    # Eigenvalues by block of series and component.
    scree: pd.DataFrame
    lag_criteria: LagCriteria


def lay_out(sample: Sample, model: ModelSpec) -> Layout:
    observed = [*model.observed, model.instrument]
    names = [n for n, entry in sample.series.items() if entry.role != "foreign" or n in observed]
    panel = sample.values[names]
    blocks = _blocks(sample, model)
    choices = _factor_choices(sample.values[blocks["common"]], model)
    factors = model.factors if isinstance(model.factors, int) else choices[model.factors].iloc[-1]
    counts = {"common": factors, "slow": factors}
    counts |= {"policy": model.policy_factors, "foreign": model.foreign_factors}
    for block, count in counts.items():
        _require_series(block, len(blocks[block]), count)
    foreign = sample.values[blocks["foreign"]]
    exogenous = _exogenous(
        foreign, model, model.max_lags if isinstance(model.lags, str) else model.lags
    )
    design = Design(
        common=panel.columns.get_indexer(blocks["common"]),
        slow=panel.columns.get_indexer(blocks["slow"]),
        policy=panel.columns.get_indexer(blocks["policy"]),
        observed=panel.columns.get_indexer(observed),
        factors=int(factors),
        policy_factors=model.policy_factors,
        lags=model.lags if isinstance(model.lags, int) else 1,
        exogenous=kernel.with_constant(exogenous.to_numpy()),
        coverage=_coverage(panel),
    )
    variables = _numbered("factor", factors) + observed + _numbered("policy", model.policy_factors)
    _require_months(panel.index, len(variables), design)
    state = _state(panel, design, variables)
    _refuse_collinear(pd.concat([exogenous, state], axis=1))
    criteria = _lag_criteria(state, exogenous, model, design)
    if isinstance(model.lags, str):
        design = replace(design, lags=criteria.choices[model.lags])
    # The chosen lag order may use more months than the longest did, so a dummy may now be needed.
    exogenous = _exogenous(foreign, model, design.lags).join(_seams(panel.index, design.lags))
    _refuse_collinear(pd.concat([exogenous, state], axis=1))
    design = replace(design, exogenous=kernel.with_constant(exogenous.to_numpy()))
    scree = _scree(sample, {block: blocks[block] for block in blocks if counts[block]})
    return Layout(design, panel, state, exogenous, choices, scree, criteria)


def signed_components(panels: np.ndarray, count: int) -> np.ndarray:
    return np.array([panel @ decompose(panel, count)[1] for panel in panels])


def _numbered(stem: str, count: int) -> list[str]:
    return [f"{stem} {number}" for number in range(1, count + 1)]


def _blocks(sample: Sample, model: ModelSpec) -> dict[str, list[str]]:
    """The extended model takes the policy series out of the common block."""
    common = ("slow", "fast") if model.policy_factors else ("slow", "fast", "policy")
    blocks = {"common": sample.block(*common)}
    for role in ("slow", "policy", "foreign"):
        blocks[role] = [name for name in sample.block(role) if name != model.instrument]
    return blocks


def _require_series(block: str, have: int, count: int) -> None:
    least = count + (block != "foreign") if count else 0
    if have < least:
        kind = "slow and fast" if block == "common" else block
        raise EstimationError(
            f"{count} factors of the {kind} series need at least {least} of them, and {have} "
            "cover the whole sample. Ask for fewer factors, add series, or set a later `start`."
        )


def _standard(frame: pd.DataFrame) -> pd.DataFrame:
    return (frame - frame.mean()) / frame.std()


def _factor_choices(common: pd.DataFrame, model: ModelSpec) -> pd.DataFrame:
    most = min(model.max_factors, min(common.shape) - 3)
    if most < 1 and isinstance(model.factors, str):
        raise EstimationError(
            f"{common.shape[1]} series are too few for {model.factors} to choose."
        )
    panel = _standard(common)
    maxima = range(max(min(3, most), 1), most + 1)
    rows = [factor_criteria(panel, maximum).choices for maximum in maxima]
    return pd.DataFrame(rows, pd.Index(maxima, name="max_factors"), list(BAI_NG))


def _scree(sample: Sample, blocks: dict[str, list[str]]) -> pd.DataFrame:
    rows = []
    for block, names in blocks.items():
        values = decompose(_standard(sample.values[names]).to_numpy(), 1)[0]
        rows += [(block, i + 1, v, 100 * v / values.sum()) for i, v in enumerate(values)]
    return pd.DataFrame(rows, columns=["block", "component", "eigenvalue", "share_pct"])


def _exogenous(foreign: pd.DataFrame, model: ModelSpec, lags: int) -> pd.DataFrame:
    """Foreign factors, and the dummies that change within the sample."""
    months, columns = foreign.index, {}
    if count := model.foreign_factors:
        scores = signed_components(_standard(foreign).to_numpy()[None], count)
        columns = dict(
            zip(_numbered("foreign", count), kernel.standardised(scores)[0].T, strict=True)
        )
    is_used = _has_lags(months, lags)
    for dummy in model.dummies:
        active = (months >= dummy.start) & (months <= (dummy.end or months[-1]))
        used = active[is_used]
        if used.any() and not used.all():
            until = f" to {dummy.end:%Y-%m}" if dummy.end else ""
            columns[f"dummy {dummy.start:%Y-%m}{until}"] = active.astype(float)
    return pd.DataFrame(columns, months, dtype=float)


def _has_lags(months: pd.DatetimeIndex, lags: int) -> np.ndarray:
    """Whether the months before each one are all in the sample."""
    numbers = pd.Series(12 * months.year + months.month)
    return (numbers.diff(lags) == lags).to_numpy()


def _seams(months: pd.DatetimeIndex, lags: int) -> pd.DataFrame:
    """A dummy for each month whose lags were skipped, which takes that month out of the VAR."""
    after = months[lags:][~_has_lags(months, lags)[lags:]]
    return pd.DataFrame({f"dummy {m:%Y-%m} alone": months == m for m in after}, months, dtype=float)


def _coverage(panel: pd.DataFrame) -> tuple[tuple[np.ndarray, np.ndarray], ...]:
    """Series grouped by the months that they cover, the complete ones first."""
    patterns, group = np.unique(panel.isna().to_numpy(), axis=1, return_inverse=True)
    return tuple(
        (np.flatnonzero(~missing), np.flatnonzero(group.ravel() == i))
        for i, missing in enumerate(patterns.T)
    )


def _months_needed(months: pd.DatetimeIndex, size: int, design: Design) -> tuple[int, int]:
    """Count the months that a VAR needs with no lags, and those that each lag adds."""
    gaps = (~_has_lags(months, 1)[1:]).sum()
    return design.exogenous.shape[1] + (SPARE_MONTHS + 1) * size, size + 1 + gaps


def _most_lags(months: pd.DatetimeIndex, size: int, design: Design) -> int:
    fixed, by_lag = _months_needed(months, size, design)
    return (len(months) - fixed) // by_lag


def _require_months(months: pd.DatetimeIndex, size: int, design: Design) -> None:
    fixed, by_lag = _months_needed(months, size, design)
    if (needed := fixed + design.lags * by_lag) > len(months):
        raise EstimationError(
            f"The sample is too short: a VAR of {size} variables and {design.lags} lags needs "
            f"{needed} months, and there are {len(months)}. "
            "Use fewer lags or factors, or more months."
        )


def _state(panel: pd.DataFrame, design: Design, variables: list[str]) -> pd.DataFrame:
    try:
        with np.errstate(divide="raise", invalid="raise"):
            state = kernel.state_of(panel.to_numpy()[None], design, signed_components)[0]
    except (np.linalg.LinAlgError, FloatingPointError) as error:
        raise EstimationError(
            "The instrument is collinear with the factors of the slow or policy series. "
            "Ask for fewer factors, or check the series' roles."
        ) from error
    return pd.DataFrame(state, panel.index, variables)


def _refuse_collinear(variables: pd.DataFrame) -> None:
    _, singular, directions = np.linalg.svd(_standard(variables).to_numpy(), full_matrices=False)
    if singular[-1] < 1e-6 * singular[0]:
        involved = variables.columns[np.abs(directions[-1]) > 0.01]
        raise EstimationError(
            f"These variables of the VAR are collinear: {', '.join(involved)}. "
            "Remove one of them, or use fewer factors."
        )


def _lag_criteria(
    state: pd.DataFrame, exogenous: pd.DataFrame, model: ModelSpec, design: Design
) -> LagCriteria:
    most = min(max(model.max_lags, design.lags), _most_lags(state.index, state.shape[1], design))
    # All orders are judged on the longest one's months, in which an early dummy may not change.
    changing = exogenous.loc[:, exogenous[_has_lags(state.index, most)].nunique() > 1]
    return lag_criteria(state.asfreq("MS"), most, exogenous=changing)
