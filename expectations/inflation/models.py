"""Gates on the seasonal models, the factor model and the measures."""

import numpy as np
import pandas as pd

from expectations.rule import Rule, Suite
from expectations.shorthand import at_most, between, one_of
from underlying.measures.names import measures_of
from underlying.warehouse import vintage
from underlying.warehouse.run import Run

WARN_PASSED_THROUGH_PCT, MOST_PASSED_THROUGH_PCT = 5.0, 25.0
SIGNIFICANCE = 0.01
# Some series fail a test by chance, so only a sizeable part of the basket is reported.
MOST_RESIDUAL_SEASONALITY_PCT = 5.0
LEAST_HEADLINE_CORRELATION = 0.3
LARGEST_ANNUAL_GAP = 2.0


def _of_kind(run: Run, *kinds: str) -> list[str]:
    return [name for name, one in measures_of(vintage.economy(run)).items() if one.kind in kinds]


def _current(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    """The models that reach the newest month, with each subgroup's weight, heaviest first."""
    rows = rows[rows["last_month"] == run.last_month]
    weights = rows["code"].map(vintage.weights_by_year(run).iloc[-1]).fillna(0.0)
    return rows.assign(weight_pct=weights).sort_values("weight_pct", ascending=False)


def _passed_through(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    rows = _current(rows, run).query("not is_adjusted")
    total = np.where(rows["code"].isin(_of_kind(run, "aggregate")), 100.0, rows["weight_pct"].sum())
    return rows.assign(total=total, basket_total=rows["weight_pct"].sum())


def _still_seasonal(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    """A measure's own series always counts; subgroups count by their joint weight."""
    rows = _current(rows, run)
    rows = rows.assign(p_value=rows[["qs_p_value", "f_p_value"]].min(axis=1))
    rows = rows[rows["p_value"] < SIGNIFICANCE]
    total = (rows["weight_pct"] > 0) * rows["weight_pct"].sum()
    return rows.assign(total=total.mask(rows["code"].isin(_of_kind(run, "aggregate")), 100.0))


def _newest_readings(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    newest = rows[rows["month"] == run.last_month].set_index("measure")["origin"]
    expected = _of_kind(run, "aggregate", "cross_section", "model")
    origins = newest.reindex(expected).fillna("unavailable").rename_axis("measure")
    return origins.reset_index().assign(month=run.vintage)


def _published(run: Run) -> list[str]:
    return ["CPI", *(n for n, one in vintage.economy(run).exclusions.items() if one.published)]


def _exclusion_measures(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    readings = _newest_readings(rows, run)
    computed = readings[readings["measure"].isin(_published(run))]
    return computed.groupby(["origin", "month"], as_index=False)["measure"].agg(", ".join)


def _constructed_measures(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    readings = _newest_readings(rows, run)
    return readings[~readings["measure"].isin(_published(run))]


def _beyond_the_subgroups(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    """How far each rate lies outside the range of that month's subgroup changes."""
    # The others are adjusted or scaled on their own, and may rightly lie outside it.
    rows = rows[rows["measure"].isin(_of_kind(run, "cross_section"))]
    changes = vintage.changes(run)
    low, high = (rows["month"].map(edge) for edge in (changes.min(axis=1), changes.max(axis=1)))
    beyond = np.maximum(low - rows["monthly_pct"], rows["monthly_pct"] - high)
    return rows.assign(beyond=beyond, low=low, high=high)


def _annual_gaps(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    newest = rows[rows["month"] == run.last_month]
    return newest.assign(gap=newest["annual_pct"] - newest["published_annual_pct"])


_PASSED = "{code} ({weight_pct:.2f}% of the basket) passed through unadjusted: {reason}"
SUITES = [
    Suite(
        "staging.adjusted",
        (
            Rule(
                "adjusted_levels_not_negative",
                "No adjusted level is negative.",
                between("sa_index_level", low=0),
                "{code} is {sa_index_level:g} in {month:%Y-%m}",
                "Check that series in the input file.",
            ),
        ),
    ),
    Suite(
        "mart.seasonal_models",
        (
            Rule(
                "most_of_the_basket_adjusted",
                "No more than a quarter of the basket passes through unadjusted.",
                between("basket_total", high=MOST_PASSED_THROUGH_PCT),
                _PASSED,
                "Too much is unadjusted for the measures to be called adjusted. "
                "Load a file with the series' whole history.",
                evidence=_passed_through,
            ),
            Rule(
                "little_passed_through",
                "No measure's own series, and under 5% of the basket, passes through unadjusted.",
                between("total", high=WARN_PASSED_THROUGH_PCT),
                _PASSED,
                "Their seasonality, if any, stays in the measures. See mart.seasonal_models.",
                severity="warn",
                evidence=_passed_through,
            ),
            Rule(
                "no_residual_seasonality",
                "No measure's own series, and under 5% of the basket, is still seasonal at 1%.",
                between("total", high=MOST_RESIDUAL_SEASONALITY_PCT),
                "series {code}",
                "These series test as still seasonal after adjustment, so single months are less "
                "sure than three-month rates. mart.seasonal_models has the tests.",
                severity="warn",
                evidence=_still_seasonal,
            ),
        ),
        needs="seasonal",
    ),
    Suite("mart.seasonal_effects", may_be_empty=True, needs="seasonal"),
    Suite(
        "mart.dfm_fit",
        (
            Rule(
                "converged",
                "The estimator converged.",
                one_of("converged", True),
                "EM had not converged after {iterations} iterations",
                "Use fewer factors or lags, or dfm.method = 'two_step', in settings.toml.",
            ),
            Rule(
                "factor_is_inflation",
                "The first factor rises with the headline.",
                between("headline_correlation", low=LEAST_HEADLINE_CORRELATION),
                "the first factor's correlation with the headline is {headline_correlation:.2f}",
                "The DFM measure says little in this vintage. Prefer the others.",
                severity="warn",
            ),
            Rule(
                "factors_stable",
                "The factors' VAR is stable.",
                between("largest_root", high=1),
                "the factors' VAR has a root of {largest_root:.3f}",
                "The smoother does not need stability, but expect larger revisions of the DFM.",
                severity="warn",
            ),
        ),
    ),
    Suite(
        "mart.dfm_band",
        (
            Rule(
                "band_in_order",
                "The band's lower edge is under its upper edge.",
                at_most("lower_pct", "upper_pct"),
                "the band is inverted in {month:%Y-%m}",
                "Report this as a fault.",
            ),
        ),
    ),
    Suite(
        "mart.revision_bands",
        (
            Rule(
                "band_in_order",
                "Each band's lower edge is under its upper edge.",
                at_most("lower_pct", "upper_pct"),
                "the band of {measure} is inverted",
                "Report this as a fault.",
            ),
        ),
        needs="bands",
    ),
    # A and F have no rows where TurkStat's figures are not loaded.
    Suite("staging.measures", may_be_empty=True),
    Suite("staging.named_measures", may_be_empty=True),
    Suite("mart.indirect_measures", may_be_empty=True, needs="groups"),
    Suite(
        "mart.measures",
        (
            Rule(
                "within_the_subgroups_range",
                "Each cross-section measure lies within the range of its month's changes.",
                between("beyond", high=1e-9),
                "{measure} is {monthly_pct:.2f}% in {month:%Y-%m}, when the subgroups range from "
                "{low:.2f}% to {high:.2f}%",
                "Report this as a fault.",
                evidence=_beyond_the_subgroups,
            ),
            Rule(
                "annual_rates_agree",
                "In the newest month, adjusted and unadjusted annual rates are within 2 points.",
                between("gap", -LARGEST_ANNUAL_GAP, LARGEST_ANNUAL_GAP),
                "{measure}'s annual rate is {annual_pct:.1f}% adjusted and "
                "{published_annual_pct:.1f}% unadjusted",
                "Its seasonal pattern is moving fast, so its monthly rates are unsure.",
                severity="warn",
                evidence=_annual_gaps,
                needs="seasonal",
            ),
            Rule(
                "exclusion_measures_published",
                "The exclusion measures are the published ones in the newest month.",
                one_of("origin", "published"),
                "{measure}: {origin} in {month}",
                "The special aggregates of that month are not loaded, so these come from lists "
                "of members, where there are any. Load that table with --from.",
                severity="warn",
                evidence=_exclusion_measures,
                needs="published_exclusions",
            ),
            Rule(
                "constructed_measures_available",
                "Every measure that is built here has a reading in the newest month.",
                one_of("origin", "computed", "annual"),
                "{measure} is unavailable in {month}",
                "The basket lacks a group that it needs. Load the whole tables.",
                severity="warn",
                evidence=_constructed_measures,
            ),
        ),
    ),
]
