"""How a run adjusts its series. Nothing here imports Dagster, so a command can begin early."""

import logging
import sys
from base64 import b64decode, b64encode
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TYPE_CHECKING

import pandas as pd

from underlying.basket.levels import event_mask, in_basket, wide
from underlying.basket.tree import subgroups
from underlying.errors import WarehouseError
from underlying.settings import Settings
from underlying.sources import CpiFile
from underlying.versions import INFLATION
from underlying.warehouse.cache import recall, remember
from underlying.warehouse.home import Home
from underlying.warehouse.run import Plan
from underlying.warehouse.vintage import VintagePlan

if TYPE_CHECKING:
    from underlying.seasonal import Options

# A thread that comes back from Java waits this long for Python's lock, a hundred times a fit.
_SECONDS_PER_TURN = 0.0001
_VERSION = INFLATION["seasonal"]


def december_of(month: pd.Timestamp) -> pd.Timestamp:
    """The December whose models a vintage may keep: its own month, or the last one before it."""
    return month if month.month == 12 else pd.Timestamp(month.year - 1, 12, 1)


def recall_models(home: Home | None, month: pd.Timestamp) -> dict[str, bytes]:
    kept = recall(home, f"seasonal-models-{december_of(month).year}", _VERSION) if home else {}
    return {digest: b64decode(model) for digest, model in kept.items()}


def remember_models(home: Home, month: pd.Timestamp, models: Mapping[str, bytes]) -> None:
    # A copy, since the head start may still be adding to them.
    encoded = {digest: b64encode(model).decode() for digest, model in dict(models).items()}
    remember(home, f"seasonal-models-{december_of(month).year}", encoded, _VERSION)


def options_for(home: Home | None, settings: Settings, plan: Plan) -> "Options":
    from underlying.seasonal import Options

    month, details = pd.Timestamp(plan.scope["vintage"]), plan.details
    # January's price changes alter the models most, and December's cannot have seen them.
    is_annual = settings.seasonal.policy == "annual" and month.month != 1
    regressors = None
    if settings.seasonal.calendar == "turkish":
        from underlying.seasonal.calendar import turkish_regressors

        regressors = turkish_regressors()
    details.models.update(recall_models(home, month))
    return Options(
        identify_until=december_of(month) if is_annual else None,
        regressors=regressors,
        models=details.models if is_annual else None,
        begun=details.begun,
    )


@contextmanager
def head_start(home: Home, settings: Settings, plan: Plan) -> Iterator[None]:
    """Let Java adjust the release's subgroups on another core, while Python imports the assets.

    The asset takes a result only if its own gated series is the very same, so none can change.
    """
    economy = settings.economy_in_use
    if not (economy.has("tree") and economy.has("seasonal") and (file := _release(plan))):
        yield
        return
    from underlying.seasonal.jvm import collector_paused
    from underlying.seasonal.policy import begin_panel

    pool, usual = ThreadPoolExecutor(1), sys.getswitchinterval()
    sys.setswitchinterval(_SECONDS_PER_TURN)
    try:
        with collector_paused():
            begin_panel(pool, *_subgroups(file, settings, plan), options_for(home, settings, plan))
            yield
    finally:
        sys.setswitchinterval(usual)
        pool.shutdown(cancel_futures=True)


def _release(plan: Plan) -> CpiFile | None:
    """None if its snapshot is lost, since the warehouse may hold its rows all the same."""
    details: VintagePlan = plan.details
    assert details.intake is not None
    wanted = details.inputs.release.snapshot_id
    try:
        return details.intake.file(next(s for s in plan.snapshots if s.snapshot_id == wanted))
    except WarehouseError as error:
        logging.getLogger("underlying").warning("Warning: %s", error)
        return None


def _subgroups(file: CpiFile, settings: Settings, plan: Plan) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The levels that `staging.subgroups` will hold, and which changes it will exclude."""
    release, levels = plan.details.inputs.release, wide(file.indices, "index_level")
    levels = levels.loc[release.first_month : plan.scope["vintage"], subgroups(levels.columns)]
    events = settings.economy_in_use.events_on(release.base_year, settings.events)
    in_event = event_mask(levels, events)
    levels = in_basket(levels, in_event).dropna(axis=1, how="all")
    return levels, in_event[levels.columns] & levels.notna()
