"""Gates on the forecasts, the MCT and the full UIG."""

import pandas as pd

from expectations.rule import Rule, Suite
from expectations.shorthand import between, one_of
from underlying.trend.settings import NEWEST_R_HAT, WORST_R_HAT
from underlying.warehouse.run import Run

_FAULT = "Report this as a fault."
_LONGER = "Raise `burn_in` and `draws` under [trend] in settings.toml, and run it again."


def _least_margin(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    middle = rows["annual_pct" if "annual_pct" in rows else "monthly_pct"]
    margins = pd.concat([middle - rows["lower_pct"], rows["upper_pct"] - middle], axis=1)
    return rows.assign(margin=margins.min(axis=1))


def _left_out(rows: pd.DataFrame, run: Run) -> pd.DataFrame:
    """The late series share one line, since they tend to be late together."""
    late = rows["status"] == "late"
    rows = rows.assign(detail=rows["detail"].mask(late, "more than three months behind the CPI"))
    return rows.groupby(["status", "detail"], as_index=False)["label"].agg(", ".join)


_INSIDE = Rule(
    "inside_its_band",
    "Each estimate lies inside its own band.",
    between("margin", low=0),
    "it does not in {month:%Y-%m}",
    _FAULT,
    evidence=_least_margin,
)

SUITES = [
    Suite("mart.forecasts", (_INSIDE,)),
    Suite("mart.forecast_errors", may_be_empty=True),
    Suite(
        "mart.survey",
        (
            Rule(
                "is_a_rate",
                "Expected inflation lies between -20% and 1,000%.",
                between("annual_pct", -20, 1000),
                "{code} is {annual_pct:g} in {month:%Y-%m}",
                "Check that series, and the survey's codes under [trend] in settings.toml.",
                # The readings must not wait for a series that they do not depend on.
                severity="warn",
            ),
        ),
        may_be_empty=True,
    ),
    Suite(
        "mart.mct",
        (
            Rule(
                "chains_agree_on_the_reading",
                f"The chains' R-hat is at most {NEWEST_R_HAT} in the newest month.",
                between("r_hat", high=NEWEST_R_HAT),
                "the MCT has not converged: R-hat is {r_hat:.2f} in {month:%Y-%m}",
                _LONGER,
                evidence=lambda rows, run: rows.tail(1),
            ),
            Rule(
                "chains_agree_on_the_past",
                f"The chains' R-hat is at most {WORST_R_HAT} in every month.",
                between("r_hat", high=WORST_R_HAT),
                "the MCT has not converged: R-hat is {r_hat:.2f} in {month:%Y-%m}",
                _LONGER,
            ),
            _INSIDE,
        ),
    ),
    Suite(
        "mart.uig_inputs",
        (
            Rule(
                "stored_series_are_used",
                "The full UIG can use each of its series that the macro store has.",
                one_of("status", "used", "absent"),
                "the full UIG leaves out {label} ({detail})",
                "Load a newer or corrected file with `underlying trend --from`.",
                severity="warn",
                evidence=_left_out,
            ),
        ),
        needs="macro",
    ),
]
