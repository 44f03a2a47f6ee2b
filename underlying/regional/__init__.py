"""Regional price panels and their space-time ARMA (STARMA) models."""

from typing import TYPE_CHECKING

from underlying.lazy import on_first_use

if TYPE_CHECKING:
    from underlying.regional.estimate import StarmaFit, fit_starma
    from underlying.regional.model import Starma
    from underlying.regional.search import search_order
    from underlying.regional.weights import SpatialWeights, nearest_neighbours

__all__ = [
    "SpatialWeights",
    "Starma",
    "StarmaFit",
    "fit_starma",
    "nearest_neighbours",
    "search_order",
]
__getattr__, __dir__ = on_first_use(__name__)
