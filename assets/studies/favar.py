"""The FAVAR study: Divisia money, the estimated models, and their responses."""

from collections.abc import Callable
from functools import partial

import pandas as pd

from assets.definition import asset
from assets.studies.macro import study_pipeline
from underlying.errors import EstimationError
from underlying.favar import money, robustness, tables
from underlying.favar.data import Dataset, dataset
from underlying.favar.divisia import divisia_index
from underlying.favar.model import Favar, fit_favar
from underlying.favar.simulate import simulate
from underlying.favar.spec import FavarSpec
from underlying.warehouse.run import Run, per_run
from underlying.warehouse.study import panel_of, spec_of

GROUP = "favar"
PANEL = "staging.macro_panel.favar"
DATA = (PANEL, "mart.favar_divisia")
MODEL_TABLES: dict[str, Callable[[Favar], pd.DataFrame]] = {
    "mart.favar_models": tables.summary,
    "mart.favar_identification": tables.identification,
    "mart.favar_series": tables.series_table,
    "mart.favar_left_out": tables.left_out,
    "mart.favar_factors": tables.factors,
    "mart.favar_factor_criteria": tables.factor_criteria,
    "mart.favar_scree": lambda favar: favar.layout.scree,
    "mart.favar_lag_criteria": tables.lag_criteria,
    "mart.favar_diagnostics": Favar.diagnostics,
    "mart.favar_correlations": Favar.correlations,
}


def _data(run: Run) -> Dataset:
    indices = {
        name: rows.set_index("month")["divisia_level"].sort_index()
        for name, rows in run.read("mart.favar_divisia").groupby("aggregate")
    }
    spec = spec_of(run, FavarSpec)
    return dataset(spec, panel_of(run), {name: indices[name] for name in spec.divisia.aggregates})


@per_run
def _fits(run: Run) -> dict[str, Favar]:
    data, fits = _data(run), {}
    for name, model in spec_of(run, FavarSpec).active_models.items():
        try:
            fits[name] = fit_favar(data, model)
        except EstimationError as error:
            raise EstimationError(f"The model {name} cannot be estimated. {error}") from error
    return fits


def _stacked(frames: dict[str, pd.DataFrame], key: str, columns: str = "") -> pd.DataFrame:
    """Stack the frames, labelled by `key`. With none, give an empty frame with `columns`."""
    if not frames:
        return pd.DataFrame(columns=[key, *columns.split()])
    return pd.concat([frame.assign(**{key: name}) for name, frame in frames.items()])


@asset("mart.favar_user_costs", reads=[PANEL], group=GROUP)
def user_costs(run: Run) -> pd.DataFrame:
    """The monetary assets of the spec, over the months that all of them cover."""
    held = money.holdings(spec_of(run, FavarSpec).divisia, panel_of(run))
    columns = {"quantity": held.quantities, "rate_pct": held.rates, "user_cost_pct": held.costs}
    by_asset = {
        name: pd.DataFrame({column: frame[name] for column, frame in columns.items()})
        .assign(benchmark_pct=held.benchmark)
        .reset_index(names="month")
        for name in held.quantities
    }
    return _stacked(by_asset, "asset", "month quantity rate_pct user_cost_pct benchmark_pct")


@asset(
    "mart.favar_divisia", "mart.favar_divisia_shares", reads=["mart.favar_user_costs"], group=GROUP
)
def divisia(run: Run) -> dict[str, pd.DataFrame]:
    """Each aggregate's index, from its assets' quantities and user costs."""
    held = run.read("mart.favar_user_costs").pivot(index="month", columns="asset")
    levels, shares = {}, {}
    for name, aggregate in spec_of(run, FavarSpec).divisia.aggregates.items():
        built = divisia_index(held["quantity"][aggregate.assets], held["user_cost_pct"])
        levels[name] = pd.DataFrame(
            {
                "divisia_level": built.index,
                "simple_sum": built.simple_sum,
                "divisia_annual_pct": 100 * built.index.pct_change(12),
                "simple_sum_annual_pct": 100 * built.simple_sum.pct_change(12),
            }
        ).reset_index(names="month")
        stacked = 100 * built.shares.stack().rename_axis(["month", "asset"])
        shares[name] = stacked.reset_index(name="share_pct")
    level_columns = "month divisia_level simple_sum divisia_annual_pct simple_sum_annual_pct"
    return {
        "mart.favar_divisia": _stacked(levels, "aggregate", level_columns),
        "mart.favar_divisia_shares": _stacked(shares, "aggregate", "month asset share_pct"),
    }


@asset(*MODEL_TABLES, reads=DATA, group=GROUP)
def models(run: Run) -> dict[str, pd.DataFrame]:
    """Every enabled model of the spec, estimated, with the evidence for its shape."""
    fits = _fits(run)
    rows = {
        table: _stacked({name: build(favar) for name, favar in fits.items()}, "model")
        for table, build in MODEL_TABLES.items()
    }
    shown = {name: place for place, name in enumerate(spec_of(run, FavarSpec).show, start=1)}
    series = rows["mart.favar_series"]
    series["show_position"] = series["series"].map(shown).astype("Int64").array
    rows["mart.favar_models"]["position"] = range(1, len(fits) + 1)
    return rows


@asset("mart.favar_responses", reads=DATA, group=GROUP)
def responses(run: Run) -> pd.DataFrame:
    """The responses, with bands from the bootstrap."""
    by_model = {
        name: tables.responses(favar, *favar.bands(partial(run.progress, f"Bootstrap of {name}")))
        for name, favar in _fits(run).items()
    }
    return _stacked(by_model, "model")


@asset("mart.favar_puzzles", reads=[*DATA, "mart.favar_responses"], group=GROUP)
def puzzles(run: Run) -> pd.DataFrame:
    """The responses that go clearly against theory."""
    rows = dict(list(run.read("mart.favar_responses").groupby("model")))
    return _stacked({n: robustness.puzzles(f, rows[n]) for n, f in _fits(run).items()}, "model")


@asset("mart.favar_sensitivity", reads=DATA, group=GROUP)
def sensitivity(run: Run) -> pd.DataFrame:
    """The first model again, under each of the spec's variants."""
    first = next(iter(_fits(run).values()))
    return robustness.sensitivity(first, _data(run), spec_of(run, FavarSpec).variants)


PIPELINE = study_pipeline(
    "favar",
    "Monetary transmission: a factor-augmented VAR, and Divisia money.",
    spec_model=FavarSpec,
    simulate=simulate,
    assets=(user_costs, divisia, models, responses, puzzles, sensitivity),
)
