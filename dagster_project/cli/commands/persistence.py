"""`underlying persistence`."""

from dagster_project.cli.options import DemoOption, FromOption, HomeOption
from dagster_project.cli.study import SpecOption, run_study
from dagster_project.cli.terminal import show


def command(
    paths: FromOption = None,
    demo: DemoOption = False,
    spec: SpecOption = None,
    home: HomeOption = None,
) -> None:
    """Test whether, which way and when inflation's persistence changed.

    With no arguments it tests the headline and every underlying measure in the warehouse.
    """
    from assets.studies import persistence, persistence_measures
    from underlying.bulletin.studies.persistence import blocks
    from underlying.macro.spec_files import load_spec
    from underlying.persistence.spec import PersistenceSpec

    if spec and not demo:
        on_measures = load_spec(persistence.STUDY, PersistenceSpec, spec).spec.measures
    else:
        on_measures = not (paths or demo)
    study = persistence_measures if on_measures else persistence
    results = run_study(study.PIPELINE, paths, demo, spec, home)
    if on_measures and results.read("mart.persistence_verdicts")["is_simulated"].any():
        show("SIMULATED data: these figures describe no real economy.", "yellow")
    results.show(blocks)
