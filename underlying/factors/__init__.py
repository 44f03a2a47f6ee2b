"""Factor models: the state-space core, principal components, VARs and the dynamic factor model."""

from typing import TYPE_CHECKING

from underlying.lazy import on_first_use

if TYPE_CHECKING:
    from underlying.factors.components import factor_criteria, principal_components
    from underlying.factors.dfm import DfmResult, fit_dfm

__all__ = ["DfmResult", "factor_criteria", "fit_dfm", "principal_components"]
__getattr__, __dir__ = on_first_use(__name__)
