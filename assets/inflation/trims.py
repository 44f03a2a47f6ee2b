"""Which trim comes nearest to the trend."""

import pandas as pd

from assets.definition import asset
from assets.inflation.measures import CROSS_SECTION, basket
from underlying.economy import Trim
from underlying.measures.names import HEADLINE
from underlying.measures.trims import ranking, trim_grid
from underlying.warehouse import vintage
from underlying.warehouse.run import Run


@asset("mart.trim_ranking", reads=[*CROSS_SECTION, "mart.measures"], group="evaluation")
def trim_ranking(run: Run) -> pd.DataFrame:
    """Every pair of cuts in steps of five percent, beside the trims that are measures."""
    cut = run.settings.measures.trim
    trims = {"SATRIM": Trim(lower=cut, upper=cut), "WM": Trim(percentile=50)}
    trims |= vintage.economy(run).trims
    rates = vintage.frame(run, "mart.measures", "monthly_pct", "measure")
    return ranking(trim_grid(*basket(run)), rates[list(trims)], trims, rates[HEADLINE])
