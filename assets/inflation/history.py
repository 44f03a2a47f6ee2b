"""What the vintages say together: revisions, and the DFM's news."""

import hashlib
from itertools import pairwise
from typing import Any

import pandas as pd

from assets.definition import asset, view
from underlying.warehouse import vintage
from underlying.warehouse.run import Run

views = [
    view("mart.first_releases", reads=["mart.measures", "mart.vintages"], group="real_time"),
    view("mart.revisions", reads=["mart.first_releases"], group="real_time"),
    view("mart.rebase_effects", reads=["mart.measures", "mart.vintages"], group="real_time"),
]


@asset(
    "mart.dfm_news",
    reads=["mart.vintages", "mart.dfm_fit", "mart.dfm_band", "mart.subindices"],
    group="real_time",
)
def dfm_news(run: Run) -> pd.DataFrame:
    """Each pair of vintages is worked out once, and again only if either fit changes."""
    known = run.read("mart.dfm_news")
    frames = [known.iloc[:0]]
    for old, new in pairwise(run.store.query("dfm_by_vintage").itertuples(index=False)):
        if pd.Period(old.vintage, "M") + 1 == pd.Period(new.vintage, "M"):
            digest = hashlib.sha256(repr((tuple(old), tuple(new))).encode()).hexdigest()
            rows = known[known["models_digest"] == digest]
            rows = _news(run, old, new) if rows.empty else rows
            frames.append(rows.assign(vintage=new.vintage, models_digest=digest))
    return pd.concat(frames)


def _news(run: Run, old: Any, new: Any) -> pd.DataFrame:
    from underlying.measures.dfm_news import split_change
    from underlying.measures.dfm_tables import model_from_json

    change = new.monthly_pct - old.monthly_pct
    # Codes change their meaning between bases, so the old model cannot read the new data.
    if old.base_year != new.base_year:
        return pd.DataFrame([{"component": "rebase", "division": "", "contribution_pp": change}])
    length = vintage.economy(run).division_length
    before, after = (
        vintage.usable_changes(run.store.read("mart.subindices", vintage=fit.vintage))
        for fit in (old, new)
    )
    return split_change(model_from_json(old.parameters), old.slope, before, after, change, length)
