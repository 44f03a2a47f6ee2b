"""The earlier home of `assets.studies.macro`."""

from assets.studies.macro import study_pipeline
from underlying.warehouse.study import panel_of

__all__ = ["panel_of", "study_pipeline"]
