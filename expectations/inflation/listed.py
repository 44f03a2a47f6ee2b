"""Gates on a basket whose components are those that its weights list."""

import re

import pandas as pd
from great_expectations.expectations.expectation import Expectation

from expectations.rule import Rule, Suite
from expectations.shorthand import between, one_of
from underlying.basket.levels import percent_change, tall
from underlying.warehouse import vintage
from underlying.warehouse.run import Run

_CORRECT = "Correct the file, or download it again, and load it with --from."


def _named(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    return rows.assign(
        file=rows["snapshot_id"].map(vintage.file_names(run)),
        is_repeat=rows.duplicated(["snapshot_id", "code", "month"]),
    )


def _with_totals(weights: pd.DataFrame, is_faulty: pd.DataFrame) -> pd.DataFrame:
    """The faulty cells, newest first, each with the weight of all in its month."""
    rows = tall(is_faulty & (weights > 0), weight_pct=weights)
    rows["total"] = rows.groupby("month")["weight_pct"].transform("sum")
    return rows.sort_values(["month", "weight_pct"], ascending=False)


def _lost_weights(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    """Rescaling would hide a weight that is cut from the file."""
    basket = vintage.listed_basket(run)
    is_priced = basket.levels.reindex_like(basket.weights) > 0
    return _with_totals(basket.weights.ffill(), basket.weights.isna() & is_priced)


def _lost_prices(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    levels = vintage.listed_basket(run).levels
    weights = vintage.weights_by_month(run, levels.index[1:])
    is_lost = percent_change(levels.where(levels > 0)).reindex_like(weights).isna()
    in_event = vintage.frame(run, "staging.subgroups", "is_excluded").reindex_like(weights) == 1
    return _with_totals(weights, is_lost & ~in_event).assign(file=vintage.release_name(run))


def _unweighted(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    basket, economy = vintage.listed_basket(run), vintage.economy(run)
    known = {economy.headline, *basket.listed, *(e.published for e in economy.exclusions.values())}
    codes = [code for code in basket.levels if re.fullmatch(economy.components, code)]
    return pd.DataFrame({"code": codes, "is_known": [code in known for code in codes]})


def _little(run: Run) -> Expectation:
    return between("total", high=run.settings.gates.largest_missing_weight_pct)


SUITES = [
    Suite(
        "raw.listed_weights",
        (
            Rule(
                "no_repeated_weight",
                "No code has two weights in a period.",
                one_of("is_repeat", False),
                "{file} repeats the weight of {code} in {month:%Y-%m}",
                _CORRECT,
                evidence=_named,
            ),
            Rule(
                "no_negative_weight",
                "No weight is negative.",
                between("weight", low=0),
                "in {file}, {code} weighs {weight:g} in {month:%Y-%m}",
                _CORRECT,
                evidence=_named,
            ),
        ),
        may_be_empty=True,
        needs="listed_weights",
    ),
    Suite("mart.monthly_weights", may_be_empty=True),
    Suite("mart.left_out", may_be_empty=True),
    Suite(
        "mart.weights",
        (
            Rule(
                "components_keep_weights",
                "Components that lose their weight while they still have a price weigh little.",
                _little,
                "{code} (last {weight_pct:.3f}% of the basket) has no weight in {month:%Y-%m}",
                f"If it has left the basket, give it a weight of 0. {_CORRECT}",
                evidence=_lost_weights,
                needs="listed_weights",
            ),
            Rule(
                "priced_codes_listed",
                "Every code with a price is in the weights.",
                one_of("is_known", True),
                "{code}",
                "These codes have prices and no weight, so they are left out of every measure.",
                severity="warn",
                evidence=_unweighted,
                needs="listed_weights",
            ),
        ),
    ),
    Suite(
        "staging.headline_check",
        (
            Rule(
                "components_keep_prices",
                "In every month, the weighted components that have no change weigh little.",
                _little,
                "in {file}, {code} ({weight_pct:.3f}% of the basket) has no change in "
                "{month:%Y-%m}",
                "It needs a level in that month and the one before. Correct the file, or see "
                "gates.largest_missing_weight_pct and economy.first_month.",
                evidence=_lost_prices,
                needs="listed_weights",
            ),
        ),
    ),
]
