"""Gates on the weights, and on the subgroups that they call for."""

import pandas as pd

from expectations.inflation.files import WEIGHT_SUM_TOLERANCE
from expectations.rule import Rule, Severity, Suite
from expectations.shorthand import at_most, between, one_of
from underlying.basket.chain import class_errors
from underlying.basket.listed import every_period, rounding_pct
from underlying.basket.weights import held_out_errors
from underlying.warehouse import vintage
from underlying.warehouse.run import Run, per_run

# How far the rebuilt headline may stray, in percent, by the origin of the year's weights.
ALLOWED_ERROR_PCT = {"published": 0.05, "recovered": 1.0, "carried": 1.5}
# A subgroup that cannot take part may have moved this much more or less than the rest.
MISSING_MOVE = 0.5
# Listed weights that are carried forward may miss by this many times the tolerance.
CARRIED_SLACK = 3
LARGEST_EXIT_PCT = 5.0
_MISSING = "in {file}, subgroup {code} ({weight_pct:.3f}% of the basket) is missing in {month}"


def _this_years(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    return rows[rows["year"] == run.last_month.year]


def _codes_in(run: Run, month: pd.Timestamp) -> pd.Series:
    subgroups = run.read("staging.subgroups")
    return subgroups.loc[subgroups["month"] == month, "code"]


def _missing(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    """This year's weighted subgroups; `total` is the weight of all the missing, on their rows."""
    rows = _this_years(rows, run)
    if vintage.economy(run).has("listed_weights"):
        newest = every_period(vintage.listed_basket(run))[0].iloc[-1]
        rows = newest[newest > 0].reset_index(name="weight_pct").assign(origin="published")
    is_missing = ~rows["code"].isin(_codes_in(run, run.last_month))
    # Back-cast fruit and vegetables were priced in season only, and have no published weights.
    last_year = run.last_month - pd.DateOffset(years=1)
    subgroups = run.read("staging.subgroups")
    is_earlier = (subgroups["month"].dt.year == last_year.year) & (subgroups["month"].dt.month < 12)
    earlier = subgroups.loc[is_earlier, "code"]
    is_out_of_season = rows["code"].isin(earlier) & ~rows["code"].isin(_codes_in(run, last_year))
    is_missing &= (rows["origin"] == "published") | ~is_out_of_season
    total = is_missing * rows.loc[is_missing, "weight_pct"].sum()
    labelled = rows.assign(total=total, file=vintage.release_name(run), month=run.vintage)
    return labelled.sort_values("weight_pct", ascending=False)


def _exits(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    """Last year's subgroups that are gone, where no published weights confirm that they left."""
    now, before = _this_years(rows, run), rows[rows["year"] == run.last_month.year - 1]
    gone = before[~before["code"].isin(now["code"]) & (now["origin"] != "published").all()]
    return gone.assign(
        total=gone["weight_pct"].sum(), file=vintage.release_name(run), next=run.last_month.year
    )


def _headline_errors(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    economy, allowed = vintage.economy(run), rows["weights_origin"].map(ALLOWED_ERROR_PCT)
    if economy.has("listed_weights"):
        slack = rows["weights_origin"].map({"published": 1, "carried": CARRIED_SLACK})
        allowed = slack * economy.headline_tolerance_pp + rounding_pct(rows["published_level"])
    return rows.assign(
        size=rows["error_pct"].abs().fillna(float("inf")),
        allowed=allowed + MISSING_MOVE * rows["missing_weight_pct"].clip(upper=1.0),
        file=vintage.release_name(run),
        code=economy.headline,
    ).iloc[::-1]


def _sums(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    if not vintage.economy(run).has("listed_weights"):
        return rows.groupby("year", as_index=False)["weight_pct"].sum()
    basket = vintage.listed_basket(run)
    periods = basket.weights.index.strftime("%Y" if basket.is_yearly else "%Y-%m")
    return pd.DataFrame({"year": periods, "weight_pct": basket.weights.sum(axis=1).array})


def _classes_against_subgroups(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    """A small subgroup barely moves the headline, but it does move its own class."""
    months = rows.loc[rows["weights_origin"] == "published", "month"]
    errors = class_errors(vintage.published_levels(run), vintage.weights_by_year(run))
    errors = errors[errors["month"].isin(months)].sort_values("month", ascending=False)
    return errors.assign(size=errors["error_pct"].abs(), file=vintage.release_name(run))


@per_run
def _held_out(run: Run) -> pd.DataFrame:
    """Where this year's weights are not published, the newest month against the ones before."""
    weights, errors = run.read("mart.weights"), pd.Series(dtype=float)
    if (_this_years(weights, run)["origin"] != "published").all():
        levels = vintage.published_levels(run)
        known = weights[weights["year"] == run.last_month.year - 1]
        errors = held_out_errors(levels.where(levels > 0), known)
    found = errors.rename("error").rename_axis("code").reset_index()
    return found.assign(file=vintage.release_name(run), month=run.vintage)


def _held_out_rule(name: str, level: str, limit: float, severity: Severity) -> Rule:
    def evidence(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
        errors = _held_out(run)
        return errors[(errors["code"] == "0") == (level == "headline")]

    return Rule(
        name,
        f"Without published weights, the newest {level} change is within {limit:g} points of "
        "what the subgroups give on weights from the months before.",
        between("error", -limit, limit),
        "in {file}, code {code}'s change in {month} is {error:+.2f} points from its subgroups'",
        "A level is wrong, or the basket has changed much. Download the file again, and load "
        "this year's weights with --from.",
        severity,
        evidence,
        needs="tree",
    )


_EXIT = "in {file}, subgroup {code} ({weight_pct:.3f}% of the {year} basket) is absent in {next}"
WEIGHTS = Suite(
    "mart.weights",
    (
        Rule(
            "weights_sum_to_100",
            "Each year's subgroup weights sum to 100.",
            between("weight_pct", 100 - WEIGHT_SUM_TOLERANCE, 100 + WEIGHT_SUM_TOLERANCE),
            "the weights of {year} sum to {weight_pct:.3f}",
            "Load that period's published weights, for every subgroup, with --from.",
            evidence=_sums,
        ),
        Rule(
            "enough_of_the_basket",
            "The subgroups that are missing in the newest month weigh little.",
            lambda run: between("total", high=run.settings.gates.largest_missing_weight_pct),
            _MISSING,
            "Together that is more than gates.largest_missing_weight_pct allows. Load a complete "
            "file, and check that the weights are this basket's.",
            evidence=_missing,
        ),
        Rule(
            "no_missing_subgroup",
            "Every weighted subgroup has a level in the newest month.",
            between("total", high=0),
            _MISSING,
            "The other weights were rescaled. Load a complete file when there is one.",
            severity="warn",
            evidence=_missing,
        ),
        Rule(
            "few_unconfirmed_exits",
            "Without published weights, no more than 5% of the basket leaves it in January.",
            between("total", high=LARGEST_EXIT_PCT),
            _EXIT,
            "That is too much for a basket change. Load a complete file, or this year's weights.",
            evidence=_exits,
            needs="tree",
        ),
        Rule(
            "exits_confirmed",
            "Subgroups that left the basket in January are confirmed by published weights.",
            between("total", high=0),
            _EXIT,
            "It was taken to have left the basket. Load this year's weights to confirm that.",
            severity="warn",
            evidence=_exits,
            needs="tree",
        ),
        Rule(
            "weights_not_carried",
            "No year's weights are last year's, price-updated.",
            one_of("origin", "published", "recovered"),
            "the weights of {year} are not all published, and cannot be recovered",
            "The last ones were price-updated. Load the published weights with --from.",
            severity="warn",
            evidence=lambda rows, run: rows.drop_duplicates("year"),
        ),
    ),
)
HEADLINE_CHECK = Suite(
    "staging.headline_check",
    (
        # Since 2009 the real headline's largest such miss is 0.62 points.
        _held_out_rule("newest_headline_fits", "headline", 1.0, "error"),
        _held_out_rule("newest_headline_fits_closely", "headline", 0.5, "warn"),
        _held_out_rule("newest_classes_fit", "class", 10.0, "warn"),
        Rule(
            "subgroups_rebuild_headline",
            "The subgroups and their weights give the published headline.",
            at_most("size", "allowed"),
            "in {file}, the headline (code {code}) is {published_level:.2f} in {month:%Y-%m}, but "
            "the subgroups and {weights_origin} weights give {rebuilt_level:.2f}",
            "A level or a weight is wrong, or the weights are another year's. "
            "Download both files again and load them with --from. For a basket of your own, see "
            "economy.headline_tolerance_pp.",
            evidence=_headline_errors,
        ),
        Rule(
            "subgroups_rebuild_classes",
            "In years with published weights, each class's subgroups give its index.",
            between("size", high=0.5),
            "in {file}, class {code} is {error_pct:+.1f}% away from its subgroups in {month:%Y-%m}",
            "One of its levels is wrong. Download the file again and load it with --from.",
            evidence=_classes_against_subgroups,
            needs="tree",
        ),
    ),
)
