"""Where a measure's newest reading will lie once two more years have revised it."""

import numpy as np
import pandas as pd

COVERAGE_PCT = 90.0
SETTLED_AFTER_MONTHS = 24
RECENT_MONTHS = 24
# A smooth measure still rests on the subgroups' seasonal factors, whose noise these four show.
YARDSTICKS = ("WM", "SATRIM", "Median", "V_1")
# It held 90% of the readings of 2009 and 2010, which had all settled by the end of 2012.
# benchmarks/revisions.py estimates it.
MULTIPLE = 0.88


def revision_scale(monthly_pct: pd.DataFrame) -> pd.Series:
    """The geometric mean of a measure's usual move from month to month, and the yardsticks'."""
    moves = monthly_pct.diff().abs().tail(RECENT_MONTHS).mean()
    yardsticks = moves.filter(YARDSTICKS)
    return np.sqrt(moves * (moves if yardsticks.empty else yardsticks.mean()))


def revision_bands(monthly_pct: pd.DataFrame) -> pd.DataFrame:
    """By measure, for the last month of a frame of months by measures."""
    newest, margin = monthly_pct.iloc[-1], MULTIPLE * revision_scale(monthly_pct)
    bands = pd.DataFrame({"lower_pct": newest - margin, "upper_pct": newest + margin})
    return bands.dropna().rename_axis("measure")
