"""Tests for a change in persistence, on the warehouse's newest measures."""

import numpy as np
import pandas as pd

from assets.definition import Pipeline
from assets.studies.persistence import STUDY, persistence_assets, series_rows
from underlying.errors import InputError
from underlying.macro.spec_files import load_spec
from underlying.measures.names import HEADLINE, MEASURES
from underlying.persistence.spec import PersistenceSpec
from underlying.settings import Settings
from underlying.versions import versions_of
from underlying.warehouse.database import published
from underlying.warehouse.fingerprint import fingerprint
from underlying.warehouse.home import Home
from underlying.warehouse.run import Plan, Request, Run
from underlying.warehouse.store import Store
from underlying.warehouse.study import StudyPlan, spec_of

SOURCE = "measures"


def plan(home: Home, settings: Settings, request: Request) -> Plan:
    file = load_spec(STUDY, PersistenceSpec, request.spec or SOURCE)
    spec = file.spec
    if not spec.measures or request.paths or request.demo:
        raise InputError(
            "The measures come from the warehouse, so their test takes no files and needs a spec "
            "with `measures = true`. To test files, use a spec that lists `[[series]]`."
        )
    vintage, rows = _newest_rows(home, spec, request.vintage)
    return Plan(
        scope={"vintage": vintage, "spec": file.name},
        fingerprint=fingerprint(versions_of(STUDY), spec.model_dump(), rows.to_dict("list")),
        details=StudyPlan(STUDY, file),
    )


def _rows(store: Store, spec: PersistenceSpec, vintage: str) -> pd.DataFrame:
    measures = store.read("mart.measures", vintage=vintage)
    wide = measures.pivot(index="month", columns="measure", values="monthly_pct")
    order = [name for name in MEASURES if name in wide]
    rates = 100 * np.log1p(wide.loc[spec.start : spec.end, order] / 100)
    labels = {name: "Headline CPI" if name == HEADLINE else name for name in order}
    is_simulated = store.read("mart.vintages", vintage=vintage)["is_simulated"].item()
    return series_rows(dict(rates.items()), labels, is_simulated)


def _measure_rates(run: Run) -> pd.DataFrame:
    """Takes the vintage's measures, as log changes."""
    return _rows(run.store, spec_of(run, PersistenceSpec), run.vintage)


def _newest_rows(home: Home, spec: PersistenceSpec, wanted: str | None) -> tuple[str, pd.DataFrame]:
    if home.warehouse.exists():
        with published(home) as connection:
            store = Store(connection)
            found = store.read("mart.vintages", **({"vintage": wanted} if wanted else {}))[
                "vintage"
            ]
            if len(found):
                return found.max(), _rows(store, spec, found.max())
    raise InputError(
        f"There are no measures{f' of {wanted}' if wanted else ''} in {home.root} to test. Run "
        "`underlying refresh` first, or test price indices with --from PATH (--spec default for "
        "those already loaded), or try --demo."
    )


PIPELINE = Pipeline(
    "persistence_measures",
    "Test the headline and every underlying measure for a change in persistence.",
    persistence_assets(SOURCE, ["mart.measures", "mart.vintages"], _measure_rates),
    plan,
)
