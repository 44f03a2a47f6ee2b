"""Gates on each new file, before any of it is stored."""

from itertools import pairwise

import pandas as pd

from expectations.rule import Rule, Suite
from expectations.shorthand import between, one_of
from underlying.basket.levels import wide
from underlying.basket.releases import releases as whole_releases
from underlying.warehouse import vintage
from underlying.warehouse.run import Run

_DOWNLOAD_AGAIN = "Download the file again, or correct it, and load it with --from."
# Weights are published to as few as two decimals, and there are up to 174 of them.
WEIGHT_SUM_TOLERANCE = 0.1
# Sources round the same index to between two and six decimals.
_ROUNDING = 0.0051


def _rows_per_month(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    """For each file and month in its span: how often a series has it, and if any has a level."""
    frames = [pd.DataFrame({"file": [], "month": [], "code": [], "times": []})]
    for snapshot_id, own in rows.groupby("snapshot_id"):
        filled = own.loc[own["index_level"] > 0, "month"]
        span = pd.date_range(filled.min(), filled.max(), freq="MS") if len(filled) else []
        repeats = own[own.duplicated(["code", "month"])].drop_duplicates("month")
        times = pd.Series(1, span).where(lambda t, seen=filled: t.index.isin(seen), 0)
        counted = pd.DataFrame({"month": times.index, "code": "", "times": times.array})
        both = pd.concat([counted, repeats[["month", "code"]].assign(times=2)])
        frames.append(both.assign(file=vintage.file_names(run)[snapshot_id]))
    return pd.concat(frames)


def _month_rules() -> tuple[Rule, ...]:
    return (
        Rule(
            "no_repeated_month",
            "No series has a month twice.",
            between("times", high=1),
            "{file} repeats the month {month:%Y-%m} (code {code})",
            _DOWNLOAD_AGAIN,
            evidence=_rows_per_month,
        ),
        Rule(
            "no_skipped_month",
            "No month is missing between a file's first and last.",
            between("times", low=1),
            "{file} skips the month {month:%Y-%m}",
            _DOWNLOAD_AGAIN,
            evidence=_rows_per_month,
        ),
    )


def _releases_in_order(table: str, run: Run) -> pd.DataFrame:
    """Stored and new releases alike, by base and last month and then in order of loading."""
    kind = "indices" if table == "raw.cpi_indices" else "special_aggregates"
    stored = vintage.intake(run).holdings()
    held = pd.DataFrame(map(vars, [*whole_releases(stored), *(h for h in stored if h.digits == 0)]))
    held = held[held["kind"] == kind].drop_duplicates("snapshot_id", keep="last")
    held = held.assign(file=held["snapshot_id"].map(vintage.file_names(run)))
    return held.sort_values(["base_year", "last_month"], kind="stable")


def _rewrites(table: str, rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    """How each new release differs from its neighbours, and this vintage's from the one before."""
    inputs = vintage.inputs(run)
    in_use = {held.snapshot_id for held in (inputs.release, *inputs.special_aggregates)}
    new = {key: wide(own, "index_level") for key, own in rows.groupby("snapshot_id")}
    releases = list(_releases_in_order(table, run).itertuples())
    found = []
    for earlier, later in pairwise(releases):
        keys = (earlier.snapshot_id, later.snapshot_id)
        matters = new.keys() & set(keys) or later.snapshot_id in in_use
        if matters and earlier.base_year == later.base_year:
            old, now = (
                new[key]
                if key in new
                else wide(run.store.read(table, snapshot_id=key), "index_level")
                for key in keys
            )
            found.append({"file": later.file, "other": earlier.file, **_difference(old, now)})
    return pd.DataFrame(found, columns=["file", "other", "cells", "code", "month", "old", "now"])


def _difference(old: pd.DataFrame, now: pd.DataFrame) -> dict[str, object]:
    """A level that has been blanked counts; a series or a month that is absent does not."""
    old, now = old.where(old > 0).align(now.fillna(0.0), join="inner")
    gaps = (now - old).abs()
    relative = (gaps / old).where(gaps > _ROUNDING).stack().dropna()
    if relative.empty:
        return {"cells": 0}
    month, code = relative.idxmax()
    values = {"old": old.at[month, code], "now": now.at[month, code]}
    return {"cells": len(relative), "code": code, "month": month, **values}


def _history_rule(table: str) -> Rule:
    return Rule(
        "history_unchanged",
        "A release repeats the figures of the release before it.",
        one_of("cells", 0),
        "{file} rewrites history: {cells} of its levels differ from {other}, most of all "
        "code {code} in {month:%Y-%m}, from {old:g} to {now:g}",
        "The CPI is not revised, so check that this is an official correction. "
        "If it is not, withdraw the file with `underlying snapshots --withdraw`.",
        severity="warn",
        evidence=lambda rows, run: _rewrites(table, rows, run),
        needs="final",
    )


def _progress(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    releases = _releases_in_order("raw.cpi_indices", run)
    is_new = releases["snapshot_id"].isin(rows["snapshot_id"].unique())
    stored = releases[~is_new].groupby("base_year")["last_month"].max().to_dict()
    newest = releases["base_year"].map(lambda base_year: stored.get(base_year, ""))
    return releases.assign(newest=newest, is_behind=releases["last_month"] < newest)[is_new]


def _whole_history_rule(table: str) -> Rule:
    def evidence(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
        releases = _releases_in_order(table, run)
        start = releases.groupby("base_year")["first_month"].transform("min")
        releases = releases.assign(start=start, is_cut=releases["first_month"] > start)
        return releases[releases["snapshot_id"].isin(rows["snapshot_id"].unique())]

    return Rule(
        "history_complete",
        "A new release starts as early as the others on its base.",
        one_of("is_cut", False),
        "{file} starts in {first_month}, but another release starts in {start}",
        "A shorter history would change every seasonal factor. Load a file with all of it, "
        "or give the short one a home of its own.",
        evidence=evidence,
    )


def _weight_sums(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    """Each level's total. Division headings may stand beside the subgroups in one file."""
    rows = rows.assign(
        file=rows["snapshot_id"].map(vintage.file_names(run)), digits=rows["code"].str.len()
    )
    levels = rows.groupby(["snapshot_id", "file", "year", "digits"], as_index=False)
    return levels["weight_pct"].sum()


def _weight_repeats(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    files = rows["snapshot_id"].map(vintage.file_names(run))
    return rows.assign(file=files, is_repeat=rows.duplicated(["snapshot_id", "year", "code"]))


GOES_FORWARD = Rule(
    "release_goes_forward",
    "A new release ends no earlier than those already stored.",
    one_of("is_behind", False),
    "{file} goes backwards: it ends in {last_month}, and a stored release reaches {newest}",
    "It is kept for its own vintage, and the newest vintage is unchanged. "
    "If it was meant to be the latest release, download it again.",
    severity="warn",
    evidence=_progress,
)
WEIGHT_RULES = (
    Rule(
        "no_repeated_weight",
        "No code has two weights in a year.",
        one_of("is_repeat", False),
        "{file} repeats the {year} weight of {code}",
        _DOWNLOAD_AGAIN,
        evidence=_weight_repeats,
    ),
    Rule(
        "weights_sum_to_100",
        "Each year's published weights sum to 100 at each level.",
        between("weight_pct", 100 - WEIGHT_SUM_TOLERANCE, 100 + WEIGHT_SUM_TOLERANCE),
        "in {file} the {digits}-digit weights of {year} sum to {weight_pct:.3f}, not 100",
        f"Weights are percentages, and every code needs one. {_DOWNLOAD_AGAIN}",
        evidence=_weight_sums,
    ),
)
_INDICES, _SPECIALS = "raw.cpi_indices", "raw.special_aggregates"
_RELEASE_RULES = {
    _INDICES: (*_month_rules(), _whole_history_rule(_INDICES), _history_rule(_INDICES)),
    # Aggregates combine series by series, so a short file of them takes nothing away.
    _SPECIALS: (*_month_rules(), _history_rule(_SPECIALS)),
}
# A run with no new file of a kind adds no rows to its table.
SUITES = [
    Suite(_INDICES, (*_RELEASE_RULES[_INDICES], GOES_FORWARD), may_be_empty=True),
    Suite(_SPECIALS, _RELEASE_RULES[_SPECIALS], may_be_empty=True, needs="groups"),
    Suite("raw.cpi_weights", WEIGHT_RULES, may_be_empty=True, needs="tree"),
    Suite("raw.cpi_names", may_be_empty=True),
]
