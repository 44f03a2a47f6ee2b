"""Deciding which vintage the trend models are built for, and from what."""

from dataclasses import dataclass

from underlying.errors import InputError
from underlying.macro.spec import MacroSpec, SeriesSpec
from underlying.macro.spec_files import load_spec
from underlying.macro.store import series_key
from underlying.settings import Settings
from underlying.versions import versions_of
from underlying.warehouse.database import published
from underlying.warehouse.fingerprint import fingerprint
from underlying.warehouse.home import Home
from underlying.warehouse.run import Plan, Request
from underlying.warehouse.store import Store

GROUP = "trend"
UigSpec = MacroSpec[SeriesSpec]


@dataclass(frozen=True)
class TrendPlan:
    spec: MacroSpec


def plan(home: Home, settings: Settings, request: Request) -> Plan:
    if request.paths or request.spec:
        raise InputError(
            "The job `trend` reads the warehouse. Load files with the job `trend_data`, and name "
            "a spec in the settings' [trend]."
        )
    own, sources = settings.trend, inflation_builds(home)
    vintage = request.vintage or max(sources, default=None)
    if vintage not in sources:
        wanted = f" --vintage {vintage}" * bool(vintage)
        raise InputError(
            f"There is no vintage{f' {vintage}' * bool(vintage)} in {home.root} to estimate the "
            f"trend of. Run `underlying refresh{wanted}` first."
        )
    spec = load_spec(GROUP, UigSpec, own.spec).spec
    files = _files_holding(home, [*spec.codes, *own.survey_year_ahead, *own.survey_year_end])
    return Plan(
        scope={"vintage": vintage},
        fingerprint=fingerprint(
            versions_of(GROUP), own.model_dump(), spec.model_dump(), sources[vintage], files
        ),
        details=TrendPlan(spec),
    )


def inflation_builds(home: Home) -> dict[str, str]:
    """The fingerprint of each published vintage."""
    if not home.warehouse.exists():
        return {}
    with published(home) as connection:
        rows = Store(connection).read("mart.builds", pipeline="inflation")
    return dict(zip(rows["vintage"], rows["fingerprint"], strict=True))


def _files_holding(home: Home, codes: list[str]) -> list[str]:
    with published(home) as connection:
        rows = Store(connection).read("raw.macro_releases")
    return sorted(set(rows["snapshot_id"][rows["code"].isin(map(series_key, codes))]))
