"""Gates on the figures by TurkStat's method, and on its adjusted releases."""

from dataclasses import replace

import pandas as pd

from expectations.rule import Rule, Suite
from expectations.shorthand import between, one_of
from underlying.basket.levels import percent_change
from underlying.official.groups import LEADING
from underlying.official.method import chain_totals
from underlying.warehouse import official, vintage
from underlying.warehouse.run import Run

LARGEST_MISS = 0.1
LARGEST_PARTING = 0.5


def _against(ours: pd.Series, theirs: pd.Series, run: Run) -> pd.DataFrame:
    """The leading codes' two rates. One that is missing counts as far off."""
    both = pd.DataFrame({"ours": ours, "theirs": theirs}).reindex(LEADING).dropna(subset="theirs")
    gap = (both["ours"] - both["theirs"]).fillna(float("inf"))
    return both.assign(gap=gap, month=run.vintage).rename_axis("code").reset_index()


def _unadjusted_totals(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    chained = percent_change(chain_totals(*official.groups(run)))
    published = percent_change(vintage.frame(run, "staging.aggregates", "index_level"))
    return _against(chained.iloc[-1], published.iloc[-1], run)


def _contribution_totals(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    headline = rows[rows["code"] == "CPI"].set_index("month")["monthly_pct"]
    return (rows.groupby("month")["contribution_pp"].sum() - headline).reset_index(name="gap")


def _direct(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    newest = rows[rows["month"] == run.last_month].set_index("code")["monthly_pct"]
    direct = vintage.frame(run, "mart.aggregates", "sa_monthly_pct").iloc[-1]
    return _against(direct, newest, run).dropna(subset="ours")


def _steps(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    rows = rows.sort_values(["snapshot_id", "code", "month"])
    counts = rows["month"].dt.year * 12 + rows["month"].dt.month
    steps = counts.groupby([rows["snapshot_id"], rows["code"]]).diff().fillna(1)
    return rows.assign(step=steps, file=rows["snapshot_id"].map(vintage.file_names(run)))


_OWN = (
    Suite(
        "raw.adjusted_indices",
        (
            Rule(
                "adjusted_months_follow_on",
                "No series of an adjusted release skips a month.",
                between("step", high=1),
                "in {file}, {code} lacks the month before {month:%Y-%m}",
                "Download the file again.",
                evidence=_steps,
            ),
        ),
        may_be_empty=True,
    ),
    Suite("raw.adjustment_models", may_be_empty=True),
    Suite(
        "mart.official_reproduction",
        (
            Rule(
                "contributions_add_up",
                "The groups' contributions add up to the headline's rate.",
                between("gap", -1e-6, 1e-6),
                "they are {gap:+.4f} points off in {month:%Y-%m}",
                "Report this as a fault.",
                evidence=_contribution_totals,
            ),
            Rule(
                "groups_rebuild_totals",
                "Chained unadjusted, the groups give the newest rates of the CPI, B and C.",
                between("gap", -LARGEST_MISS, LARGEST_MISS),
                "unadjusted, the groups put {code} at {ours:.2f}% in {month}, not {theirs:.2f}%",
                "The figures by TurkStat's method are off by about as much. Load this year's "
                "weights and the special aggregates with --from.",
                severity="warn",
                evidence=_unadjusted_totals,
            ),
        ),
    ),
    Suite(
        "mart.official_models",
        (
            Rule(
                "official_models_estimated",
                "Each seasonal group's model could be estimated.",
                one_of("has_failed", False),
                "{code} from {first_month:%Y-%m}: {failure}",
                "Another model or none was used, so the figures are approximated. "
                "See mart.official_models.",
                severity="warn",
                evidence=lambda rows, run: rows.assign(has_failed=rows["failure"].notna()),
            ),
        ),
        may_be_empty=True,
    ),
    Suite(
        "mart.official_gaps",
        (
            Rule(
                "official_reproduced",
                "Our figures were within 0.1 points of TurkStat's newest release, if loaded.",
                between("gap_pp", -LARGEST_MISS, LARGEST_MISS),
                "we put {code} at {own_pct:.2f}% in {month:%Y-%m}, and TurkStat at "
                "{published_pct:.2f}%",
                "It has probably changed a model or added an outlier. Load its newest table of "
                "models with --from, or add the outlier to seasonal.outliers in settings.toml.",
                severity="warn",
                # An approximated group is not expected to come as close as the totals.
                evidence=lambda rows, run: rows[
                    rows["code"].isin(LEADING) | (rows["origin"] == "reproduced")
                ],
            ),
        ),
        may_be_empty=True,
    ),
    Suite(
        "mart.official_adjusted",
        (
            Rule(
                "direct_near_official",
                "In the newest month the thesis's CPI, B and C are within half a point of these.",
                between("gap", -LARGEST_PARTING, LARGEST_PARTING),
                "{code} is {theirs:.2f}% in {month} by TurkStat's method, and {ours:.2f}% by the "
                "thesis's",
                "Quote the first. Direct adjustment is unsure when a seasonal pattern is changing.",
                severity="warn",
                evidence=_direct,
            ),
        ),
    ),
)
SUITES = [replace(suite, needs="official") for suite in _OWN]
