"""How far each measure's newest reading may yet be revised."""

import pandas as pd

from assets.definition import asset
from underlying.measures.bands import COVERAGE_PCT, revision_bands
from underlying.warehouse import vintage
from underlying.warehouse.run import Run


@asset("mart.revision_bands", reads=["mart.measures"], group="measures")
def bands(run: Run) -> pd.DataFrame:
    """From this vintage's own rates, so it needs no other vintage and knows no later month."""
    rows = revision_bands(vintage.frame(run, "mart.measures", "monthly_pct", "measure"))
    return rows.assign(month=run.last_month, coverage_pct=COVERAGE_PCT).reset_index()
