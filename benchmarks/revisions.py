"""How often the revision bands hold, and why January's readings are revised most.

python -m benchmarks.revisions HOME [--policies] [--write]

HOME holds a backfill. One from 2009-01 also checks the bands' multiple. --policies tries
keeping December's models in January, which takes about four minutes.
"""

import argparse
from pathlib import Path

import pandas as pd

from benchmarks.docs import markdown, rewrite_section
from underlying.basket.chain import monthly_weights
from underlying.basket.levels import percent_change, wide
from underlying.factors.dfm import fit_dfm
from underlying.measures import median, scale_to_headline, trimmed_mean
from underlying.seasonal import Options, adjust_panel
from underlying.settings import Settings
from underlying.warehouse.database import published
from underlying.warehouse.home import Home
from underlying.warehouse.store import Store

SHOCK, FIRST_SCORED = pd.Timestamp("2018-09"), pd.Timestamp("2013-01")
CALIBRATED_ON = ["CPI", "B", "C", "DFM", "WM", "SATRIM", "Median", "V_1"]
SHOWN = [
    "DFM",
    "SATRIM",
    "Median",
    "WM",
    "V_1",
    "Composite",
    "PC1",
    "Trend",
    "UIG",
    "CPI",
    "B",
    "C",
]
# Both stay on the old base, so that the rebase is no revision.
_READINGS = """
    select month, measure, lower_pct, upper_pct,
        (lower_pct + upper_pct) / 2 as first, later.monthly_pct as settled
    from mart.revision_bands
    join mart.measures as later using (month, measure)
    where later.vintage = strftime(month + interval 2 year, '%Y-%m') and later.vintage < '2026'
"""
_SUBGROUP_REVISIONS = """
    select
        first.month, code, first.name_en, weight_pct,
        abs(later.sa_monthly_pct - first.sa_monthly_pct) as revision_pp
    from mart.subindices as first
    join mart.subindices as later using (code, month)
    join mart.weights as weights using (code)
    where first.vintage = strftime(month, '%Y-%m') and first.vintage >= '2013'
        and later.vintage = strftime(month + interval 2 year, '%Y-%m') and later.vintage < '2026'
        and weights.vintage = first.vintage and weights.year = year(month)
        and not first.is_excluded
"""


def readings(store: Store) -> pd.DataFrame:
    rows = store.connection.execute(_READINGS).df()
    return rows.assign(revision=(rows["settled"] - rows["first"]).abs())


def coverage(rows: pd.DataFrame) -> str:
    is_held = rows["settled"].between(rows["lower_pct"], rows["upper_pct"])
    is_january = rows["month"].dt.month == 1
    samples = {
        "Held, before September 2018": rows["month"] < SHOCK,
        "Held, since": rows["month"] >= SHOCK,
        "Held, Januaries": is_january,
    }
    table = {
        name: is_held[chosen].groupby(rows["measure"]).mean().map("{:.0%}".format)
        for name, chosen in samples.items()
    }
    for name, chosen in {"Revision, January": is_january, "Revision, others": ~is_january}.items():
        table[name] = rows[chosen].groupby("measure")["revision"].mean().map("{:.2f}".format)
    return markdown(pd.DataFrame(table).reindex(SHOWN).dropna(how="all"), "Measure")


def by_subgroup(store: Store) -> str:
    """The subgroups that add most to January's excess of weighted revisions."""
    rows = store.connection.execute(_SUBGROUP_REVISIONS).df()
    rows = rows.assign(weighted=rows["weight_pct"] * rows["revision_pp"] / 100)
    means = rows.groupby([rows["month"].dt.month == 1, "code"])[["revision_pp", "weighted"]].mean()
    january, others = means.loc[True], means.loc[False]
    excess = (january["weighted"] - others["weighted"]).dropna().sort_values(ascending=False)
    print(f"January's excess is {excess.sum():.3f} points, from {(excess > 0).sum()} subgroups.")
    table = pd.DataFrame(
        {
            "January": january["revision_pp"].map("{:.2f}".format),
            "Other months": others["revision_pp"].map("{:.2f}".format),
            "Share of the excess": (excess / excess.sum()).map("{:.0%}".format),
        }
    ).loc[excess.index[:6]]
    names = rows.groupby("code")["name_en"].last()
    return markdown(table.rename(lambda code: f"{code} {names[code]}"), "Subgroup")


def with_decembers_models(store: Store, month: pd.Timestamp) -> pd.DataFrame:
    """A vintage's adjusted changes, had it kept the models of the December before."""
    subgroups = store.read("staging.subgroups", vintage=f"{month:%Y-%m}")
    totals = wide(store.read("staging.aggregates", vintage=f"{month:%Y-%m}"), "index_level")
    levels = wide(subgroups, "index_level").join(totals[["CPI", "B", "C"]])
    options = Options(identify_until=month - pd.DateOffset(months=1))
    results = adjust_panel(levels, wide(subgroups, "is_excluded") == 1, options)
    return percent_change(pd.DataFrame({c: one.adjusted for c, one in results.items()})).iloc[1:]


def newest_readings(store: Store, adjusted: pd.DataFrame) -> pd.Series:
    vintage, totals = f"{adjusted.index[-1]:%Y-%m}", adjusted[["CPI", "B", "C"]]
    is_excluded = wide(store.read("staging.subgroups", vintage=vintage), "is_excluded") == 1
    changes = adjusted.drop(columns=totals.columns).mask(is_excluded)
    by_year = store.read("mart.weights", vintage=vintage).set_index(["year", "code"])["weight_pct"]
    weights = monthly_weights(by_year.unstack(), changes.index)
    weights = weights.reindex(columns=changes.columns, fill_value=0.0)
    factor = fit_dfm(changes).factors[1]
    shocks = map(pd.Timestamp, Settings().measures.shock_months)
    line = scale_to_headline(factor, totals["CPI"], shocks)
    return totals.assign(
        DFM=line.constant + line.slope * factor,
        SATRIM=trimmed_mean(changes.where(weights > 0), weights),
        Median=median(changes.where(weights > 0)),
    ).iloc[-1]


def january_policies(store: Store) -> str:
    """Both against the newest vintage, since a January two years on depends on the policy too."""
    rows = store.read("mart.first_releases")
    rows = rows[(rows["month"].dt.month == 1) & rows["month"].between(FIRST_SCORED, "2025-12")]
    first, settled = (
        rows.pivot(index="month", columns="measure", values=v) for v in ("first_pct", "latest_pct")
    )
    kept = pd.DataFrame(
        {m: newest_readings(store, with_decembers_models(store, m)) for m in first.index}
    ).T
    policies = {"December's models": kept, "Identified afresh": first}
    table = {name: (settled - one)[kept.columns].abs().mean() for name, one in policies.items()}
    return markdown(pd.DataFrame(table).T.map("{:.2f}".format), "January's revision")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("home", type=Path)
    parser.add_argument("--policies", action="store_true")
    parser.add_argument("--write", action="store_true", help="rewrite docs/methods/revisions.md")
    arguments = parser.parse_args()
    with published(Home.locate(arguments.home)) as connection:
        store = Store(connection)
        rows = readings(store)
        early = rows[rows["month"].between("2009", "2010-12") & rows["measure"].isin(CALIBRATED_ON)]
        if not early.empty:
            needed = (early["revision"] / (early["upper_pct"] - early["first"])).quantile(0.9)
            print(f"The readings of 2009 and 2010 call for {needed:.2f} times the bands' width.")
        rows = rows[rows["month"] >= FIRST_SCORED]
        tables = {"coverage": coverage(rows), "subgroups": by_subgroup(store)}
        if arguments.policies:
            print(january_policies(store), end="\n\n")
    for name, table in tables.items():
        print(table, end="\n\n")
        if arguments.write:
            rewrite_section("revisions.md", name, table)


if __name__ == "__main__":
    main()
