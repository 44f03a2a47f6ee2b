"""Monetary transmission: a two-step factor-augmented VAR, and Divisia money."""

from typing import TYPE_CHECKING

from underlying.lazy import on_first_use

if TYPE_CHECKING:
    from underlying.favar.data import dataset
    from underlying.favar.divisia import divisia_index, user_costs
    from underlying.favar.model import Favar, fit_favar
    from underlying.favar.spec import FavarSpec, ModelSpec

__all__ = ["Favar", "FavarSpec", "ModelSpec", "dataset", "divisia_index", "fit_favar", "user_costs"]
__getattr__, __dir__ = on_first_use(__name__)
