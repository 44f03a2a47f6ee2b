"""The CPI basket: which release a vintage uses, its tree, its weights and its aggregates."""

from typing import TYPE_CHECKING

from underlying.lazy import on_first_use

if TYPE_CHECKING:
    from underlying.basket.chain import aggregate

__all__ = ["aggregate"]
__getattr__, __dir__ = on_first_use(__name__)
