"""TurkStat's seasonally adjusted releases, and its yearly workbook of their models."""

from underlying.sources.official.reader import read_official

__all__ = ["read_official"]
