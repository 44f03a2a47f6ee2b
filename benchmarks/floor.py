"""Work that no refresh can avoid, with nothing around it. `benchmarks/speed.py` times it.

python -m benchmarks.floor imports | next HOME | first HOME | years HOME
"""

import gc
import os
import sys
from importlib import import_module
from pathlib import Path

# Two years in the middle of a backfill from 2013, each from its December.
YEARS = ("2017-12", "2019-11")


def imports() -> None:
    for name in ("expectations", "dagster", "duckdb", "scipy.optimize", "jpype"):
        import_module(name)


def seasonal_fits(work: str, home: Path) -> None:
    """Adjust the newest vintage's series on every core, or those series cut back to `YEARS`."""
    import pandas as pd

    from assets.inflation.adjusting import december_of, recall_models
    from underlying.basket.levels import wide
    from underlying.seasonal import Options, adjust_panel, jvm
    from underlying.warehouse.current import current_store
    from underlying.warehouse.home import Home

    with current_store(Home(home)) as store:
        newest = store.read("mart.vintages")["vintage"].max()
        tables = [store.read(f"staging.{t}", vintage=newest) for t in ("subgroups", "aggregates")]
    levels = pd.concat([wide(rows, "index_level") for rows in tables], axis=1)
    excluded, months = wide(tables[0], "is_excluded") == 1, levels.index[-1:]
    models = recall_models(Home(home), months[0]) if work == "next" else {}
    if work == "years":
        jvm.expect_long_run()
        months = pd.date_range(*YEARS, freq="MS")
    for month in months:
        options = Options() if month.month == 1 else Options(december_of(month), models=models)
        adjust_panel(levels[:month].dropna(axis=1, how="all"), excluded[:month], options)


if __name__ == "__main__":
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.disable()
    if sys.argv[1] == "imports":
        imports()
    else:
        seasonal_fits(sys.argv[1], Path(sys.argv[2]))
