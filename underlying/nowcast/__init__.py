"""The GDP nowcast of Modugno, Soybilgen and Yazgan (2016), with its news and its evaluation."""

from typing import TYPE_CHECKING

from underlying.lazy import on_first_use

if TYPE_CHECKING:
    from underlying.nowcast.estimate import Estimation
    from underlying.nowcast.history import datasets_on
    from underlying.nowcast.reading import Nowcast, take_reading
    from underlying.nowcast.spec import NowcastSpec

__all__ = ["Estimation", "Nowcast", "NowcastSpec", "datasets_on", "take_reading"]
__getattr__, __dir__ = on_first_use(__name__)
