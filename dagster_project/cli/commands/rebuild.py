"""`underlying rebuild`."""

import shutil

from dagster_project.cli.options import HomeOption
from underlying.errors import WarehouseError
from underlying.warehouse.home import Home, write_whole

OLD_COPY = "warehouse.before-rebuild.duckdb"
# The vintages to restore. It outlives a rebuild that is interrupted, so that the next resumes.
PENDING = "rebuild-pending.txt"


def command(home: HomeOption = None) -> None:
    """Make the warehouse again from the snapshots, with the vintages that it had."""
    from assets.inflation import PIPELINE
    from dagster_project.cli.commands.backfill import run_backfill
    from dagster_project.cli.launch import launch
    from dagster_project.cli.terminal import announce_wait, show
    from dagster_project.runs.session import disk_faults_explained
    from underlying.warehouse.run import Request

    located = Home.locate(home)
    with disk_faults_explained(located), located.lock(announce_wait):
        wanted = _vintages_to_restore(located)
    newest = launch(located, PIPELINE, Request(fetch=False), from_scratch=True).plan
    if earlier := [vintage for vintage in wanted if vintage < newest.scope["vintage"]]:
        run_backfill(located, earlier)
    (located.root / PENDING).unlink(missing_ok=True)
    show(f"Rebuilt {located.warehouse}, up to vintage {newest.scope['vintage']}.")
    show(f"Any old file is kept as {OLD_COPY}. Run each study's command to restore its results.")


def _vintages_to_restore(home: Home) -> list[str]:
    from dagster_project.cli.terminal import notice
    from underlying.warehouse.record import save_record
    from underlying.warehouse.state import built_vintages

    try:
        built = [vintage.name for vintage in built_vintages(home)]
    except WarehouseError:
        built = []
        notice("The old warehouse cannot be read, so only the newest vintage is built.")
    else:
        if home.warehouse.exists():
            save_record(home)
    pending = home.root / PENDING
    if pending.exists():
        built += pending.read_text().split()
    elif home.warehouse.exists():
        shutil.copyfile(home.warehouse, home.root / OLD_COPY)
    write_whole(pending, "\n".join(sorted(set(built))).encode())
    return sorted(set(built))
