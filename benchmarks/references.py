"""Our first releases and our membership lists, beside TurkStat's figures.

python -m benchmarks.references DATA [--write]
"""

import argparse
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from benchmarks.docs import markdown, rewrite_section
from underlying.basket.aggregates import CORE_GROUPS, computed_aggregates
from underlying.basket.levels import percent_change, wide
from underlying.basket.tree import HEADLINE_CODE, subgroups
from underlying.basket.weights import yearly_weights
from underlying.official.groups import LEADING, group_basket
from underlying.official.method import adjust_officially
from underlying.seasonal import Options, adjust
from underlying.sources import SPECIAL_CODES, CpiFile
from underlying.sources.official import read_cpi_or_official

# TurkStat's first release on the new base, of which no file is at hand.
JANUARY_2026 = pd.Series({"CPI": 2.88, "B": 2.50, "C": 2.45})


class Basket(NamedTuple):
    # Published where a file has them, else computed.
    aggregates: pd.DataFrame
    computed: pd.DataFrame
    groups: pd.DataFrame
    group_weights: pd.DataFrame


def _read(path: Path) -> CpiFile:
    return read_cpi_or_official(path.read_bytes(), path.name)


def basket(data: Path, base_year: int) -> Basket:
    """From the newest unadjusted files on a base."""
    folder = data / f"cpi-{base_year}base"
    levels = wide(_read(max(folder.glob("*.xlsx"))).indices, "index_level").where(lambda x: x > 0)
    given = max(folder.glob("*5digit*" if base_year == 2003 else "*.csv"))
    weights = yearly_weights(levels, _read(given).weights).set_index(["year", "code"])
    by_year, own = weights["weight_pct"].unstack(fill_value=0.0), levels[subgroups(levels)]
    computed = computed_aggregates(own, by_year, base_year)
    specials = max(folder.glob("*special*"), default=None)
    aggregates = wide(_read(specials).specials, "index_level") if specials else computed
    aggregates = aggregates.assign(CPI=levels[HEADLINE_CODE])
    return Basket(aggregates, computed, *group_basket(aggregates, own, by_year, base_year))


def first_releases(data: Path) -> dict[str, pd.Series]:
    """The newest month's rates in each of TurkStat's adjusted releases."""
    paths = sorted(data.glob("cpi-reference/*sa_indicators*"))
    rates = [percent_change(wide(_read(path).adjusted, "index_level")) for path in paths]
    return {f"{one.index[-1]:%Y-%m}": one.iloc[-1] for one in rates}


def _direct(levels: pd.Series) -> float:
    last = levels.index[-1]
    identified = last if last.month in (12, 1) else pd.Timestamp(last.year - 1, 12, 1)
    return percent_change(adjust(levels, options=Options(identified)).adjusted).iloc[-1]


def _first_release_row(own: Basket, month: str, theirs: pd.Series) -> dict[str, str]:
    result = adjust_officially(own.groups[:month], own.group_weights)
    ours = result.monthly_pct.iloc[-1]
    direct = {code: _direct(own.aggregates[code][:month]) for code in LEADING}
    groups = (ours - theirs).abs().drop(list(LEADING)).dropna()
    return {
        **{c: f"{theirs[c]:.2f} / {ours[c]:.2f} / {direct[c]:.2f}" for c in LEADING},
        "Largest gap in a group": f"{groups.max():.3f}" if len(groups) else "",
        "Origin": result.rows()["origin"].iloc[-1],
    }


def membership_gaps(data: Path, old: Basket, new: Basket) -> pd.DataFrame:
    on_old = percent_change(old.computed) - percent_change(old.aggregates)
    copy = pd.read_csv(
        next(data.glob("cpi-reference/*special_mom*")), index_col=0, parse_dates=True
    )
    copy = copy.set_axis(SPECIAL_CODES, axis=1).set_axis(copy.index.to_period("M").to_timestamp())
    on_new = percent_change(new.computed) - copy
    gaps = {
        "2003 base, 2025": on_old["2025":],
        "2003 base, from 2005": on_old,
        "2025 base, 2026-01": on_new["2026":],
        "2025 base, back-cast 2025": on_new[:"2025"],
    }
    sets = {"B to E": list("BCDE"), "C's groups": list(CORE_GROUPS)}
    return pd.DataFrame(
        {name: {s: gap[c].abs().max().max() for s, c in sets.items()} for name, gap in gaps.items()}
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--write", action="store_true", help="rewrite the manual's tables")
    arguments = parser.parse_args()
    old, new = basket(arguments.data, 2003), basket(arguments.data, 2025)
    rows = {m: _first_release_row(old, m, one) for m, one in first_releases(arguments.data).items()}
    rows["2026-01"] = _first_release_row(new, "2026-01", JANUARY_2026)
    members = membership_gaps(arguments.data, old, new).map("{:.3f}".format)
    tables = {
        ("official.md", "first releases"): markdown(pd.DataFrame(rows).T, "Month"),
        ("method.md", "members"): markdown(members, "Points"),
    }
    for place, table in tables.items():
        print(table, end="\n\n")
        if arguments.write:
            rewrite_section(*place, table)


if __name__ == "__main__":
    main()
