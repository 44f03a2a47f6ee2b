"""The earlier home of `underlying.language`."""

from underlying.language import MINUS, MISSING, Language, When

__all__ = ["MINUS", "MISSING", "Language", "When"]
