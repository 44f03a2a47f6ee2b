"""`underlying persistence`."""

from pathlib import Path

from dagster_project.cli.options import DemoOption, FromOption, HomeOption
from dagster_project.cli.study import Published, SpecOption, run_study
from dagster_project.cli.terminal import show, show_table
from underlying.warehouse.home import Home


def command(
    paths: FromOption = None,
    demo: DemoOption = False,
    spec: SpecOption = None,
    home: HomeOption = None,
) -> None:
    """Test whether, which way and when inflation's persistence changed.

    With no arguments it tests the headline and every underlying measure in the warehouse.
    """
    from assets.studies.persistence import PIPELINE, STUDY
    from underlying.macro.spec_files import load_spec
    from underlying.persistence.spec import PersistenceSpec

    if spec and not demo:
        on_measures = load_spec(STUDY, PersistenceSpec, spec).spec.measures
    else:
        on_measures = not (paths or demo)
    if on_measures:
        result = _run_on_measures(paths, spec, home)
    else:
        result = run_study(PIPELINE, paths, demo, spec, home)
    _summarise(result)
    result.show_warnings()


def _run_on_measures(paths: list[Path] | None, spec: str | None, home: Path | None) -> Published:
    from assets.studies.persistence_measures import PIPELINE
    from dagster_project.cli.launch import launch
    from underlying.warehouse.run import Request

    located = Home.locate(home)
    launched = launch(located, PIPELINE, Request(tuple(paths or ()), spec=spec))
    plan = launched.plan
    state = "published" if launched.was_built else "already up to date"
    title = plan.details.spec.title or PIPELINE.name
    show(f"{title} (spec {plan.scope['spec']}, vintage {plan.scope['vintage']}, {state})", "bold")
    if plan.details.rows["is_simulated"].any():
        show("SIMULATED data: these figures describe no real economy.", "yellow")
    return Published(located, PIPELINE.name, plan)


def _summarise(result: Published) -> None:
    from underlying.persistence.narrative import Narrative

    story = Narrative.of(result.read)
    overview = story.overview().reset_index()
    show()
    show_table(list(overview.columns), overview.to_numpy().tolist(), digits=3)
    show("\n".join(["", *story.key()]), "dim")
    for name in story.featured:
        show(f"\n{story.verdict(name).label}", "bold")
        show("\n- ".join([story.answer(name), *story.doubts(name)]))
    if shared := story.doubts_on_the_rest():
        show("\nWhere the tests disagree on the others", "bold")
        show("\n".join(f"- {doubt}" for doubt in shared))
    show("\nEvery test, path and note is in the tables mart.persistence_*.", "dim")
