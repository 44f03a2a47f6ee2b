"""Running a pipeline from a command, as a Dagster run that the UI shows."""

import gc
from dataclasses import dataclass
from functools import cache

from assets.pipeline import Pipeline
from dagster_project.cli.terminal import announce_wait, notice, progress_bar
from dagster_project.instance import COMMAND_TAG, QUIET, open_instance
from dagster_project.runs.session import Session, open_session
from underlying.errors import WarehouseError
from underlying.warehouse.home import Home
from underlying.warehouse.run import Plan, Request


@dataclass(frozen=True)
class Launched:
    plan: Plan
    # False if the published results were already current.
    was_built: bool


def launch(
    home: Home, pipeline: Pipeline, request: Request, from_scratch: bool = False
) -> Launched:
    """Build and publish unless nothing is new. A failure is raised as its own error."""
    with open_session(home, pipeline, request, on_wait=announce_wait) as session:
        for note in session.plan.notes:
            notice(note)
        session.from_scratch = from_scratch
        if not session.was_current:
            with (
                pipeline.head_start(home, session.settings, session.plan),
                progress_bar(_count_assets(pipeline)) as session.progress,
            ):
                _execute(session, request)
        return Launched(session.plan, was_built=not session.was_current)


@cache
def _count_assets(pipeline: Pipeline) -> int:
    """This imports them. What imports make lasts, so the garbage collector need never scan it."""
    from dagster_project.jobs import job_of

    job_of(pipeline)
    gc.freeze()
    return len(pipeline.assets)


def _execute(session: Session, request: Request) -> None:
    from dagster_project.jobs import job_of
    from dagster_project.recovery import close_killed_commands, match_partitions
    from dagster_project.resources import LENT

    pipeline = session.pipeline
    # With these the UI can resume the run.
    paths = [str(path.resolve()) for path in request.paths]
    config = {"paths": paths, "demo": request.demo, "spec": request.spec, "fetch": request.fetch}
    with open_instance(session.home) as instance:
        close_killed_commands(instance)
        token = LENT.set(session)
        try:
            result = job_of(pipeline).execute_in_process(
                run_config=QUIET | {"resources": {"warehouse": {"config": config}}},
                instance=instance,
                partition_key=session.plan.scope["vintage"] if pipeline.by_vintage else None,
                tags={COMMAND_TAG: "true"},
                raise_on_error=False,
            )
        finally:
            LENT.reset(token)
        if session.error:
            raise session.error
        if not session.is_published:
            causes = [e.step_failure_data.error for e in result.get_step_failure_events()]
            first = next((cause.message.strip() for cause in causes if cause), "")
            raise WarehouseError(
                f"The run ended early ({first}). Nothing was published; run it again."
            )
        if pipeline.by_vintage:
            match_partitions(instance, session.home)
