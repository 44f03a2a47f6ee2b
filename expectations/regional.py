"""The gates of the regional study. A missing region is stopped earlier, with the macro inputs."""

from itertools import combinations

import great_expectations.expectations as gxe
import pandas as pd

from expectations.rule import Rule, Suite
from expectations.shorthand import between, one_of
from underlying.regional.inputs import rates
from underlying.regional.spec import RegionalSpec
from underlying.warehouse.run import Run
from underlying.warehouse.study import assembly_of, spec_of


def _gaps(_: pd.DataFrame, run: Run) -> pd.DataFrame:
    """A late start and an early end are gaps too: each period needs every region."""
    absent = rates(spec_of(run, RegionalSpec), assembly_of(run).levels).isna()
    columns = {"missing": absent.sum(), "first": absent.idxmax(), "last": absent[::-1].idxmax()}
    return pd.DataFrame(columns).rename_axis("region").reset_index()


def _twins(rows: pd.DataFrame, _: Run) -> pd.DataFrame:
    wide = rows.pivot(index="period", columns="region", values="unadjusted_rate_pct")
    pairs = [
        (first, second, 100 * ((wide[first] - wide[second]).abs() < 1e-9).mean())
        for first, second in combinations(wide.columns, 2)
    ]
    return pd.DataFrame(pairs, columns=["first", "second", "same_pct"])


def _row_sums(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    spec = spec_of(run, RegionalSpec)
    every = pd.MultiIndex.from_product(
        [range(1, spec.weights.count + 1), [region.name for region in spec.regions]],
        names=["space_lag", "region"],
    )
    sums = rows.groupby(["space_lag", "region"])["weight"].sum()
    return sums.reindex(every, fill_value=0.0).reset_index()


def _better_but_unusable(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    scores = rows[spec_of(run, RegionalSpec).model.criterion]
    return rows.assign(is_better=scores < scores[rows["is_chosen"]].iloc[0])


def _inside_its_interval(table: str, centre: str, unit: str) -> Suite:
    def margin(rows: pd.DataFrame, _: Run) -> pd.DataFrame:
        below, above = rows[centre] - rows[f"lower_{unit}"], rows[f"upper_{unit}"] - rows[centre]
        return rows.assign(is_inside=(below >= 0) & (above >= 0))

    rule = Rule(
        "inside_interval",
        "Each figure is a number within its own interval.",
        one_of("is_inside", True),
        finding="{region} lies outside its interval at horizon {horizon}",
        remedy="The estimate is unsound: use a smaller model.",
        evidence=margin,
    )
    return Suite(table, (rule,))


REGIONS = Suite(
    "mart.regional_regions",
    (
        Rule(
            "located",
            "Every region has a location.",
            one_of("is_located", True),
            finding="{region} has no location",
            remedy="Give its latitude and longitude in the spec, or list it in the locations file.",
            evidence=lambda rows, _: rows.assign(
                is_located=rows["latitude"].notna() & rows["longitude"].notna()
            ),
        ),
        Rule(
            "no_gap",
            "Every region has a rate in every period.",
            between("missing", high=0),
            finding="{region} lacks {missing} of its rates, from {first:%Y-%m} to {last:%Y-%m}",
            remedy="Fill the gap, set `start` or `end` to avoid it, or drop the region.",
            evidence=_gaps,
        ),
    ),
)

PANEL = Suite(
    "mart.regional_panel",
    (
        Rule(
            "distinct_regions",
            "No two regions repeat each other in more than a quarter of the periods.",
            between("same_pct", high=25),
            finding="{first} and {second} have the same rate in {same_pct:.0f}% of periods",
            remedy="One series stands for both there, which overstates how alike regions are.",
            severity="warn",
            evidence=_twins,
        ),
    ),
)

SHARES = Suite(
    "mart.regional_shares",
    (
        Rule(
            "shares_sum_to_100",
            "The regions' shares sum to 100.",
            gxe.ExpectColumnSumToBeBetween(column="share_pct", min_value=99.999, max_value=100.001),
            finding="the shares sum to {observed}",
            remedy="Give each region a `share`.",
        ),
    ),
)

WEIGHTS = Suite(
    "mart.regional_weights",
    (
        Rule(
            "rows_sum_to_one",
            "Each region's weights sum to one at every order.",
            between("weight", 1 - 1e-9, 1 + 1e-9),
            finding="the weights of {region} at order {space_lag} sum to {weight:.6f}",
            remedy="Check the spec's [weights].",
            evidence=_row_sums,
        ),
        Rule(
            "own_neighbours",
            "Every region has a neighbour at every order.",
            one_of("is_stand_in", False),
            finding="{region} has no neighbour of order {space_lag}, so {neighbour} stands in",
            remedy='With method = "nearest" every region has its own.',
            severity="warn",
        ),
    ),
)

UNIT_ROOTS = Suite(
    "mart.regional_unit_roots",
    (
        Rule(
            "no_unit_root",
            "The test that allows for correlated regions rejects a unit root at 5%.",
            between("p_value", high=0.05),
            finding="{test} does not reject a unit root (p = {p_value:.2f})",
            remedy="Long forecasts lean on a mean that may not exist; try one more difference.",
            severity="warn",
            evidence=lambda rows, _: rows[rows["test"] == "Breitung-Das"],
        ),
        Rule(
            "long_enough",
            "The panel is as long as those for which the tests were tabulated.",
            one_of("is_too_short", False),
            finding="the panel is too short for {test}, whose tables start at 25 periods",
            remedy="Its p-value holds, but it has little power, and other programs will differ.",
            severity="warn",
        ),
    ),
)

SUMMARY = Suite(
    "mart.regional_summary",
    tuple(
        Rule(
            quality,
            f"The model is {quality}.",
            gxe.ExpectColumnValuesToBeBetween(column=column, max_value=1, strict_max=True),
            finding=f"{{model}} is not {quality}: its largest root is {{{column}:.3f}}",
            remedy="Try other orders or another number of differences.",
        )
        for quality, column in (("stationary", "ar_radius"), ("invertible", "ma_radius"))
    ),
)

MODELS = Suite(
    "mart.regional_models",
    (
        Rule(
            "best_is_usable",
            "No candidate that was passed over scores better than the chosen one.",
            one_of("is_better", False),
            finding="{model} scores better but was passed over ({problem})",
            remedy="The chosen model may understate persistence; try one more difference.",
            severity="warn",
            evidence=_better_but_unusable,
        ),
    ),
)

PORTMANTEAU = Suite(
    "mart.regional_portmanteau",
    (
        Rule(
            "white_residuals",
            "The robust portmanteau test does not reject white noise at 5%.",
            between("p_value", low=0.05),
            finding="the residuals are still correlated (p = {p_value:.3f} over {lags} lags)",
            remedy="mart.regional_correlogram shows at which lags.",
            severity="warn",
            evidence=lambda rows, _: rows[rows["test"] == "robust"],
        ),
    ),
)

OUTLOOK = [
    _inside_its_interval("mart.regional_forecasts", "forecast_pct", "pct"),
    _inside_its_interval("mart.regional_spread", "response_pp", "pp"),
]

BACKTEST = Suite("mart.regional_backtest", may_be_empty=True)

NOTES = Suite(
    "mart.regional_notes",
    (
        Rule(
            "every_model_refitted",
            "Every model could be fitted at every refit.",
            gxe.ExpectColumnValuesToBeNull(column="note"),
            finding="{note}",
            remedy="Read the out-of-sample comparison with that in mind.",
            severity="warn",
            evidence=lambda rows, _: rows.assign(note=rows["note"].str.rstrip(".")),
        ),
    ),
    may_be_empty=True,
)

EVALUATION = Suite(
    "mart.regional_evaluation",
    (
        Rule(
            "intervals_cover",
            "Out of sample, intervals fall short of their nominal coverage by 10 points at most.",
            lambda run: between(
                "coverage_pct", 100 * spec_of(run, RegionalSpec).forecast.level - 10
            ),
            finding="out of sample, {coverage_pct:.0f}% of outcomes lay within their intervals",
            remedy="Shocks grew faster than the intervals followed, so treat today's with care.",
            severity="warn",
            evidence=lambda rows, _: rows[["coverage_pct"]].astype(float).mean().to_frame().T,
        ),
    ),
    may_be_empty=True,
)
