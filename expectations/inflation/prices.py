"""Gates on the subgroups' and the aggregates' price moves."""

import numpy as np
import pandas as pd
from great_expectations.expectations.expectation import Expectation

from expectations.rule import Rule, Suite
from expectations.shorthand import at_most, between, one_of
from underlying.basket.aggregates import CORE_GROUPS
from underlying.basket.levels import RECENT_EVENT_MONTHS, percent_change, tall, wide
from underlying.economy import PriceEvent
from underlying.warehouse import vintage
from underlying.warehouse.run import Run

# How far a published monthly rate may be from its yardstick, in points. Since 2008 the real ones
# have stayed within 0.16 (B to E), 0.46 (the core groups) and 2.8 (A and F, against the headline).
EXCLUSION_TOLERANCE, GROUP_TOLERANCE, MEMBERLESS_TOLERANCE = 0.3, 2.0, 5.0
# Unpublished weights or missing subgroups make the members' own rate less sure, by this factor.
UNSURE_MEMBERS = 3


def _within_largest_ratio(run: Run) -> Expectation:
    limit = run.settings.gates.largest_monthly_ratio
    return between("ratio", 1 / limit, limit)


def _unlisted_moves(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    moves = rows[~rows["is_excluded"]]
    return moves.assign(
        ratio=1 + moves["monthly_pct"] / 100,
        file=vintage.release_name(run),
        base=f" (base {year})" if (year := vintage.base_year(run)) else "",
    )


def _listed_events(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    events = vintage.economy(run).events_on(vintage.base_year(run), run.settings.events)
    is_recent = rows["month"] > run.last_month - pd.DateOffset(months=RECENT_EVENT_MONTHS)
    seen = rows[rows["is_excluded"] & is_recent]
    return pd.DataFrame(
        [{**event.model_dump(), "months": int(_is_in(seen, event).sum())} for event in events],
        columns=["code", "first_month", "last_month", "reason", "months"],
    )


def _is_in(rows: pd.DataFrame, event: PriceEvent) -> pd.Series:
    return (rows["code"] == event.code) & rows["month"].between(event.first_month, event.last_month)


def _source_of_aggregates(rows: pd.DataFrame, run: Run) -> np.ndarray:
    specials = vintage.inputs(run).special_aggregates
    name = (
        vintage.file_names(run)[specials[0].snapshot_id] if specials else vintage.release_name(run)
    )
    is_special = (rows["code"] != "CPI") & (rows["origin"] == "published")
    return np.where(is_special, name, vintage.release_name(run))


def _aggregate_moves(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    """A month missing inside a series counts as a fall to nothing."""
    levels = wide(rows, "index_level")
    inside = levels.ffill().notna() & levels.bfill().notna()
    moves = tall(inside, ratio=levels.fillna(0.0) / levels.ffill().shift())
    moves = moves.merge(rows, how="left").fillna({"origin": "published"})
    return moves.assign(file=_source_of_aggregates(moves, run))


def _against_yardsticks(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    """The last twelve published rates, beside their members' or, without any, the headline's."""
    rates = percent_change(wide(rows[rows["origin"] == "published"], "index_level")).tail(12)
    yardsticks = percent_change(vintage.computed_aggregates(run))
    exclusions = vintage.economy(run).exclusions
    memberless = [n for n, one in exclusions.items() if not one.groups and n not in yardsticks]
    yardsticks = yardsticks.assign(**dict.fromkeys(memberless, rates["CPI"])).reindex_like(rates)
    tolerances = dict.fromkeys(CORE_GROUPS, GROUP_TOLERANCE)
    tolerances |= dict.fromkeys(exclusions.keys() - memberless, EXCLUSION_TOLERANCE)
    both = tall(rates.notna() & yardsticks.notna(), published=rates, expected=yardsticks)
    basket = run.read("staging.headline_check").set_index("month").loc[both["month"]]
    slack = np.where(basket["weights_origin"] == "published", 1, UNSURE_MEMBERS)
    # A missing subgroup is a small part of B to E, but may be most of its own group.
    is_incomplete = basket["missing_weight_pct"].to_numpy() > 0
    slack = np.where(is_incomplete, UNSURE_MEMBERS, slack)
    by_members = both["code"].map(tolerances) * slack
    by_members = by_members.mask(is_incomplete & both["code"].isin(CORE_GROUPS))
    both = both.assign(
        gap=(both["published"] - both["expected"]).abs(),
        allowed=by_members.fillna(
            both["code"].map(dict.fromkeys(memberless, MEMBERLESS_TOLERANCE))
        ),
        yardstick=np.where(by_members.isna(), "the headline", "its subgroups"),
        origin="published",
    ).dropna(subset="allowed")
    return both.assign(file=_source_of_aggregates(both, run))


SUBGROUPS = Suite(
    "staging.subgroups",
    (
        Rule(
            "no_price_distortion",
            "No subgroup moves more than fivefold in a month, unless that is a listed event.",
            _within_largest_ratio,
            "in {file}, subgroup {code} is {ratio:.4g} times its level of the month before in "
            "{month:%Y-%m}{base}",
            "If the figure is wrong, load a corrected file. If the move is real, list it in the "
            "home's settings.toml under [[events]], with code, first_month, last_month, "
            "reason and any base_year.",
            evidence=_unlisted_moves,
        ),
        Rule(
            "listed_events",
            "No listed price event falls in the last twelve months.",
            one_of("months", 0),
            "subgroup {code} from {first_month}: {reason}",
            "These are listed events. Their changes are left out of models and cross-section "
            "measures, but they are still in the headline's annual rate.",
            severity="warn",
            evidence=_listed_events,
        ),
    ),
)
AGGREGATES = Suite(
    "staging.aggregates",
    (
        Rule(
            "no_aggregate_distortion",
            "No aggregate has a gap, or moves more than fivefold in a month.",
            _within_largest_ratio,
            "in {file}, {code} is {ratio:.4g} times its level of the month before in {month:%Y-%m}",
            "Download the file again, or correct it, and load it with --from.",
            evidence=_aggregate_moves,
        ),
        Rule(
            "aggregates_match_members",
            "The published aggregates move as their subgroups do, or else near the headline.",
            at_most("gap", "allowed"),
            "in {file}, {code} changes by {published:.2f}% in {month:%Y-%m}, but {yardstick} "
            "by {expected:.2f}%",
            "The file's rows may be mislabelled or edited. Download it again.",
            evidence=_against_yardsticks,
            needs="published_exclusions",
        ),
    ),
)
