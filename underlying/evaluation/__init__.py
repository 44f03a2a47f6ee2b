"""How well the measures do: with hindsight, and in real time."""

from typing import TYPE_CHECKING

from underlying.lazy import on_first_use

if TYPE_CHECKING:
    from underlying.evaluation.accuracy import diebold_mariano
    from underlying.evaluation.comovement import tracking_errors
    from underlying.evaluation.predictive import cogley
    from underlying.evaluation.statistics import describe

__all__ = ["cogley", "describe", "diebold_mariano", "tracking_errors"]
__getattr__, __dir__ = on_first_use(__name__)
